"""Rows of a mail folder. A message never changes, so each is rendered once and then remembered."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from exercises.models import Event
from exercises.routes import address

_EXCERPT_CHARS = 200  # more than a row shows
_REMEMBERED = 8192


@dataclass(frozen=True)
class Summary:
    """All that a row says of a message."""

    seq: int
    exercise_ms: int
    is_sent: bool
    who: str
    subject: str
    excerpt: str
    has_files: bool
    has_assets: bool

    @classmethod
    def of(cls, seq: int, exercise_ms: int, mail: dict[str, Any], is_sent: bool) -> "Summary":
        who = ", ".join(mail.get("addressed") or mail["to"]) if is_sent else mail["from"]
        excerpt = "" if mail["body"] == mail["subject"] else mail["body"][:_EXCERPT_CHARS]
        return cls(
            seq,
            exercise_ms,
            is_sent,
            who,
            mail["subject"],
            excerpt,
            bool(mail["files"]),
            bool(mail["assets"]),
        )


@lru_cache(maxsize=_REMEMBERED)
def _words(summary: Summary, language: str) -> SafeString:
    return render_to_string("messaging/row_words.html", {"summary": summary})


@lru_cache(maxsize=_REMEMBERED)
def row(
    summary: Summary, inbox_url: str, language: str, *, is_unread: bool, is_open: bool
) -> SafeString:
    context = {
        "seq": str(summary.seq),
        "words": _words(summary, language),
        "inbox_url": inbox_url,
        "is_unread": is_unread,
        "is_open": is_open,
    }
    return render_to_string("messaging/row.html", context)


def pushed_rows(event: Event, role_ids: Collection[int]) -> dict[int, str]:
    rows: dict[int, str] = {}
    language = get_language()
    for role_id in role_ids:
        is_sent = event.payload["role_id"] == role_id
        summary = Summary.of(event.seq, event.exercise_ms, event.payload, is_sent)
        inbox_url = address("inbox", event.run_id, role_id)
        rows[role_id] = row(summary, inbox_url, language, is_unread=not is_sent, is_open=False)
    return rows
