"""Sending, holding, skipping, shifting and improvising injects during a run."""

from collections.abc import Sequence
from typing import Any

from django.core.files import File
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from coordination.messaging.actions.mail import post
from coordination.messaging.actions.script import shift, write_inject
from coordination.messaging.models import Inject
from exercises.actions.change import Change
from exercises.engine.clock import format_offset
from exercises.engine.refusal import Refusal
from exercises.models import Role, Run
from exercises.queries.prepared import first_of, prepared

_NEW_STATES = {
    "hold": (Inject.State.HELD, "inject.held"),
    "skip": (Inject.State.SKIPPED, "inject.skipped"),
    "release": (Inject.State.PENDING, "inject.released"),
}
MOVES = ("send", *_NEW_STATES)


def _scheduled(design_id: int) -> QuerySet[Inject]:
    return Inject.objects.filter(
        design=design_id, state=Inject.State.PENDING, offset_s__isnull=False
    ).order_by("offset_s", "position", "pk")


@prepared
def _first_offset_s(design_id: int) -> QuerySet[Inject, int | None]:
    return _scheduled(design_id).values_list("offset_s", flat=True)[:1]


def next_due_ms(run: Run) -> int | None:
    offset_s = first_of(_first_offset_s(run.design_id))
    return None if offset_s is None else offset_s * 1000


def due_by(run: Run, exercise_ms: int) -> list[str]:
    due = _scheduled(run.design_id).filter(offset_s__lte=exercise_ms // 1000)
    return list(due.values_list("title", flat=True))


def fire_due(change: Change) -> None:
    for inject in _scheduled(change.run.design_id).filter(offset_s__lte=change.exercise_ms // 1000):
        if inject.channel == Inject.Channel.SCRIPT:
            set_state(change, inject, Inject.State.CUED, "inject.cued")
        else:
            _send(change, inject)


def set_state(change: Change, inject: Inject, state: Inject.State, event_type: str) -> None:
    if inject.state != state:
        inject.state = state
        inject.save(update_fields=["state"])
        change.append(event_type, {"title": inject.title})


def _send(change: Change, inject: Inject) -> None:
    design = change.run.design
    environment = design.roles.get(is_environment=True)
    roles = design.player_roles() if inject.reaches_everyone else inject.recipients.all()
    # Recipients get the whole payload, so the expected action and notes stay out of it.
    inject.sent_event = post(
        change,
        "inject.sent",
        environment,
        list(roles),
        subject=inject.title,
        body=inject.body,
        files=list(inject.files.all()),
        method=inject.method,
        inject=inject.key,
        is_public=inject.is_public,
        **{"from": inject.sender or environment.name},
    )
    inject.state = Inject.State.SENT
    inject.save(update_fields=["state", "sent_event"])


def control_inject(change: Change, inject_id: int, move: str) -> None:
    change.require_control()
    change.run.clock.require_not_ended()
    inject = get_object_or_404(Inject, design=change.run.design_id, pk=inject_id)
    if inject.state == Inject.State.SENT:
        raise Refusal(_("“%(title)s” has already been sent.") % {"title": inject.title})
    if move == "send":
        _send(change, inject)
    else:
        set_state(change, inject, *_NEW_STATES[move])


def shift_remaining(change: Change, by_s: int) -> None:
    change.require_control()
    change.run.clock.require_not_ended()
    waiting = change.run.design.injects.filter(state__in=[Inject.State.PENDING, Inject.State.HELD])
    count = shift(waiting, by_s)
    change.append("inject.shifted", {"count": count, "minutes": round(by_s / 60, 2)})


def improvise(
    change: Change, inject: Inject, recipients: Sequence[Role], files: Sequence["File[Any]"]
) -> None:
    """Add an inject to this run alone. Without a time it goes at once."""
    change.require_control()
    change.run.clock.require_not_ended()
    inject.design, inject.is_improvised = change.run.design, True
    now_s, is_for_now = change.exercise_ms // 1000, inject.offset_s is None
    if inject.offset_s is None:
        inject.offset_s = now_s
    elif inject.offset_s < now_s:
        reason = _("That is in the past: the clock shows %(time)s. Leave it empty to send now.")
        raise Refusal(reason % {"time": format_offset(now_s)}, "offset_s")
    write_inject(inject, recipients, files)
    change.append("inject.improvised", {"title": inject.title})
    if is_for_now and inject.channel != Inject.Channel.SCRIPT:
        _send(change, inject)
