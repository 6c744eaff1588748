"""Taking a workbook into a design: held for its preview, then applied whole or not at all."""

from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.db import transaction

from exercises.actions import design as design_actions
from exercises.actions.uploads import discard_unused, store
from exercises.engine.refusal import refusals_beside
from exercises.engine.role_sheets import HoldingRow
from exercises.models import Design, Exercise, PendingImport
from exercises.queries.contacts import contact_pairs
from exercises.sheet_kinds import Reading
from exercises.workbook import read_workbook, sheet_kinds


def check_workbook(file: "File[Any]") -> None:
    """Refuse an unreadable file before anything is stored or locked."""
    file.seek(0)
    with refusals_beside("workbook"):
        read_workbook(file.read(), file.name or "", only_sheets=())


@transaction.atomic
def hold_workbook(exercise: Exercise, file: "File[Any]") -> PendingImport:
    exercise.pending_imports.all().delete()
    discard_unused()
    return PendingImport.objects.create(exercise=exercise, upload=store(file))


def apply_workbook(pending: PendingImport, reading: Reading) -> None:
    design = pending.exercise.design
    with design_actions.editing(design):
        if not PendingImport.objects.filter(pk=pending.pk).delete()[0]:
            return  # a second click, after the first has done the work
        for name in reading.roles.used:
            design_actions.role_named(design, name)
        for kind in sheet_kinds():
            kind.apply(design, reading.parts[kind.name])
        discard_unused()


def apply_holdings(design: Design, rows: Sequence[HoldingRow]) -> None:
    role_ids = dict(design.roles.values_list("name", "pk"))
    counts = {
        (role_ids[row.role], design_actions.asset_type_named(design, row.type).pk): row.count
        for row in rows
    }
    design_actions.set_holdings(design, counts)


def apply_contacts(design: Design, pairs: Sequence[tuple[str, str]]) -> None:
    # The Environment Agent reaches everyone already.
    role_ids = dict(design.player_roles().values_list("name", "pk"))
    added = {(role_ids[a], role_ids[b]) for a, b in pairs if a in role_ids and b in role_ids}
    design_actions.set_contacts(design, contact_pairs(design) | added)
