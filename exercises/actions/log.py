"""Every change to a run: one transaction that locks the run, checks, writes and logs."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import partial
from typing import Any, TypeVar, cast

from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import Http404
from django.utils.translation import gettext as _

from exercises import audience
from exercises.actions import rows
from exercises.actions.change import Change
from exercises.engine.clock import State
from exercises.engine.refusal import Throttled
from exercises.live import wakeups
from exercises.models import Event, Receipt, Run
from exercises.queries.access import Viewer
from exercises.queries.outages import OUTAGE, ticker_silence
from exercises.queries.prepared import first_of, prepared
from exercises.registry import activities

_logger = logging.getLogger(__name__)
MAX_COMMANDS_PER_WINDOW = 100
_COMMAND_WINDOW = timedelta(seconds=10)
_RUN_FIELDS = [field.name for field in Run._meta.concrete_fields if not field.is_relation]

Result = TypeVar("Result")


@prepared
def _locked_runs(run_id: int) -> QuerySet[Run]:
    return Run.objects.select_for_update().filter(pk=run_id)


@prepared
def _receipts(
    run_id: int, sender: str, key: str, since: datetime
) -> QuerySet[Receipt, tuple[str, Any]]:
    """That of this key, and the recent ones."""
    is_repeat = Q(run=run_id, sender=sender, key=key)
    is_recent = Q(run=run_id, sender=sender, created_at__gt=since)
    return Receipt.objects.filter(is_repeat | is_recent).values_list("key", "result")


@contextmanager
def changing(run_id: int, viewer: Viewer | None = None) -> Iterator[Change]:
    """Lock a run. On leaving, fire whatever is due, save, and wake listeners after the commit."""
    with transaction.atomic():
        run = first_of(_locked_runs(run_id))
        if run is None:
            raise Http404
        before = vars(run).copy()
        change = Change(run, None)
        _stop_if_unattended(change)
        change.viewer = viewer
        yield change
        change.viewer = None  # what falls due is the clock's doing
        _settle(change)
        altered = [name for name in _RUN_FIELDS if vars(run)[name] != before[name]]
        if altered:
            rows.update(run, *altered)
        if "last_seq" in altered:
            transaction.on_commit(partial(wakeups.wake, run_id))


def _stop_if_unattended(change: Change) -> None:
    """What fell due in an outage must not go in a heap: pause where the outage began, and ask."""
    run = change.run
    if run.next_due_at is None or change.now - run.next_due_at < OUTAGE:
        return
    silence = ticker_silence()
    if silence is None or silence < OUTAGE:
        return
    # Never back past an event, so that exercise time in the log only goes forwards.
    logged_ms = run.events.values_list("exercise_ms", flat=True).last() or 0
    began_ms = max(logged_ms, run.clock.read_ms(min(change.now - silence, run.next_due_at)))
    run.outage_until_ms = change.exercise_ms
    run.clock = run.clock.paused_at(change.now, began_ms)
    change.append("clock.outage", run.clock.as_json(), to=[audience.EVERYONE])
    _logger.warning("Run %s is paused after an outage of %.0f s", run.pk, silence.total_seconds())


def _settle(change: Change) -> None:
    """A reaction can make something due, and firing that can call for another reaction."""
    while True:
        events, change.unheard = change.unheard, []
        for activity in activities():
            activity.log.react(change, events)
        if not _is_schedule_untouched(change, [*events, *change.unheard]):
            _fire_due(change)
        if not change.unheard:
            return


def _is_schedule_untouched(change: Change, events: list[Event]) -> bool:
    """Most changes are mail, and they hold the run's lock for a query less for each activity."""
    due_at = change.run.next_due_at
    untimed = {type_ for activity in activities() for type_ in activity.clock.untimed_events}
    is_due = due_at is not None and due_at <= change.now
    return bool(events) and not is_due and all(event.type in untimed for event in events)


def _fire_due(change: Change) -> None:
    run = change.run
    upcoming_ms = []
    if run.state == State.RUNNING:
        for activity in activities():
            due_ms = activity.clock.next_due_ms(run)
            if due_ms is not None and due_ms <= change.exercise_ms:
                activity.clock.fire_due(change)
                due_ms = activity.clock.next_due_ms(run)
            if due_ms is not None:
                upcoming_ms.append(due_ms)
    run.next_due_at = run.clock.due_at(min(upcoming_ms)) if upcoming_ms else None


def perform(viewer: Viewer, key: str, action: Callable[[Change], Result]) -> Result:
    """Carry out a command once for each idempotency key. The result must be JSON."""
    sender = f"u{viewer.user.pk}" if viewer.user else f"p{viewer.person and viewer.person.pk}"
    with changing(viewer.run.pk, viewer) as change:
        results = dict(_receipts(change.run.pk, sender, key, change.now - _COMMAND_WINDOW))
        if key in results:
            return cast(Result, results[key])
        if len(results) >= MAX_COMMANDS_PER_WINDOW:
            raise Throttled(_("That is too many commands at once. Wait ten seconds and try again."))
        result = action(change)
        rows.insert(
            Receipt(run=change.run, sender=sender, key=key, result=result, created_at=change.now)
        )
        return result
