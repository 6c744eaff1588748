"""Drills: set in an exercise, led and sat in a run."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.actions.change import Change
from exercises.models import Exercise
from exercises.queries.access import Viewer
from exercises.views.files import workbook_download
from exercises.views.guards import control_command, design_view, role_command, role_page, staff_page
from exercises.views.pages import render_design, render_role, render_staff
from exercises.views.submissions import Data, bound, command, confirmed, submit
from triage.actions import design, drills
from triage.forms.drills import DrillForm, LeadForm, SittingForm, StartForm
from triage.models import Drill
from triage.results import Results


@design_view
def design_list(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    listed = exercise.design.drills.prefetch_related("roles")
    return render_design(request, exercise, "triage/design.html", drills=listed)


@design_view
def edit(request: HttpRequest, exercise: Exercise, drill_id: int | None = None) -> HttpResponse:
    drill = (
        get_object_or_404(exercise.design.drills, pk=drill_id)
        if drill_id
        else Drill(design=exercise.design)
    )
    form, back = DrillForm(**bound(request), instance=drill), reverse("drills", args=[exercise.pk])

    def save(data: Data) -> str:
        design.save_drill(drill, data["teams"])
        return back

    return submit(request, form, save) or render_design(
        request, exercise, "design/form.html", form=form, heading=_("Drill"), back=back
    )


@design_view
def delete(request: HttpRequest, exercise: Exercise, drill_id: int) -> HttpResponse:
    drill = get_object_or_404(exercise.design.drills, pk=drill_id)
    return confirmed(
        request,
        lambda: design.delete_drill(drill),
        question=_("Take “%(title)s” out of this exercise?") % {"title": drill.title},
        consequence=_("Its questionnaire stays, and so do the results of past runs."),
        back=reverse("drills", args=[exercise.pk]),
    )


@staff_page
def run_list(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "triage/run.html")


def _drill(viewer: Viewer, drill_id: int) -> Drill:
    return get_object_or_404(Drill, design=viewer.run.design_id, pk=drill_id)


@staff_page
def results(request: HttpRequest, viewer: Viewer, drill_id: int) -> HttpResponse:
    return render_staff(request, viewer, "triage/results.html", drill=_drill(viewer, drill_id))


@staff_page
def workbook(request: HttpRequest, viewer: Viewer, drill_id: int) -> HttpResponse:
    drill = _drill(viewer, drill_id)
    return workbook_download(
        _("%(title)s: results") % {"title": drill.title}, Results(drill).sheets()
    )


@control_command
def start(request: HttpRequest, viewer: Viewer, drill_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> str:
        drills.start(change, drill_id, data["people"])
        return reverse("drill_results", args=[viewer.run.pk, drill_id])

    return command(request, viewer, StartForm(viewer.run, request.POST), act)


@control_command
def lead(request: HttpRequest, viewer: Viewer, drill_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        drills.lead(change, drill_id, data["position"], data["move"])

    return command(request, viewer, LeadForm(request.POST), act)


@role_page
def sit(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_role(request, viewer, "triage/sit.html")


@role_command
def act(request: HttpRequest, viewer: Viewer, drill_id: int) -> HttpResponse:
    def do(change: Change, data: Data) -> None:
        if data["answer"] is None:
            drills.go_on(change, drill_id, data["seen"] or 0)
        elif data["check"]:
            drills.check(change, drill_id, data["answer"], data["check"])
        else:
            drills.respond(change, drill_id, data["answer"], data["tag"], data["places"])

    return command(request, viewer, SittingForm(request.POST), do)
