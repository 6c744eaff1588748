"""Missions in a run."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from exercises.actions.change import Change
from exercises.forms.fields import translated
from exercises.queries.access import Viewer
from exercises.views.guards import control_command, role_command, role_page, staff_page
from exercises.views.pages import render_role, render_staff
from exercises.views.submissions import Data, command
from simulations.walkthrough import queries
from simulations.walkthrough.actions import play
from simulations.walkthrough.engine import missions
from simulations.walkthrough.forms import DeedForm, WalkForm


@role_page
def choose(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_role(request, viewer, "walkthrough/choose.html")


@role_command
def join(request: HttpRequest, viewer: Viewer, mission_id: int) -> HttpResponse:
    mission = get_object_or_404(viewer.run.design.missions, pk=mission_id)

    def act(change: Change, data: Data) -> str:
        play.join(change, mission)
        return reverse(
            "sortie",
            args=[viewer.run.pk, viewer.own_role.pk, mission.sorties.get(ended_ms=None).pk],
        )

    return command(request, viewer, None, act)


@role_page
def sortie_page(request: HttpRequest, viewer: Viewer, sortie_id: int) -> HttpResponse:
    sortie = get_object_or_404(queries.sorties_in(viewer.run), pk=sortie_id)
    if not sortie.is_open:
        return render_role(request, viewer, "walkthrough/result.html", sortie=sortie)
    walker = sortie.walkers.filter(person=viewer.person).first() if viewer.may_act else None
    if walker is None:
        return render_role(request, viewer, "walkthrough/choose.html", mission_id=sortie.mission_id)
    terms = sortie.mission.terms
    setup: dict[str, Any] = {
        **queries.surroundings(sortie, walker),
        "sortie": sortie.pk,
        "walker": walker.pk,
        "barrier_m": terms["barrier_m"],
        "most_barriers": terms["barriers"],
        "goals": [each["item"] for each in terms["objectives"] if each["kind"] == "reach"],
    }
    return render_role(
        request,
        viewer,
        "walkthrough/play.html",
        sortie=sortie,
        terms=terms,
        setup=setup,
        services=translated(missions.SERVICES),
        deadline_s=(sortie.deadline_ms or 0) // 1000,
    )


@role_page
def model(request: HttpRequest, viewer: Viewer, sortie_id: int) -> HttpResponse:
    sortie = get_object_or_404(queries.sorties_in(viewer.run), pk=sortie_id)
    return JsonResponse(queries.walked_model(queries.mission_space(sortie.mission.key), True))


@role_command
def walk(request: HttpRequest, viewer: Viewer, sortie_id: int) -> HttpResponse:
    form = WalkForm(request.POST)
    if not form.is_valid():
        return JsonResponse({"errors": form.errors}, status=422)
    return JsonResponse(play.walk(viewer, sortie_id, **form.cleaned_data))


@role_command
def act(request: HttpRequest, viewer: Viewer, sortie_id: int) -> HttpResponse:
    def do(change: Change, data: Data) -> None:
        deed = data["deed"]
        if deed == "use":
            play.use(change, sortie_id, data["item"] or 0)
        elif deed == "barrier":
            play.set_barrier(change, sortie_id, data["facing"] or 0)
        elif deed == "lift":
            play.lift_barrier(change, sortie_id)
        elif deed == "finish":
            play.finish(change, sortie_id)
        else:
            play.call(change, sortie_id, deed)

    return command(request, viewer, DeedForm(request.POST), do)


@staff_page
def watch(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "walkthrough/watch.html")


@control_command
def stop(request: HttpRequest, viewer: Viewer, sortie_id: int) -> HttpResponse:
    return command(request, viewer, None, lambda change, data: play.finish(change, sortie_id))
