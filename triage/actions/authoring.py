"""Writing cases and questionnaires."""

import random
from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.utils.translation import gettext as _

from exercises.actions import uploads
from exercises.engine.refusal import Refusal, refusals_beside
from exercises.models import Upload, User
from triage import bank
from triage.engine import cases
from triage.engine.findings import COLOURS
from triage.models import Case, PendingSheet, Questionnaire

MAX_CASES = 5000
_PICTURE_PX = 1000


def require_author(user: User, row: Case | Questionnaire) -> None:
    if row.pk and not bank.may_edit(user, row):
        raise PermissionDenied(_("Only its author or an admin can change it. Make a copy instead."))


def _fill(row: Case, case: cases.Case) -> Case:
    row.reference, row.description, row.lesson = case.reference, case.description, case.lesson
    row.findings, row.injuries = case.findings.dump(), [list(mark) for mark in case.injuries]
    row.key, row.key_reason = case.tag or "", case.key_reason
    return row


def _require_room() -> None:
    if Case.objects.count() > MAX_CASES:
        raise Refusal(_("The bank holds at most %(n)s cases.") % {"n": f"{MAX_CASES:,}"})


def _store_media(file: "File[Any]") -> Upload:
    """Under a plain name, since one such as red.png would give the answer away."""
    upload = (
        uploads.store(file)
        if uploads.video_type(file)
        else uploads.store_picture(file, "picture", _PICTURE_PX)
    )
    upload.name = "casualty." + upload.media_type.partition("/")[2]
    upload.save()
    return upload


@transaction.atomic
def save_case(
    user: User, row: Case, case: cases.Case, media: "File[Any] | None", *, drop_media: bool
) -> None:
    require_author(user, row)
    for field, sentence in cases.faults(case):
        raise Refusal(sentence, field)
    if row.pk is None:
        row.author = user
    if media or drop_media:
        row.media = _store_media(media) if media else None
    _fill(row, case).save()
    _require_room()
    uploads.discard_unused()


@transaction.atomic
def delete(user: User, row: Case | Questionnaire) -> None:
    require_author(user, row)
    row.delete()
    uploads.discard_unused()


def hold_sheet(user: User, file: "File[Any]") -> None:
    with refusals_beside("workbook"):
        cases.read_cases(file.read(), file.name or "")
    with transaction.atomic():
        PendingSheet.objects.update_or_create(author=user, defaults={"upload": uploads.store(file)})
        uploads.discard_unused()


@transaction.atomic
def import_cases(user: User, found: Sequence[cases.Case]) -> None:
    """A case with the ID of one of the author's own replaces it, and keeps its picture."""
    if not PendingSheet.objects.filter(author=user).delete()[0]:
        return  # a second click
    own = {row.reference: row for row in user.triage_cases.exclude(reference="")}
    for case in found:
        _fill(own.pop(case.reference, Case(author=user)), case).save()
    _require_room()
    uploads.discard_unused()


def pick_by_colour(counts: Mapping[str, int], chosen: Sequence[str]) -> list[str]:
    """So many more of each colour at random, mixed in with those chosen by hand."""
    picked, spare = list(chosen), [e for e in bank.all_cases().values() if e.handle not in chosen]
    for colour, count in counts.items():
        pool = [entry.handle for entry in spare if entry.case.tag == colour]
        if count > len(pool):
            facts = {"n": len(pool), "colour": _(COLOURS[colour]).lower()}
            raise Refusal(_("There are only %(n)s more %(colour)s cases.") % facts, colour)
        picked += random.sample(pool, count)
    random.shuffle(picked)
    return picked


def save_questionnaire(user: User, row: Questionnaire) -> Questionnaire:
    require_author(user, row)
    if len(row.entries) > bank.MAX_ITEMS:
        raise Refusal(_("A questionnaire has at most %(n)s items.") % {"n": bank.MAX_ITEMS})
    if not row.entries and not row.is_procedure:
        raise Refusal(_("Choose some cases, or ask for a mix of colours."))
    if row.pk is None:
        row.author = user
    row.save()
    return row


def copy_questionnaire(user: User, questionnaire: bank.QuestionSet) -> Questionnaire:
    title = (_("Copy of %(title)s") % {"title": questionnaire.title})[:200]
    copy = Questionnaire(
        title=title,
        is_procedure=questionnaire.is_procedure,
        guideline=questionnaire.guideline,
        entries=questionnaire.entries,
    )
    return save_questionnaire(user, copy)
