"""A building's pages, and the missions of an exercise."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.models import Exercise
from exercises.views.files import download, file_name
from exercises.views.guards import WRITE, design_view, signed_in_user
from exercises.views.pages import render_design
from exercises.views.submissions import Data, bound, confirmed, press, submit
from simulations.planning.models import Study
from simulations.planning.queries import studies_for
from simulations.planning.views.frame import render_study, study_view
from simulations.walkthrough import forms, queries
from simulations.walkthrough.actions import buildings as actions
from simulations.walkthrough.engine import drawings, missions
from simulations.walkthrough.engine.building import LONGEST_M
from simulations.walkthrough.engine.gltf import GLB_TYPE, as_glb
from simulations.walkthrough.engine.model import legend
from simulations.walkthrough.engine.shipped import SHIPPED

KIND = "building"


@study_view(KIND)
def walk(request: HttpRequest, study: Study) -> HttpResponse:
    kinds = {item["kind"] for item in study.data["items"]}
    has_walls = any(floor["walls"] for floor in study.data["floors"])
    return render_study(request, study, "walkthrough/walk.html", kinds=kinds, has_walls=has_walls)


@study_view(KIND)
def model(request: HttpRequest, study: Study) -> HttpResponse:
    return JsonResponse(queries.walked_model(queries.space_of(study.data), False))


@study_view(KIND)
def glb(request: HttpRequest, study: Study) -> HttpResponse:
    return download(as_glb(queries.space_of(study.data)), file_name(study.title, "glb"), GLB_TYPE)


@study_view(KIND)
def plan(request: HttpRequest, study: Study) -> HttpResponse:
    previewing, tracing = (
        study.design.jobs.filter(task=task).last() for task in (actions.PREVIEW, actions.TRACE)
    )
    preview, is_tracing = previewing and previewing.result, "floor" in request.POST
    upload = forms.PlanForm(**({} if is_tracing and preview else bound(request)))
    form = None
    if preview:
        earlier = tracing.arguments if tracing else {}
        posted = bound(request) if is_tracing else {}
        form = forms.TracingForm(study.data, preview, earlier, **posted)

    def look(data: Data) -> str:
        actions.start_preview(study, data["plan"])
        return request.path

    def trace(data: Data) -> str:
        assert form is not None
        actions.start_tracing(study, **form.choices())
        return request.path

    sizes = {
        "metres": {key: metres for key, (_label, metres, _code) in drawings.UNITS.items()},
        "plausible": [drawings.SHORTEST_M, LONGEST_M],
    }
    return (
        submit(request, upload, look)
        or (form and submit(request, form, trace))
        or render_study(
            request,
            study,
            "walkthrough/plan.html",
            upload=upload,
            form=form,
            preview=preview,
            job=tracing or previewing,
            traced=tracing and tracing.result,
            sizes=sizes,
        )
    )


@study_view(KIND)
def edit(request: HttpRequest, study: Study) -> HttpResponse:
    form = forms.DrawingForm(**bound(request))

    def save(data: Data) -> str:
        actions.save_drawing(study, data["building"], data["seen"])
        messages.success(request, _("Saved."))
        return request.path

    return submit(request, form, save) or render_study(
        request,
        study,
        "walkthrough/edit.html",
        kinds=legend(),
        seen=actions.fingerprint(study.data),
    )


@study_view(KIND)
def mission_list(request: HttpRequest, study: Study) -> HttpResponse:
    space = queries.space_of(study.data)
    listed = [
        (
            each,
            [missions.label_of(space, objective) for objective in each["objectives"]],
            list(missions.problems(space, each)),
        )
        for each in study.data["missions"]
    ]
    return render_study(request, study, "walkthrough/missions.html", missions=listed)


def _mission(study: Study, number: int) -> missions.Mission:
    for mission in study.data["missions"][number : number + 1]:
        return dict(mission)
    raise Http404


@study_view(KIND)
def edit_mission(request: HttpRequest, study: Study, number: int | None = None) -> HttpResponse:
    form = forms.MissionForm(
        study.data, {} if number is None else _mission(study, number), **bound(request)
    )
    back = reverse("building_missions", args=[study.pk])

    def save(data: Data) -> str:
        actions.save_mission(study, 1000 if number is None else number, form.mission())
        return back

    return submit(request, form, save) or render_study(
        request, study, "walkthrough/mission_form.html", form=form, back=back
    )


@study_view(KIND)
def delete_mission(request: HttpRequest, study: Study, number: int) -> HttpResponse:
    return confirmed(
        request,
        lambda: actions.save_mission(study, number, None),
        question=_("Delete “%(title)s”?") % _mission(study, number),
        consequence=_("Exercises that have it keep their own copy."),
        back=reverse("building_missions", args=[study.pk]),
    )


@study_view(KIND, WRITE)
def make_exercise(request: HttpRequest, study: Study, number: int) -> HttpResponse:
    def make() -> str:
        exercise = actions.exercise_from(signed_in_user(request), study, _mission(study, number))
        return reverse("missions", args=[exercise.pk])

    return press(request, make, reverse("building_missions", args=[study.pk]))


@design_view
def exercise_missions(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    sources = {name: (_("Shipped"), make()) for name, make in SHIPPED.items()}
    sources |= {
        str(s.pk): (s.title, s.data) for s in studies_for(signed_in_user(request)).filter(kind=KIND)
    }
    offered = {
        f"{key}-{n}": (f"{terms['title']} · {source}", building, terms)
        for key, (source, building) in sources.items()
        for n, terms in enumerate(building["missions"])
    }
    form = forms.ChooseMissionForm(
        [(key, each[0]) for key, each in offered.items()], **bound(request)
    )

    def add(data: Data) -> str:
        actions.add_mission(exercise.design, *offered[data["mission"]][1:])
        return request.path

    return submit(request, form, add) or render_design(
        request,
        exercise,
        "walkthrough/design.html",
        form=form,
        missions=exercise.design.missions.defer("building"),
    )


@design_view
def remove_mission(request: HttpRequest, exercise: Exercise, mission_id: int) -> HttpResponse:
    mission = get_object_or_404(exercise.design.missions, pk=mission_id)
    return confirmed(
        request,
        lambda: actions.remove_mission(mission),
        question=_("Take “%(title)s” out of this exercise?") % mission.terms,
        consequence=_("Runs that have already been opened keep their own copy."),
        back=reverse("missions", args=[exercise.pk]),
    )
