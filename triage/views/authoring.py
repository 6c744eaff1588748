"""The bank of cases and questionnaires."""

from collections.abc import Mapping
from typing import Any, TypeVar
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.forms.design import WorkbookForm
from exercises.models import Upload, User
from exercises.tables.writer import OutSheet
from exercises.views.files import serve_upload, workbook_download
from exercises.views.guards import facilitator_command, facilitator_view
from exercises.views.submissions import Data, bound, confirmed, go_to, is_preview, submit
from triage import bank, queries
from triage.actions import authoring
from triage.engine import cases
from triage.engine.findings import COLOURS
from triage.engine.protocol import cautions
from triage.forms.authoring import (
    CaseForm,
    ChecklistForm,
    ProcedureForm,
    QuestionForm,
    QuestionnaireForm,
)
from triage.models import Case, PendingSheet, Questionnaire

Found = TypeVar("Found")
_PER_PAGE = 40


def _found(known: Mapping[str, Found], handle: str) -> Found:
    if handle not in known:
        raise Http404
    return known[handle]


def _media_url() -> str:
    return reverse("triage_cases") + "media/"


@facilitator_view
def case_list(request: HttpRequest, user: User) -> HttpResponse:
    words, colour = request.GET.get("words", "").casefold(), request.GET.get("tag", "")
    entries = [
        entry
        for entry in bank.all_cases().values()
        if colour in ("", entry.case.tag)
        and words in f"{entry.case.reference} {entry.case.description}".casefold()
    ]
    page = Paginator(entries, _PER_PAGE).get_page(request.GET.get("page"))
    rows = [
        (entry, queries.question_of(entry.as_item(), "", None), bank.may_edit(user, entry.row))
        for entry in page
    ]
    return render(request, "triage/cases.html", {"page": page, "rows": rows, "colours": COLOURS})


def _preview(case: cases.Case | None, row: Case) -> dict[str, Any]:
    if case is None:
        return {}
    notes = [sentence for _field, sentence in cases.faults(case) + cautions(case.findings)]
    solution = queries.Solution(bank.Entry("", case, row).as_item())
    return {"solution": solution, "notes": notes, "files_url": _media_url()}


@facilitator_view
def edit_case(request: HttpRequest, user: User, handle: str = "") -> HttpResponse:
    """One that the user may not change opens as a copy."""
    entry = _found(bank.all_cases(), handle) if handle else None
    is_own = entry is not None and bank.may_edit(user, entry.row)
    row = Case()
    if entry and entry.row:
        row = entry.row if is_own else Case(media=entry.row.media)
    case = entry.case if entry else None
    form = CaseForm(case, **bound(request))
    if is_preview(request):
        form.is_valid()
        return render(request, "triage/case_preview.html", _preview(form.case(), row))

    def save(data: Data) -> str:
        authoring.save_case(user, row, form.case(), data["picture"], drop_media=data["drop_media"])
        messages.success(request, _("The case has been saved."))
        return reverse("triage_cases")

    context = {
        "form": form,
        "row": row,
        "is_copy": entry and not is_own,
        **_preview(case, row),
    }
    return submit(request, form, save) or render(request, "triage/case_form.html", context)


@facilitator_view
def delete_case(request: HttpRequest, user: User, case_id: int) -> HttpResponse:
    row = get_object_or_404(Case, pk=case_id)
    return confirmed(
        request,
        lambda: authoring.delete(user, row),
        question=_("Delete this case?"),
        consequence=_("It leaves every questionnaire. Past results keep their own copy."),
        back=reverse("triage_cases"),
    )


@facilitator_view
def media(request: HttpRequest, user: User, upload_id: UUID) -> HttpResponse:
    return serve_upload(
        request, Upload.objects.filter(pk__in=Case.objects.values("media")), upload_id
    )


@facilitator_view
def export_cases(request: HttpRequest, user: User) -> HttpResponse:
    entries = [] if "template" in request.GET else bank.all_cases().values()
    sheet = OutSheet(_("Cases"), cases.SHEET_HEADINGS, [entry.case.as_row() for entry in entries])
    return workbook_download(_("Triage cases"), [sheet])


@facilitator_view
def upload_cases(request: HttpRequest, user: User) -> HttpResponse:
    form = WorkbookForm(**bound(request))

    def hold(data: Data) -> str:
        authoring.hold_sheet(user, data["workbook"])
        return reverse("triage_import_preview")

    context = {"form": form, "headings": cases.SHEET_HEADINGS}
    return submit(request, form, hold) or render(request, "triage/import.html", context)


