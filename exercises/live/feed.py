"""One reader of the log for each run in each process, fanning out to its sockets in memory."""

import asyncio
import logging
from collections import Counter, defaultdict
from collections.abc import Awaitable, Callable, Collection
from contextlib import suppress
from contextvars import Context
from datetime import datetime

from django.contrib.sessions.models import Session
from django.db import OperationalError
from django.db.models import QuerySet
from django.utils import timezone

from exercises.actions.people import mark_seen
from exercises.audience import decode, person_key
from exercises.live import wakeups
from exercises.live.delay import delay
from exercises.live.frames import Frame, frame_of, heartbeat
from exercises.live.subscriber import CLOSE_RECHECK, Subscriber
from exercises.live.threads import connecting_thread, news_thread, review_thread
from exercises.live.watching import Watched
from exercises.models import Event, Run, User
from exercises.queries.access import is_staff_of
from exercises.queries.prepared import prepared

_logger = logging.getLogger(__name__)
_HEARTBEAT_S = 5.0
_POLL_S = 1.0  # the longest that a lost wake-up delays an event
_BATCH = 200
_MOST_REMEMBERED = 2000
_BEATS_AT_ONCE = 50
_STAFF = "staff"  # beside the audience keys, for those who see everything
_Made = dict[tuple[int, int | None], Frame]  # by sequence number and role


@prepared
def _events_after(run_id: int, seq: int) -> QuerySet[Event]:
    return Event.objects.filter(run=run_id, seq__gt=seq)[:_BATCH]


@news_thread
def _read_news(
    run_id: int, after_seq: int, role_ids: Collection[int]
) -> tuple[list[Event], list[Frame]]:
    events = _events_after(run_id, after_seq)
    return events, [frame_of(event, role_ids) for event in events]


@connecting_thread
def _read_missed(subscriber: Subscriber, until_seq: int, made: _Made) -> list[Frame]:
    """After an outage a role's holders have all missed the same, so each frame is made once."""
    role_id = subscriber.role_id
    events = subscriber.viewer.events().filter(seq__gt=subscriber.seq, seq__lte=until_seq)
    seqs = list(events.values_list("seq", flat=True)[:_BATCH])
    if len(made) > _MOST_REMEMBERED:
        made.clear()
    if wanted := [seq for seq in seqs if (seq, role_id) not in made]:
        for event in events.filter(seq__in=wanted):
            made[event.seq, role_id] = frame_of(event, [role_id] if role_id else [])
    return [made[seq, role_id] for seq in seqs if (seq, role_id) in made]


@prepared
def _unexpired(session_keys: list[str], now: datetime) -> QuerySet[Session, str]:
    sessions = Session.objects.filter(pk__in=session_keys, expire_date__gt=now)
    return sessions.values_list("pk", flat=True)


@review_thread
def _review(run_id: int, subscribers: list[Subscriber]) -> list[Subscriber]:
    """Note who is here, and return those whose right to be here ended outside the run's log."""
    run = Run.objects.filter(pk=run_id).first()
    if run is None:
        return subscribers
    mark_seen([each.viewer.person.pk for each in subscribers if each.viewer.person])
    session_keys = set(_unexpired([each.session_key for each in subscribers], timezone.now()))
    user_ids = [each.viewer.user.pk for each in subscribers if each.viewer.user]
    users = User.objects.filter(is_active=True).in_bulk(user_ids)

    def has_lapsed(subscriber: Subscriber) -> bool:
        viewer = subscriber.viewer
        if subscriber.session_key not in session_keys:
            return True
        if viewer.user is None:
            return False
        user = users.get(viewer.user.pk)
        if user is None or user.password != viewer.user.password:
            return True
        return viewer.is_staff and not is_staff_of(user, run)

    return [each for each in subscribers if has_lapsed(each)]


