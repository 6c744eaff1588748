"""An exercise's workbook: uploaded, previewed and applied, or written."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.actions import importing
from exercises.engine.refusal import Refusal
from exercises.forms.design import WorkbookForm
from exercises.models import Exercise, PendingImport
from exercises.sheet_kinds import Reading
from exercises.views.files import workbook_download
from exercises.views.guards import design_view
from exercises.views.pages import render_design
from exercises.views.submissions import Data, bound, go_to, is_preview, submit
from exercises.workbook import read_workbook, sheet_kinds


@design_view
def upload(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    form = WorkbookForm(**bound(request))

    def hold(data: Data) -> str:
        importing.check_workbook(data["workbook"])
        pending = importing.hold_workbook(exercise, data["workbook"])
        return reverse("import_preview", args=[exercise.pk, pending.pk])

    return submit(request, form, hold) or render_design(
        request, exercise, "design/import.html", form=form
    )


def _read(pending: PendingImport, choices: QueryDict) -> Reading:
    with pending.upload.file.open("rb") as file:
        data = file.read()
    return read_workbook(
        data,
        pending.upload.name,
        known_roles=pending.exercise.design.roles.values_list("name", flat=True),
        answers={name: choices.get(name, "") for name in choices},
        only_sheets=choices.getlist("sheet") if "chosen" in choices else None,
        is_choosy=True,
    )


@design_view
def preview(request: HttpRequest, exercise: Exercise, pending_id: int) -> HttpResponse:
    """The same choices are posted to see their effect and to apply it."""
    pending = exercise.pending_imports.filter(pk=pending_id).first()
    if pending is None:  # applied already, or replaced by a later upload
        return go_to(request, reverse("exercise", args=[exercise.pk]))
    choices = request.POST if "chosen" in request.POST else request.GET
    try:
        reading = _read(pending, choices)
    except Refusal as refusal:
        messages.error(request, refusal.reason)
        return go_to(request, request.path if choices else reverse("import", args=[exercise.pk]))
    form = forms.Form(**({} if is_preview(request) else bound(request)))

    def apply(data: Data) -> str:
        if any(not question.answer for question in reading.questions):
            raise Refusal(_("Answer the open question above first."))
        importing.apply_workbook(pending, reading)
        messages.success(request, _("%(file)s has been imported.") % {"file": pending.upload.name})
        return reverse("exercise", args=[exercise.pk])

    known = set(exercise.design.roles.values_list("name", flat=True))
    return submit(request, form, apply) or render_design(
        request,
        exercise,
        "design/preview.html",
        form=form,
        pending=pending,
        reading=reading,
        roles=[(name, name not in known) for name in reading.roles.used],
        merges=[(key, name, choices.get(key, "")) for key, name in reading.roles.mergeable.items()],
        has_merged=any(choices.get(key) for key in reading.roles.mergeable),
        role_names=sorted({*known, *reading.roles.used}),
        effects=[kind.effect(exercise.design, reading.parts[kind.name]) for kind in sheet_kinds()],
        parts=[
            (kind, reading.parts[kind.name]) for kind in sheet_kinds() if reading.parts[kind.name]
        ],
    )


@design_view
def export(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    sheets = [kind.export(exercise.design) for kind in sheet_kinds()]
    event_list_first = [sheets[-1], *(sheet for sheet in sheets[:-1] if sheet.rows)]
    return workbook_download(exercise.design.title, event_list_first)
