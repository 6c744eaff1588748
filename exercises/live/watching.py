"""Keeps the regions of one run fresh, for the sockets of one process that show them."""

import asyncio
import json
import logging
import time
from collections import defaultdict, deque
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from django.db import Error as DatabaseError
from django.db.models import QuerySet
from django.http import Http404

from exercises.live.drawing import Drawing, Subject
from exercises.live.subscriber import Subscriber
from exercises.live.threads import DatabaseThread, news_thread, staff_thread
from exercises.models import Event, Run
from exercises.queries.access import read_run
from exercises.queries.prepared import first_of, prepared

_logger = logging.getLogger(__name__)
_EVENTS_REMEMBERED = 500
_LONGEST_TURN_S = 0.03  # then what is drawn goes out, and news gets the thread
# After a drawing, its region rests this many times as long as it took. So a busy room's changes
# are drawn in batches, and no page takes more than its share of the processor.
_PLAYERS_REST, _STAFF_REST = 2, 25
_RETRY_S = 1.0
_Read = Callable[[int], Awaitable[None]]


@dataclass
class _Watch:
    """What one browser shows of a region."""

    seq: int
    drawing: Drawing | None = None  # None: as it came with the page
    is_behind: bool = False


@dataclass(eq=False)
class _Shown:
    """A region for one audience, and the sockets that show it."""

    subject: Subject
    watches: dict[Subscriber, _Watch] = field(default_factory=dict)
    drawing: Drawing | None = None
    wanted_seq: int = 0  # of the last event known to outdate it
    due_s: float | None = None
    rests_until_s: float = 0

    def is_outdated_by(self, event: Event) -> bool:
        subject = self.subject
        return subject.region.concerns(event, subject.viewer, subject.query)

    @property
    def is_current(self) -> bool:
        return self.drawing is not None and self.drawing.seq >= self.wanted_seq


@dataclass(frozen=True)
class _Drawn:
    shown: _Shown
    drawing: Drawing | None  # None if it could not be drawn
    taken_s: float


@prepared
def _last_seq(run_id: int) -> QuerySet[Run, int]:
    return Run.objects.filter(pk=run_id).values_list("last_seq", flat=True)


def _draw(run_id: int, due: Sequence[_Shown]) -> tuple[list[_Drawn], int]:
    """As many as fit into one turn, and the last event that any of them can reflect."""
    run = read_run(run_id)
    memory: dict[Any, Any] = {}
    drawn = []
    turn_ends_s = time.monotonic() + _LONGEST_TURN_S
    for shown in due:
        began_s = time.thread_time()
        drawing = None
        try:
            if run:
                viewer = replace(shown.subject.viewer, run=run, memory=memory)
                drawing = replace(shown.subject, viewer=viewer).draw(shown.drawing)
        except Http404:  # what it showed is gone, or never was
            pass
        except DatabaseError:
            raise
        except Exception:
            _logger.exception("The region %s could not be drawn", shown.subject.region.name)
        drawn.append(_Drawn(shown, drawing, time.thread_time() - began_s))
        if time.monotonic() > turn_ends_s:
            break
    return drawn, first_of(_last_seq(run_id)) or 0


def _send(regions: Iterable[_Shown], only_to: Subscriber | None = None) -> None:
    """One frame for each socket, with every region that it does not yet show as drawn."""
    updates: dict[Subscriber, list[str]] = defaultdict(list)
    for shown in regions:
        drawing = shown.drawing
        assert drawing is not None
        texts: dict[int, str | None] = {}  # by what a browser shows; most show the same
        watches = {only_to: shown.watches[only_to]} if only_to else shown.watches
        for subscriber, watch in watches.items():
            if drawing.seq < watch.seq or (drawing.seq == watch.seq and _is_settled(shown, watch)):
                continue
            if id(watch.drawing) not in texts:
                texts[id(watch.drawing)] = _update(shown.subject.key, drawing, watch.drawing)
            if text := texts[id(watch.drawing)]:
                updates[subscriber].append(text)
            watch.seq, watch.drawing, watch.is_behind = drawing.seq, drawing, False
    for subscriber, parts in updates.items():
        subscriber.send(f'{{"type": "regions", "regions": {{{", ".join(parts)}}}}}')


def _is_settled(shown: _Shown, watch: _Watch) -> bool:
    return not watch.is_behind and not shown.subject.region.every_s


def _update(key: str, drawing: Drawing, before: Drawing | None) -> str | None:
    if drawing.looks_like(before):
        return None
    return f"{json.dumps(key)}: {drawing.update_from(before)}"