class _Feed:
    def __init__(self, run_id: int, seq: int) -> None:
        self.run_id = run_id
        self.seq = seq
        self.subscribers: set[Subscriber] = set()
        self.made: _Made = {}
        self.woken = asyncio.Event()
        self.watched = Watched(run_id, seq, self._read_up_to)
        # Subscribers by audience key, so that a letter to one role is not put to every socket.
        self._by_key: dict[str, set[Subscriber]] = defaultdict(set)
        self._role_counts: Counter[int] = Counter()
        self._reading = asyncio.Lock()
        self._has_told_of_delay = False
        steps = [self._pass_on_news, self._beat, *(lane.take_turn for lane in self.watched.lanes)]
        # Contexts of their own, or they would inherit that of the socket that came first.
        self.tasks = [asyncio.create_task(self._repeat(step), context=Context()) for step in steps]

    def add(self, subscriber: Subscriber) -> None:
        self.subscribers.add(subscriber)
        for key in _keys_of(subscriber):
            self._by_key[key].add(subscriber)
        if subscriber.role_id:
            self._role_counts[subscriber.role_id] += 1

    def remove(self, subscriber: Subscriber) -> None:
        self.subscribers.remove(subscriber)
        self.watched.drop(subscriber, self.watched.keys_of(subscriber))
        for key in _keys_of(subscriber):
            self._by_key[key].discard(subscriber)
        if subscriber.role_id:
            self._role_counts[subscriber.role_id] -= 1

    async def _repeat(self, step: Callable[[], Awaitable[None]]) -> None:
        while True:
            try:
                await step()
            except OperationalError as error:  # clients notice the missing heartbeat
                _logger.warning("The feed of run %s waits for the database: %s", self.run_id, error)
            except Exception:
                _logger.exception("The feed of run %s failed, and will try again", self.run_id)

    async def _pass_on_news(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(_POLL_S):
                await self.woken.wait()
        self.woken.clear()
        while await self._pass_on_batch():
            pass
        if bool(delay.seconds) != self._has_told_of_delay:
            self._has_told_of_delay = bool(delay.seconds)
            for subscriber in self._by_key[_STAFF]:
                subscriber.send(heartbeat(is_for_staff=True))

    async def _read_up_to(self, seq: int) -> None:
        while self.seq < seq and await self._pass_on_batch():
            pass

    async def _pass_on_batch(self) -> bool:
        """Whether there may be more."""
        async with self._reading:
            role_ids = set(+self._role_counts)
            events, frames = await _read_news(self.run_id, self.seq, role_ids)
            if not events:
                return False
            if not set(+self._role_counts) <= role_ids:  # a role came while these were rendered
                return True
            for frame in frames:
                self._fan_out(frame)
            self.seq = frames[-1].seq
            self.watched.hear(events)
            delay.note((timezone.now() - events[0].wall_at).total_seconds())
            return len(frames) == _BATCH

    def _fan_out(self, frame: Frame) -> None:
        keys = [_STAFF, *decode(frame.audience)]
        if frame.person_id is not None:
            keys.append(person_key(frame.person_id))
        for subscriber in set().union(*(self._by_key.get(key, ()) for key in keys)):
            if subscriber.backlog is None:
                subscriber.deliver(frame)
            else:
                subscriber.backlog.append(frame)

    async def _beat(self) -> None:
        await asyncio.sleep(_HEARTBEAT_S)
        for subscriber in await _review(self.run_id, list(self.subscribers)):
            subscriber.close(CLOSE_RECHECK)
        for number, subscriber in enumerate(list(self.subscribers)):
            if number % _BEATS_AT_ONCE == 0:
                await asyncio.sleep(0.01)  # news goes first
                text = heartbeat()
            subscriber.send(heartbeat(is_for_staff=True) if subscriber.viewer.is_staff else text)


def _keys_of(subscriber: Subscriber) -> frozenset[str]:
    audiences = subscriber.viewer.audiences
    return frozenset([_STAFF]) if audiences.sees_all else audiences.keys


class Hub:
    """The feeds of one process."""

    def __init__(self) -> None:
        self._feeds: dict[int, _Feed] = {}
        self._listening: asyncio.Task[None] | None = None

    async def subscribe(self, subscriber: Subscriber) -> None:
        """Send what was missed, then go live, with no gap and no repeat in between."""
        if self._listening is None:
            self._listening = asyncio.create_task(wakeups.listen(self._wake), context=Context())
        run = subscriber.viewer.run
        if run.pk not in self._feeds:
            self._feeds[run.pk] = _Feed(run.pk, run.last_seq)
        feed = self._feeds[run.pk]
        feed.add(subscriber)
        if run.last_seq > feed.seq or len(feed.subscribers) == 1:
            feed.woken.set()

        live_from_seq = feed.seq
        missed = feed.watched.events_after(subscriber.seq)
        audiences = subscriber.viewer.audiences
        if missed is not None and not any(audiences.admits(event.audience) for event in missed):
            live_from_seq = 0  # as for most pages, which connect a moment after they were drawn
        while subscriber.seq < live_from_seq and not subscriber.is_closed:
            frames = await _read_missed(subscriber, live_from_seq, feed.made)
            for frame in frames:
                subscriber.deliver(frame)
            if len(frames) < _BATCH:
                break
            await subscriber.all_sent()
        for frame in subscriber.backlog or ():
            subscriber.deliver(frame)
        subscriber.backlog = None

    def watched_by(self, subscriber: Subscriber) -> Watched:
        return self._feeds[subscriber.viewer.run.pk].watched

    def unsubscribe(self, subscriber: Subscriber) -> None:
        run_id = subscriber.viewer.run.pk
        feed = self._feeds.get(run_id)
        if feed and subscriber in feed.subscribers:
            feed.remove(subscriber)
            if not feed.subscribers:
                for task in self._feeds.pop(run_id).tasks:
                    task.cancel()

    def _wake(self, run_id: int) -> None:
        if feed := self._feeds.get(run_id):
            feed.woken.set()
