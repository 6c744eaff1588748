"""Conditional injects. A trigger only gives one its time, and the clock then sends it."""

from collections.abc import Sequence

from coordination.messaging.actions.injects import set_state
from coordination.messaging.engine.conditions import ON_ANSWERS
from coordination.messaging.models import Inject
from exercises.actions.change import Change
from exercises.models import Event
from exercises.registry import signals


def _arm(change: Change, inject: Inject, delay_s: int) -> None:
    inject.offset_s = change.exercise_ms // 1000 + delay_s
    inject.save(update_fields=["offset_s"])
    change.append("inject.armed", {"title": inject.title})


def _hear_answer(change: Change, inject: Inject, answer: Event) -> None:
    if inject.trigger_role_id not in (None, answer.payload["role_id"]):
        return
    injects = change.run.design.injects.select_related("sent_event")
    asked = injects.filter(
        key=inject.trigger_subject, sent_event__seq=answer.payload["thread"]
    ).first()
    if (
        not (asked and asked.sent_event)
        or answer.payload["role_id"] not in asked.sent_event.payload["to_ids"]
    ):
        return
    taken_s = answer.exercise_ms // 1000 - asked.sent_event.exercise_ms // 1000
    is_in_time = not inject.wait_s or taken_s < inject.wait_s
    if inject.trigger == "answered" and inject.offset_s is not None:
        return  # an earlier answer has triggered it
    if is_in_time != (inject.trigger == "answered"):
        set_state(change, inject, Inject.State.LAPSED, "inject.lapsed")
    elif is_in_time:
        _arm(change, inject, 0)


def _is_reply(event: Event) -> bool:
    return event.type == "message.sent" and event.payload["thread"] != event.seq


def react(change: Change, events: Sequence[Event]) -> None:
    known = signals()
    heeded = {"inject.sent", *(t for s in known.values() for t in s.event_types)}
    events = [event for event in events if event.type in heeded or _is_reply(event)]
    if not events or change.run.has_ended:
        return
    waiting = Inject.objects.filter(design=change.run.design_id).exclude(trigger="")
    for inject in waiting.exclude(state__in=[Inject.State.SENT, Inject.State.LAPSED]):
        signal = known.get(inject.trigger)
        for event in events:
            if event.type == "message.sent" and inject.trigger in ON_ANSWERS:
                _hear_answer(change, inject, event)
            elif inject.offset_s is not None or inject.trigger == "answered":
                continue
            elif signal:
                if event.type in signal.event_types and signal.is_met(
                    event, inject.trigger_subject
                ):
                    _arm(change, inject, inject.wait_s)
            elif event.payload.get("inject") == inject.trigger_subject:
                _arm(change, inject, inject.wait_s)
