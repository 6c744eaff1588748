"""Injects: written in an exercise, and controlled in a run."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.messaging import queries
from coordination.messaging.actions import injects, script
from coordination.messaging.checks import explained, script_warnings
from coordination.messaging.forms.injects import (
    ImproviseForm,
    InjectForm,
    InjectMoveForm,
    ScriptForm,
    ShiftForm,
)
from coordination.messaging.models import Inject
from coordination.messaging.regions import INJECTS_PER_PAGE
from exercises import charts
from exercises.actions.change import Change
from exercises.engine.clock import format_offset
from exercises.engine.text import shorten
from exercises.models import Exercise
from exercises.queries.access import Viewer
from exercises.views.guards import (
    control_command,
    control_page,
    design_view,
    signed_in_user,
    staff_page,
)
from exercises.views.pages import page_of, render_design, render_staff
from exercises.views.submissions import bound, command, confirmed, submit

_MOST_MARKS = 1000
_MOST_LABELS = 120


@design_view
def script_page(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    design = exercise.design
    page = page_of(request, queries.injects_of(design), INJECTS_PER_PAGE)
    form = ScriptForm(explained(design, list(page)), **bound(request))

    def rework(data: dict[str, Any]) -> str:
        everything = design.injects.values_list("pk", flat=True)
        chosen = list(everything) if data["is_for_all"] else data["chosen"]
        script.rework(design, form.edits(), chosen, data["move"], data["by_s"] or 0)
        # Those just moved stay ticked, so that they can be moved again.
        ticked = data["chosen"] if data["move"] in ("up", "down") else []
        return f"{request.path}?{urlencode({'page': page.number, 'ticked': ticked}, doseq=True)}"

    return submit(request, form, rework) or render_design(
        request,
        exercise,
        "messaging/script.html",
        page=page,
        form=form,
        ticked=request.GET.getlist("ticked"),
        warnings=[text for text, _url_name in script_warnings(design)],
    )


@design_view
def timeline(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    design = exercise.design
    playing = queries.injects_of(design).exclude(state=Inject.State.SKIPPED)
    timed_count = playing.filter(offset_s__isnull=False).count()
    lanes: dict[str, list[charts.Mark]] = {}
    for inject in playing.filter(offset_s__isnull=False)[:_MOST_MARKS]:
        offset_s = inject.offset_s or 0
        url = reverse("inject_edit", args=[exercise.pk, inject.pk])
        label = shorten(inject.title, 24) if timed_count <= _MOST_LABELS else ""
        mark = charts.Mark(offset_s, f"{format_offset(offset_s)} {inject.title}", url, label)
        names = [role.name for role in inject.recipients.all()] or [_("Nobody")]
        for name in [_("Every role")] if inject.reaches_everyone else names:
            lanes.setdefault(name, []).append(mark)
    return render_design(
        request,
        exercise,
        "messaging/timeline.html",
        lanes=charts.lanes(lanes),
        is_cut=timed_count > _MOST_MARKS,
        untimed=explained(design, list(playing.filter(offset_s=None)[:INJECTS_PER_PAGE])),
    )


@design_view
def edit(request: HttpRequest, exercise: Exercise, inject_id: int | None = None) -> HttpResponse:
    design = exercise.design
    inject = get_object_or_404(design.injects, pk=inject_id) if inject_id else Inject(design=design)
    form = InjectForm(design, signed_in_user(request), **bound(request), instance=inject)

    def save(data: dict[str, Any]) -> str:
        inject.state = Inject.State.SKIPPED if data["is_skipped"] else Inject.State.PENDING
        script.write_inject(inject, data["to"], data["attachments"], data.get("dropped_files", []))
        return reverse("injects", args=[exercise.pk])

    return submit(request, form, save) or render_design(
        request, exercise, "messaging/inject_form.html", form=form, inject=inject
    )


@design_view
def delete(request: HttpRequest, exercise: Exercise, inject_id: int) -> HttpResponse:
    inject = get_object_or_404(exercise.design.injects, pk=inject_id)
    return confirmed(
        request,
        lambda: script.delete_inject(inject),
        question=_("Delete the inject “%(title)s”?") % {"title": inject.title},
        consequence=_("Runs that have already been opened keep their own copy."),
        back=reverse("injects", args=[exercise.pk]),
    )


@staff_page
def board(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "messaging/board.html")


@control_command
def shift(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: dict[str, Any]) -> None:
        injects.shift_remaining(change, data["by_s"])

    return command(request, viewer, ShiftForm(request.POST), act)


@control_command
def control(request: HttpRequest, viewer: Viewer, inject_id: int) -> HttpResponse:
    def act(change: Change, data: dict[str, Any]) -> None:
        injects.control_inject(change, inject_id, data["move"])

    return command(request, viewer, InjectMoveForm(request.POST), act)


@control_page
def improvise(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = ImproviseForm(viewer.run.design, signed_in_user(request), **bound(request))
    if not form.is_bound:
        return render_staff(request, viewer, "messaging/improvise.html", form=form)

    def act(change: Change, data: dict[str, Any]) -> str:
        injects.improvise(change, form.instance, data["to"], data["attachments"])
        return reverse("run_injects", args=[viewer.run.pk])

    return command(request, viewer, form, act)
