"""Writing the injects of a design: by hand, from a workbook, or from a design document."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.core.files import File
from django.db import transaction
from django.db.models import F, Max, QuerySet
from django.utils.translation import gettext as _

from coordination.messaging.engine.conditions import Condition
from coordination.messaging.engine.delivery import is_marker
from coordination.messaging.engine.event_list import InjectRow
from coordination.messaging.engine.revisions import revisions
from coordination.messaging.engine.schedule import MAX_OFFSET_S
from coordination.messaging.models import Inject
from exercises.actions import uploads
from exercises.actions.design import editing
from exercises.actions.rows import insert_all
from exercises.engine.limits import MAX_FILES
from exercises.engine.refusal import Refusal
from exercises.models import Design, Role, Upload
from exercises.registry import Document

MAX_INJECTS = 10_000
_WORDING = (
    "number", "offset_s", "sender", "to_everyone", "title", "body", "expected_action", "method",
    "extra", "state", "key", "channel",
)  # fmt: skip
_IF_GIVEN = ("key", "channel", "condition")


def _require_room(design: Design) -> None:
    if design.injects.count() > MAX_INJECTS:
        limit = {"n": f"{MAX_INJECTS:,}"}
        raise Refusal(_("An exercise can have at most %(n)s injects.") % limit)


def write_inject(
    inject: Inject,
    recipients: Sequence[Role],
    files: Sequence["File[Any]"],
    dropped_files: Sequence[Upload] = (),
) -> None:
    with editing(inject.design):
        if inject.pk is None:
            last = inject.design.injects.aggregate(last=Max("position"))["last"]
            inject.position = 0 if last is None else last + 1
        inject.save()
        _require_room(inject.design)
        inject.recipients.set([] if inject.to_everyone else recipients)
        inject.files.remove(*dropped_files)
        if inject.files.count() + len(files) > MAX_FILES:
            raise Refusal(_("Attach at most %(n)s files.") % {"n": MAX_FILES}, "attachments")
        inject.files.add(*map(uploads.store, files))
        if dropped_files:
            uploads.discard_unused()


@transaction.atomic
def delete_inject(inject: Inject) -> None:
    inject.delete()
    uploads.discard_unused()


def _linked(links: "QuerySet[Any]", name: str) -> dict[int, list[str]]:
    by_inject_id = defaultdict(list)
    for inject_id, value in links.values_list("inject_id", name):
        by_inject_id[inject_id].append(str(value))
    return by_inject_id


def dump_injects(design: Design) -> Document:
    """From plain rows: starting a run does this for 10,000 injects while others wait."""
    recipients = Inject.recipients.through.objects.filter(inject__design=design)
    names = _linked(recipients.order_by("role__is_environment", "role_id"), "role__name")
    files = Inject.files.through.objects.filter(inject__design=design)
    file_ids = _linked(files.order_by("pk"), "upload_id")
    entries = []
    trigger_columns = ("trigger", "trigger_subject", "wait_s", "trigger_role__name")
    rows_read = design.injects.values_list("pk", *trigger_columns, *_WORDING)
    for inject_id, trigger, subject, wait_s, role, *wording in rows_read:
        entry = dict(zip(_WORDING, wording, strict=True))
        entry["condition"] = (
            asdict(Condition(trigger, subject, wait_s, role or "")) if trigger else None
        )
        entry["to"] = names.get(inject_id, [])
        entry["files"] = file_ids.get(inject_id, [])
        entries.append(entry)
    return {"injects": entries}


def _loaded(inject: Inject, entry: Document, role_ids: Mapping[str, int]) -> Inject:
    for name in entry.keys() & set(_WORDING):
        setattr(inject, name, entry[name])
    if condition := entry.get("condition"):
        inject.trigger, inject.trigger_subject = condition["trigger"], condition["subject"]
        inject.trigger_role_id = role_ids.get(condition["role"])
        inject.wait_s, inject.offset_s = condition["wait_s"], None
    return inject


def load_injects(design: Design, document: Document) -> None:
    """Into a design that has none."""
    entries = document["injects"]
    role_ids = dict(design.roles.values_list("name", "pk"))
    insert_all(
        [
            _loaded(Inject(design_id=design.pk, position=position), entry, role_ids)
            for position, entry in enumerate(entries)
        ]
    )
    _require_room(design)
    inject_ids = design.injects.order_by("position").values_list("pk", flat=True)
    recipient, file = Inject.recipients.through, Inject.files.through
    recipients, files = [], []
    for inject_id, entry in zip(inject_ids, entries, strict=True):
        for name in entry.get("to", []):
            recipients.append(recipient(inject_id=inject_id, role_id=role_ids[name]))
        for upload_id in entry.get("files", []):
            files.append(file(inject_id=inject_id, upload_id=upload_id))
    insert_all(recipients)
    insert_all(files)


def import_injects(design: Design, rows: Sequence[InjectRow]) -> None:
    """A row that revises an inject keeps its files, its links and what the list does not say."""
    entries = dump_injects(design)["injects"]
    revised = revisions(entries, rows)
    taken = {entry["key"] for entry in entries}
    imported = []
    for index, row in enumerate(rows):
        entry = {
            **{name: value for name, value in vars(row).items() if name not in _IF_GIVEN},
            "to": [] if row.to_everyone else row.to,
            "extra": [list(pair) for pair in row.extra.items()],
            "state": Inject.State.SKIPPED if row.is_skipped else Inject.State.PENDING,
        }
        if row.key and row.key not in taken:
            entry["key"] = row.key
            taken.add(row.key)
        if row.channel:
            entry["channel"] = row.channel
        if row.condition:
            entry["condition"] = asdict(row.condition)
        if index in revised:
            old = entries[revised[index]]
            unsaid = row.unsaid if row.to or row.to_everyone else (*row.unsaid, "to", "to_everyone")
            entry = {**old, **entry, **{name: old[name] for name in unsaid}}
        imported.append(entry)
    replaced = set(revised.values())
    kept = [entry for index, entry in enumerate(entries) if index not in replaced]
    design.injects.all().delete()
    load_injects(design, {"injects": [*kept, *imported]})


def import_effect(design: Design, rows: Sequence[InjectRow]) -> str:
    entries = list(design.injects.values("key", "number", "title", "body", "offset_s"))
    sentences = []
    if entries and rows:
        count = len(revisions(entries, rows))
        facts = {"updated": count, "new": len(rows) - count, "kept": len(entries) - count}
        tally = _(
            "Injects updated: %(updated)s. New: %(new)s. Not in the list, and kept: %(kept)s."
        )
        sentences.append(tally % facts)
        if count:
            sentences.append(_("The list's times and wording replace any that were edited here."))
    if unaimed := sum(not (row.to or row.to_everyone or is_marker(row.title)) for row in rows):
        sentences.append(_("Rows with no recipient: %(n)s.") % {"n": unaimed})
    return " ".join(sentences)


def shift(injects: QuerySet[Inject], by_s: int) -> int:
    timed = injects.filter(offset_s__isnull=False)
    if timed.exclude(offset_s__range=(-MAX_OFFSET_S - by_s, MAX_OFFSET_S - by_s)).exists():
        raise Refusal(_("That is more than a year from the start."), "by_s")
    return timed.update(offset_s=F("offset_s") + by_s)


def rework(
    design: Design,
    edits: Mapping[int, Mapping[str, Any]],
    chosen: Sequence[int],
    move: str,
    by_s: int,
) -> None:
    """Save edits made in the table, and then make one move with the chosen injects."""
    with editing(design):
        for inject_id, values in edits.items():
            design.injects.filter(pk=inject_id).update(**values)
        injects = design.injects.filter(pk__in=chosen)
        if move == "shift":
            shift(injects, by_s)
        elif move in ("skip", "restore"):
            injects.update(state=Inject.State.SKIPPED if move == "skip" else Inject.State.PENDING)
        elif move == "delete":
            injects.delete()
            uploads.discard_unused()
        elif move in ("up", "down"):
            _reorder(design, set(chosen), is_up=move == "up")


def _reorder(design: Design, chosen: set[int], *, is_up: bool) -> None:
    """The times stay where they are, and the chosen injects step past their neighbours."""
    injects = list(design.injects.only("design", "offset_s", "position"))
    slots = [(inject.offset_s, position) for position, inject in enumerate(injects)]
    for at in range(1, len(injects)) if is_up else range(len(injects) - 2, -1, -1):
        other = at - 1 if is_up else at + 1
        are_alike = (slots[at][0] is None) == (slots[other][0] is None)
        if are_alike and injects[at].pk in chosen and injects[other].pk not in chosen:
            injects[at], injects[other] = injects[other], injects[at]
    moved = []
    for inject, slot in zip(injects, slots, strict=True):
        if (inject.offset_s, inject.position) != slot:
            inject.offset_s, inject.position = slot
            moved.append(inject)
    Inject.objects.bulk_update(moved, ["offset_s", "position"], batch_size=500)
