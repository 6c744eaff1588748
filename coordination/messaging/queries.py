"""Mail and injects, as a given viewer may see them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, F, Q, QuerySet
from django.http import Http404

from coordination.messaging.models import Delivery, Inject, Message
from coordination.messaging.rows import Summary
from exercises.live.regions import once_for_each
from exercises.models import Design, Event, Role, Run
from exercises.queries.access import Viewer
from exercises.queries.prepared import first_of, prepared
from exercises.registry import Prompt

PAGE_SIZE = 50
_MOST_UNREAD = 150
_NO_LIMIT = 2**62
_Listed = tuple[int, int, Any, str]  # a message's sequence number, time, payload and audience
_LISTED = ("event__seq", "event__exercise_ms", "event__payload", "event__audience")


@dataclass(frozen=True)
class Folder:
    summaries: list[Summary]  # newest first
    older_than: int | None  # the sequence number that the next page starts below


@dataclass(frozen=True)
class Conversation:
    """A message that a role has open, with what the role knows of its thread."""

    role: Role
    opened: Event
    events: list[Event]

    @property
    def is_own(self) -> bool:
        return bool(self.opened.payload["role_id"] == self.role.pk)

    @property
    def reply_to_ids(self) -> list[int]:
        mail = self.opened.payload
        return list(mail["to_ids"]) if self.is_own else [mail["role_id"]]

    @property
    def answered(self) -> Event:
        """Adding to one's own reply still answers the writer, who need not be a contact."""
        received = [
            event
            for event in self.events
            if event.seq <= self.opened.seq and event.payload["role_id"] != self.role.pk
        ]
        if self.is_own and received and self.reply_to_ids == [received[-1].payload["role_id"]]:
            return received[-1]
        return self.opened

    @property
    def speaker(self) -> str:
        """Whom the Environment Agent spoke as, in the message being answered."""
        mail = self.answered.payload
        return str(mail["from"]) if mail["from"] != mail["role"] else ""


@prepared
def _messages_at(run_id: int, seq: int) -> QuerySet[Message]:
    return Message.objects.filter(event__run=run_id, event__seq=seq).select_related("event")


def message(viewer: Viewer, seq: int) -> Message:
    found = first_of(_messages_at(viewer.run.pk, seq))
    if found is None or not viewer.audiences.admits(found.event.audience):
        raise Http404
    return found


@prepared
def _thread(thread_seq: int, run_id: int) -> QuerySet[Message]:
    # The run is compared as a sum, or SQLite would choose its index and walk the whole log.
    messages = Message.objects.alias(run_id=F("event__run") + 0).select_related("event")
    return messages.filter(thread_seq=thread_seq, run_id=run_id).order_by("pk")


@once_for_each
def conversation(viewer: Viewer, seq: int) -> Conversation:
    opened = message(viewer, seq)
    thread = [each.event for each in _thread(opened.thread_seq, viewer.run.pk)]
    events = [event for event in thread if viewer.audiences.admits(event.audience)]
    return Conversation(viewer.own_role, opened.event, events)


@prepared
def _sent(role_id: int, last_id: int) -> QuerySet[Message, _Listed]:
    messages = Message.objects.filter(sender=role_id, pk__lte=last_id).order_by("-pk")
    return messages.values_list(*_LISTED)[: PAGE_SIZE + 1]


@prepared
def _received(role_id: int, last_id: int) -> QuerySet[Delivery, _Listed]:
    deliveries = Delivery.objects.filter(role=role_id, message_id__lte=last_id)
    columns = [f"message__{name}" for name in _LISTED]
    return deliveries.order_by("-message_id").values_list(*columns)[: PAGE_SIZE + 1]


def folder(viewer: Viewer, *, is_sent: bool, before_seq: int | None) -> Folder:
    """Found by one index, so that a long run's inbox is as quick as a short one's."""
    last_id = _NO_LIMIT
    if before_seq:
        earlier = viewer.run.events.filter(seq__lt=before_seq)
        last_id = earlier.values_list("pk", flat=True).last() or 0
    listed = (_sent if is_sent else _received)(viewer.own_role.pk, last_id)
    summaries = [
        Summary.of(seq, exercise_ms, payload, is_sent)
        for seq, exercise_ms, payload, audience in listed
        if viewer.audiences.admits(audience)
    ]
    has_more = len(summaries) > PAGE_SIZE
    return Folder(summaries[:PAGE_SIZE], summaries[PAGE_SIZE - 1].seq if has_more else None)


@prepared
def _newest_unread(role_id: int) -> QuerySet[Delivery, int]:
    unread = Delivery.objects.filter(role=role_id, is_read=False).order_by("-message_id")
    return unread.values_list("message__event__seq", flat=True)[:_MOST_UNREAD]


@once_for_each
def unread_seqs(viewer: Viewer) -> list[int]:
    """The newest, enough for a badge that stops at 99."""
    return _newest_unread(viewer.own_role.pk)


def unread_among(viewer: Viewer, seqs: Collection[int]) -> set[int]:
    newest = unread_seqs(viewer)
    unread = set(newest).intersection(seqs)
    if len(newest) == _MOST_UNREAD and (older := [seq for seq in seqs if seq < newest[-1]]):
        deliveries = unread_deliveries(viewer.run.pk, viewer.own_role.pk, older)
        unread.update(delivery.message.event.seq for delivery in deliveries)
    return unread


@prepared
def unread_deliveries(run_id: int, role_id: int, seqs: list[int]) -> QuerySet[Delivery]:
    events = Event.objects.filter(run=run_id, seq__in=seqs).order_by().values("pk")
    unread = Delivery.objects.filter(role=role_id, is_read=False, message__in=events)
    return unread.select_related("message__event").order_by("message_id")


def unread_by_role_id(roles: Sequence[Role]) -> dict[int, int]:
    unread = Delivery.objects.filter(role__in=roles, is_read=False)
    return dict(unread.values_list("role").annotate(Count("pk")))


def mailed_files(viewer: Viewer) -> Q:
    visible = Message.objects.filter(viewer.audiences.condition("event"), event__run=viewer.run)
    return Q(pk__in=visible.values("files"))


def inject_files(design: Design) -> Q:
    return Q(pk__in=design.injects.order_by().values("files"))


def injects_of(design: Design) -> QuerySet[Inject]:
    """For staff alone: these hold the future and the expected actions."""
    return design.injects.select_related("sent_event", "trigger_role").prefetch_related(
        "recipients", "files"
    )


def upcoming_injects(design: Design) -> QuerySet[Inject]:
    return injects_of(design).filter(state__in=[Inject.State.PENDING, Inject.State.HELD])


def public_news(run: Run, limit: int) -> list[Event]:
    sent = run.events.filter(type="inject.sent", payload__is_public=True)
    return list(sent.order_by("-seq")[:limit])


def prompts_of(design: Design) -> list[Prompt]:
    everyone = list(design.player_roles())
    return [
        Prompt(
            inject.key,
            inject.title,
            inject.expected_action,
            everyone if inject.reaches_everyone else list(inject.recipients.all()),
            inject.sent_event,
        )
        for inject in injects_of(design).exclude(state=Inject.State.SKIPPED)
    ]
