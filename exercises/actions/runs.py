"""Opening a run, its clock, its join code and its contact links."""

import secrets

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from exercises.actions.change import Change
from exercises.actions.documents import copy_design
from exercises.actions.log import changing
from exercises.actions.people import add_person
from exercises.actions.uploads import discard_unused
from exercises.audience import EVERYONE, role_key
from exercises.engine.clock import Clock
from exercises.engine.refusal import Refusal
from exercises.models import Contact, CutLink, Exercise, Holding, Role, Run, Stock, User
from exercises.models.runs import new_token
from exercises.queries.access import Viewer, may_dispose_of
from exercises.queries.addresses import choice_file
from exercises.registry import activities

# No vowels, so codes spell nothing; no 0/O, 1/I/L, 2/Z, 5/S or 8/B, so they survive a projector.
_CODE_ALPHABET = "34679CDFGHJKMNPQRTVWXY"
_CODE_LENGTH = 6
_CLOCK_MOVES = {
    "start": (Clock.start, "clock.started"),
    "pause": (Clock.pause, "clock.paused"),
    "resume": (Clock.resume, "clock.resumed"),
    "end": (Clock.end, "clock.ended"),
}
CLOCK_MOVES = tuple(_CLOCK_MOVES)


def _unused_code() -> str:
    while True:
        code = "".join(secrets.choice(_CODE_ALPHABET) for _ in range(_CODE_LENGTH))
        if not Run.objects.filter(join_code=code).exists():
            return code


@transaction.atomic
def open_run(user: User, exercise: Exercise, *, alone: bool = False) -> Run:
    """Copy the design into a new run. Alone, the user takes every role and the clock starts."""
    exercise = Exercise.objects.select_for_update().get(pk=exercise.pk)
    if exercise.is_archived:
        raise Refusal(_("This exercise is archived. Restore it to run it."))
    if not exercise.design.player_roles().exists():
        raise Refusal(_("Add at least one role before you start a run."))
    run = Run.objects.create(
        exercise=exercise,
        design=copy_design(exercise.design),
        number=(exercise.runs.aggregate(last=Max("number"))["last"] or 0) + 1,
        join_code=_unused_code(),
        joining=Run.Joining.ANY_ROLE if exercise.design.shares_roles else Run.Joining.FREE_ROLE,
        anchor_at=timezone.now(),
    )
    Stock.objects.bulk_create(
        Stock(
            run=run,
            asset_type_id=holding.asset_type_id,
            owner_id=holding.role_id,
            holder_id=holding.role_id,
            giver_id=holding.role_id,
            count=holding.count,
        )
        for holding in Holding.objects.filter(role__design=run.design)
    )
    with changing(run.pk, Viewer(run, user, None, None, is_staff=True)) as change:
        change.append("run.opened", {"title": run.design.title})
        for activity in activities():
            activity.log.begin_run(change)
        if alone:
            add_person(change, name=user.name, user=user, roles=list(run.design.player_roles()))
            move_clock(change, "start")
    return change.run


@transaction.atomic
def delete_run(user: User, run: Run) -> None:
    if not may_dispose_of(user, run.exercise):
        raise PermissionDenied(_("Only the exercise's owner or an admin can delete a run."))
    run.design.delete()
    discard_unused()


def move_clock(change: Change, move: str) -> None:
    change.require_control()
    run = change.run
    if move == "pause" and run.outage_until_ms is not None:
        return  # the outage got there first
    apply, event_type = _CLOCK_MOVES[move]
    run.clock, run.outage_until_ms = apply(run.clock, change.now), None
    if move == "end":
        for activity in activities():
            activity.log.end_run(change)
    change.append(event_type, run.clock.as_json(), to=[EVERYONE])


def catch_up(change: Change) -> None:
    """After an outage, jump to where the clock would have been. What is overdue then goes."""
    change.require_control()
    run = change.run
    if run.outage_until_ms is None:
        raise Refusal(_("The clock has already been restarted."))
    run.clock = run.clock.paused_at(change.now, run.outage_until_ms).resume(change.now)
    run.outage_until_ms = None
    change.append("clock.caught_up", run.clock.as_json(), to=[EVERYONE])


def set_speed(change: Change, speed: float) -> None:
    change.require_control()
    change.run.clock = change.run.clock.at_speed(change.now, speed)
    change.append("clock.speed", change.run.clock.as_json(), to=[EVERYONE])


def set_joining(change: Change, joining: str) -> None:
    change.require_control()
    change.run.joining = joining
    change.append("joining.changed", {"joining": joining})


def send_phones_to(change: Change, address: str) -> None:
    """Choose which of this computer's addresses goes into QR codes and links, in every run."""
    change.require_control()
    choice_file().write_text(address)
    change.append("joining.moved", {"address": address})


def renew_join_code(change: Change) -> None:
    """Revoke the code, link and QR code. Those who have joined keep their seats."""
    change.require_control()
    change.run.join_code, change.run.join_token = _unused_code(), new_token()
    change.append("joining.renewed", {})


def _open_link(change: Change, first: Role, second: Role) -> None:
    ways = [(first, second), (second, first)]
    if sum(Contact.objects.get_or_create(sender=a, recipient=b)[1] for a, b in ways):
        _log_link(change, "link.opened", first, second)


def _log_link(change: Change, type_: str, first: Role, second: Role) -> None:
    payload = {"first": first.name, "second": second.name}
    change.append(type_, payload, to=[role_key(first.pk), role_key(second.pk)])


def set_link(change: Change, one: Role, other: Role, move: str) -> None:
    """`move` is cut, restore, or open, which also makes the two each other's contacts."""
    change.require_control()
    change.run.clock.require_not_ended()
    if one == other:
        raise Refusal(_("Choose two different roles."), "second")
    first, second = sorted((one, other), key=lambda role: role.pk)
    if move == "cut":
        if CutLink.objects.get_or_create(run=change.run, first=first, second=second)[1]:
            _log_link(change, "link.cut", first, second)
    elif change.run.cut_links.filter(first=first, second=second).delete()[0]:
        _log_link(change, "link.restored", first, second)
    if move == "open" and not (first.is_environment or second.is_environment):
        _open_link(change, first, second)
