"""The cases and questionnaires that authors choose from: those shipped, and everyone's own.

A handle is `shipped-<name>` or `own-<id>`.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.conf import settings

from exercises.models import Upload, User
from triage.engine import cases
from triage.models import Case, Questionnaire

MAX_ITEMS = 100


@dataclass(frozen=True)
class Entry:
    handle: str
    case: cases.Case
    row: Case | None = None  # None for a shipped one

    def as_item(self) -> dict[str, Any]:
        media: Upload | None = self.row.media if self.row else None
        shown = {"media": str(media.pk), "media_type": media.media_type} if media else {}
        return {**self.case.as_item(), **shown}


@dataclass(frozen=True)
class QuestionSet:
    """A questionnaire, shipped or not."""

    handle: str
    title: str
    is_procedure: bool
    entries: list[Any]
    guideline: str = ""
    row: Questionnaire | None = None

    def items(self) -> list[dict[str, Any]]:
        """A copy of what it asks, as it stands now. Deleted cases are passed over."""
        if self.is_procedure:
            return self.entries
        known = all_cases()
        return [known[handle].as_item() for handle in self.entries if handle in known]


@cache
def shipped_cases() -> dict[str, Entry]:
    path = settings.FIXTURES_DIR / "triage" / "cases.csv"
    read = (case for _row, case in cases.read_cases(path.read_bytes(), path.name)[0])
    return {f"shipped-{case.reference}": Entry(f"shipped-{case.reference}", case) for case in read}


def all_cases() -> dict[str, Entry]:
    rows = Case.objects.select_related("author", "media")
    return {
        f"own-{row.pk}": Entry(f"own-{row.pk}", row.as_written(), row) for row in rows
    } | shipped_cases()


@cache
def shipped_questionnaires() -> dict[str, QuestionSet]:
    document = tomllib.loads(
        (settings.FIXTURES_DIR / "triage" / "questionnaires.toml").read_text("utf-8")
    )
    return {
        f"shipped-{name}": QuestionSet(f"shipped-{name}", **fields)
        for name, fields in document.items()
    }


def all_questionnaires() -> dict[str, QuestionSet]:
    own = {
        f"own-{row.pk}": QuestionSet(
            f"own-{row.pk}", row.title, row.is_procedure, row.entries, row.guideline, row
        )
        for row in Questionnaire.objects.select_related("author")
    }
    return own | shipped_questionnaires()


def may_edit(user: User, row: Case | Questionnaire | None) -> bool:
    """Any facilitator can use or copy it, but only its author and admins can change it."""
    return row is not None and (user.is_admin or row.author_id == user.pk)