class Lane:
    """Draws what is due, in turn."""

    def __init__(
        self, run_id: int, thread: DatabaseThread, rest_factor: int, read_up_to: _Read
    ) -> None:
        self._run_id = run_id
        self._read_up_to = read_up_to
        self._draw = thread(_draw)
        self._rest_factor = rest_factor
        self._due: set[_Shown] = set()
        self._changed = asyncio.Event()

    def ask_for(self, shown: _Shown, after_s: float = 0) -> None:
        due_s = max(time.monotonic() + after_s, shown.rests_until_s)
        if shown.due_s is None or due_s < shown.due_s:
            shown.due_s = due_s
            self._due.add(shown)
            self._changed.set()

    def forget(self, shown: _Shown) -> None:
        self._due.discard(shown)

    async def take_turn(self) -> None:
        due = await self._wait_for_due()
        try:
            results, last_seq = await self._draw(self._run_id, due)
            # Events go first: one of them may take away a seat.
            await self._read_up_to(last_seq)
        except DatabaseError:
            await asyncio.sleep(_RETRY_S)
            raise
        for result in results:
            self._note(result)
        _send(result.shown for result in results if result.drawing)

    async def _wait_for_due(self) -> list[_Shown]:
        while True:
            self._changed.clear()
            now_s = time.monotonic()
            waiting = sorted(self._due, key=lambda shown: shown.due_s or 0)
            if due := [shown for shown in waiting if (shown.due_s or 0) <= now_s]:
                return due
            wait_s = (waiting[0].due_s or 0) - now_s if waiting else None
            with suppress(TimeoutError):
                async with asyncio.timeout(wait_s):
                    await self._changed.wait()

    def _note(self, result: _Drawn) -> None:
        shown, region = result.shown, result.shown.subject.region
        rest_s = max(region.rest_s, self._rest_factor * result.taken_s)
        shown.rests_until_s = time.monotonic() + rest_s
        shown.due_s = None
        self.forget(shown)
        shown.drawing = result.drawing
        if result.drawing is None or not shown.watches:
            return
        if not shown.is_current:  # an event came while it was being drawn
            self.ask_for(shown)
        elif result.drawing.is_moving:
            self.ask_for(shown, region.every_s)


class Watched:
    def __init__(self, run_id: int, seq: int, read_up_to: _Read) -> None:
        self._seq = seq
        self._recent: deque[Event] = deque(maxlen=_EVENTS_REMEMBERED)
        self._by_name: dict[str, dict[object, _Shown]] = defaultdict(dict)
        self._by_subscriber: dict[Subscriber, dict[str, _Shown]] = {}
        # Apart, so that a heavy report never keeps a player waiting.
        self._players = Lane(run_id, news_thread, _PLAYERS_REST, read_up_to)
        self._staff = Lane(run_id, staff_thread, _STAFF_REST, read_up_to)
        self.lanes = [self._players, self._staff]

    def _lane(self, shown: _Shown) -> Lane:
        return self._staff if shown.subject.viewer.audiences.sees_all else self._players

    def hear(self, events: Sequence[Event]) -> None:
        """However many events there are, each region that they outdate is drawn once."""
        if not events:
            return
        self._recent.extend(events)
        self._seq = events[-1].seq
        for same_region in self._by_name.values():
            region = next(iter(same_region.values())).subject.region
            newest_first = [each for each in reversed(events) if region.is_outdated_by(each.type)]
            if not newest_first:
                continue
            for shown in same_region.values():
                for event in newest_first:
                    if shown.is_outdated_by(event):
                        self._outdate(shown, event.seq)
                        break

    def _outdate(self, shown: _Shown, seq: int) -> None:
        shown.wanted_seq = max(shown.wanted_seq, seq)
        if not shown.is_current:
            self._lane(shown).ask_for(shown)

    def events_after(self, seq: int) -> list[Event] | None:
        """Newest first, or None if they are not all remembered."""
        missed_count = max(0, self._seq - seq)
        if missed_count > len(self._recent):
            return None
        return list(islice(reversed(self._recent), missed_count))

    def _missed_seq(self, shown: _Shown, since_seq: int) -> int | None:
        """The last event after `since_seq` that outdates it, or that may have done."""
        missed = self.events_after(since_seq)
        if missed is None:
            # A drawing that is current will do for all who were long away.
            return shown.wanted_seq if shown.drawing else self._seq
        for event in missed:
            if shown.subject.region.is_outdated_by(event.type) and shown.is_outdated_by(event):
                return event.seq
        return None

    def keys_of(self, subscriber: Subscriber) -> set[str]:
        return set(self._by_subscriber.get(subscriber, ()))

    def keys_sent_to(self, subscriber: Subscriber) -> set[str]:
        """Regions that came inside others, so that it is known to be allowed them."""
        keys = set()
        for shown in self._by_subscriber.get(subscriber, {}).values():
            if drawing := shown.watches[subscriber].drawing:
                keys.update(drawing.inner_keys)
        return keys

    def add(self, subscriber: Subscriber, wanted: Iterable[tuple[Subject, int]]) -> None:
        """Each comes with the last event that the browser's copy reflects."""
        ready = []
        for subject, seq in wanted:
            same_region = self._by_name[subject.region.name]
            shown = same_region.setdefault((subject.key, subject.viewer.identity), _Shown(subject))
            self._by_subscriber.setdefault(subscriber, {})[subject.key] = shown
            missed_seq = self._missed_seq(shown, seq)
            shown.watches[subscriber] = _Watch(seq, is_behind=missed_seq is not None)
            if subject.region.every_s:
                self._lane(shown).ask_for(shown)
            elif missed_seq is not None:
                self._outdate(shown, missed_seq)
                if shown.is_current:
                    ready.append(shown)
        _send(ready, only_to=subscriber)

    def drop(self, subscriber: Subscriber, keys: Iterable[str]) -> None:
        own = self._by_subscriber.get(subscriber, {})
        for key in keys:
            shown = own.pop(key)
            del shown.watches[subscriber]
            if not shown.watches:
                self._remove(shown)
        if not own:
            self._by_subscriber.pop(subscriber, None)

    def _remove(self, shown: _Shown) -> None:
        subject = shown.subject
        self._lane(shown).forget(shown)
        same_region = self._by_name[subject.region.name]
        del same_region[subject.key, subject.viewer.identity]
        if not same_region:
            del self._by_name[subject.region.name]