@facilitator_view
def preview_cases(request: HttpRequest, user: User) -> HttpResponse:
    pending = PendingSheet.objects.filter(author=user).first()
    if pending is None:
        return go_to(request, reverse("triage_cases"))
    with pending.upload.file.open("rb") as file:
        rows, problems = cases.read_cases(file.read(), pending.upload.name)
    usable = [case for _row, case in rows if case.tag]
    form = forms.Form(**bound(request))

    def apply(data: Data) -> str:
        authoring.import_cases(user, usable)
        messages.success(request, _("Cases imported: %(n)s.") % {"n": len(usable)})
        return reverse("triage_cases")

    context = {
        "pending": pending,
        "rows": rows,
        "problems": problems,
        "usable": usable,
        "form": form,
    }
    return submit(request, form, apply) or render(request, "triage/import_preview.html", context)


@facilitator_view
def questionnaire_list(request: HttpRequest, user: User) -> HttpResponse:
    questionnaires = [
        (questionnaire, bank.may_edit(user, questionnaire.row))
        for questionnaire in bank.all_questionnaires().values()
    ]
    return render(request, "triage/questionnaires.html", {"questionnaires": questionnaires})


def _own_questionnaire(
    user: User, questionnaire_id: int | None, *, is_procedure: bool
) -> Questionnaire:
    if questionnaire_id is None:
        return Questionnaire(is_procedure=is_procedure)
    row = get_object_or_404(Questionnaire, pk=questionnaire_id, is_procedure=is_procedure)
    authoring.require_author(user, row)
    return row


def _questionnaire_url(row: Questionnaire) -> str:
    return reverse("triage_procedure" if row.is_procedure else "triage_paper", args=[row.pk])


@facilitator_command
def copy_questionnaire(request: HttpRequest, user: User, handle: str) -> HttpResponse:
    return go_to(
        request,
        _questionnaire_url(
            authoring.copy_questionnaire(user, _found(bank.all_questionnaires(), handle))
        ),
    )


@facilitator_view
def delete_questionnaire(request: HttpRequest, user: User, questionnaire_id: int) -> HttpResponse:
    row = get_object_or_404(Questionnaire, pk=questionnaire_id)
    return confirmed(
        request,
        lambda: authoring.delete(user, row),
        question=_("Delete “%(title)s”?") % {"title": row.title},
        consequence=_("Drills that use it keep their own copy."),
        back=reverse("triage_papers"),
    )


@facilitator_view
def edit_questionnaire(
    request: HttpRequest, user: User, questionnaire_id: int | None = None
) -> HttpResponse:
    row = _own_questionnaire(user, questionnaire_id, is_procedure=False)
    form = QuestionnaireForm(**bound(request), initial={"title": row.title})

    def save(data: Data) -> str:
        row.title, row.entries = data["title"], authoring.pick_by_colour(form.mix(), data["cases"])
        authoring.save_questionnaire(user, row)
        return reverse("triage_papers")

    return submit(request, form, save) or render(
        request, "triage/questionnaire_form.html", {"form": form, "row": row}
    )


@facilitator_view
def edit_procedure(
    request: HttpRequest, user: User, questionnaire_id: int | None = None
) -> HttpResponse:
    row = _own_questionnaire(user, questionnaire_id, is_procedure=True)
    form = ProcedureForm(**bound(request), initial=vars(row))

    def save(data: Data) -> str:
        row.title, row.guideline = data["title"], data["guideline"]
        return _questionnaire_url(authoring.save_questionnaire(user, row))

    return submit(request, form, save) or render(
        request, "triage/procedure.html", {"form": form, "row": row}
    )


@facilitator_view
def edit_item(request: HttpRequest, user: User, questionnaire_id: int, index: int) -> HttpResponse:
    """An index past the end adds an item, of the kind in the query."""
    row = _own_questionnaire(user, questionnaire_id, is_procedure=True)
    item = row.entries[index] if index < len(row.entries) else {"kind": request.GET.get("kind")}
    form = (ChecklistForm if item["kind"] == "checklist" else QuestionForm)(item, **bound(request))

    def save(data: Data) -> str:
        row.entries[index : index + 1] = [data]
        return _questionnaire_url(authoring.save_questionnaire(user, row))

    context = {"form": form, "row": row, "back": _questionnaire_url(row)}
    return submit(request, form, save) or render(request, "triage/item_form.html", context)


@facilitator_view
def delete_item(
    request: HttpRequest, user: User, questionnaire_id: int, index: int
) -> HttpResponse:
    row = _own_questionnaire(user, questionnaire_id, is_procedure=True)

    def drop() -> None:
        del row.entries[index : index + 1]
        authoring.save_questionnaire(user, row)

    return confirmed(
        request,
        drop,
        question=_("Delete this item?"),
        consequence=_("Past results keep their own copy."),
        back=_questionnaire_url(row),
    )
