"""The event log as lines that people read."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Q

from exercises.audience import Audiences, role_key
from exercises.models import Event, Role
from exercises.queries.access import Viewer
from exercises.registry import Line, Topic, activities


@dataclass(frozen=True)
class Entry:
    event: Event
    topic: Topic
    line: Line


def topics() -> list[Topic]:
    return [topic for activity in activities() for topic in activity.log.topics]


def timeline(
    viewer: Viewer,
    *,
    limit: int,
    among: list[Topic] | None = None,
    role: Role | None = None,
    words: str = "",
    before_seq: int | None = None,
    until_ms: int | None = None,
) -> list[Entry]:
    """The newest matching events first."""
    topic_of = {type_: topic for topic in among or topics() for type_ in topic.lines}
    events = viewer.events().filter(type__in=topic_of)
    if role:
        addressed = Audiences(frozenset([role_key(role.pk)])).condition()
        events = events.filter(addressed | Q(actor_role=role))
    for word in words.casefold().split():
        events = events.filter(search_text__contains=word)
    if before_seq:
        events = events.filter(seq__lt=before_seq)
    if until_ms is not None:
        events = events.filter(exercise_ms__lte=until_ms)
    return entries_of(events.order_by("-seq")[:limit])


def entries_of(events: Iterable[Event]) -> list[Entry]:
    topic_of = {type_: topic for topic in topics() for type_ in topic.lines}
    return [
        Entry(event, topic, topic.lines[event.type](event))
        for event in events
        if (topic := topic_of.get(event.type))
    ]


def highlights(viewer: Viewer, limit: int) -> list[Entry]:
    return timeline(viewer, limit=limit, among=[one for one in topics() if not one.is_routine])
