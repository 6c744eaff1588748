"""The drills of a design. Callers hold an `editable_exercise`."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from exercises.actions import uploads
from exercises.engine.refusal import Refusal
from exercises.models import Design, Role
from exercises.registry import Document
from triage import bank
from triage.models import Drill

TERMS = (
    "is_led", "is_for_teams", "hides_findings", "feedback_at_end", "item_limit_s",
    "drill_limit_minutes",
)  # fmt: skip
_CONTENT = ("title", "guideline", "items")


def _take_copy(drill: Drill, questionnaires: dict[str, bank.QuestionSet]) -> None:
    """From its questionnaire as that stands now. Without one, the drill keeps what it has."""
    if (questionnaire := questionnaires.get(drill.source)) and (items := questionnaire.items()):
        drill.title, drill.guideline, drill.items = (
            questionnaire.title,
            questionnaire.guideline,
            items,
        )


def _save(drill: Drill, roles: Sequence[Role]) -> None:
    drill.save()
    drill.roles.set(roles)
    drill.media.set([item["media"] for item in drill.items if "media" in item])


@transaction.atomic
def save_drill(drill: Drill, roles: Sequence[Role]) -> None:
    _take_copy(drill, bank.all_questionnaires())
    if not drill.items:
        raise Refusal(_("That questionnaire is empty."), "source")
    _save(drill, roles)


@transaction.atomic
def delete_drill(drill: Drill) -> None:
    drill.delete()
    uploads.discard_unused()


def dump_drills(design: Design) -> Document | None:
    drills = list(design.drills.prefetch_related("roles"))
    questionnaires = bank.all_questionnaires() if drills and hasattr(design, "exercise") else {}
    for drill in drills:
        _take_copy(drill, questionnaires)
    entries = [
        {
            **{name: getattr(drill, name) for name in (*_CONTENT, *TERMS, "source")},
            "roles": [role.name for role in drill.roles.all()],
        }
        for drill in drills
    ]
    return {"drills": entries} if entries else None


def load_drills(design: Design, document: Document) -> None:
    """The library's scenarios give a `source` and no items."""
    for entry in document["drills"]:
        drill = Drill(
            design=design, **{k: entry[k] for k in (*_CONTENT, *TERMS, "source") if k in entry}
        )
        if not drill.items:
            _take_copy(drill, bank.shipped_questionnaires())
        _save(drill, list(design.roles.filter(name__in=entry.get("roles", []))))


def portable_drills(document: Document) -> Document:
    """Elsewhere, the handle of an author's questionnaire would name some other one."""
    return {
        "drills": [
            entry if entry["source"] in bank.shipped_questionnaires() else {**entry, "source": ""}
            for entry in document["drills"]
        ]
    }
