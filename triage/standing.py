"""How the room is doing in a drill: running totals, which take in each answer once.

Trainees see these after every answer, so they must cost the same in a class of any size.
"""

import threading
from bisect import insort
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from exercises import charts
from exercises.engine.text import shorten
from exercises.models import Event, Run
from exercises.queries.prepared import prepared
from triage.engine.findings import COLOURS
from triage.models import Answer, Attempt, Drill

_LABEL_CHARS = 70
_MOST_AT_ONCE = 500
# Id, role id, item, response, milliseconds taken and score.
_Given = tuple[int, int, int, Any, int, float]
GIVEN_COLUMNS = ("pk", "attempt__role", "item", "response", "took_ms", "score")


@dataclass(frozen=True)
class Tally:
    """Of a trainee, a team or everyone."""

    name: str
    asked: int  # how many it has to answer in all
    given: int
    correct: int
    marks: float
    median_ms: float | None

    @property
    def progress_percent(self) -> float:
        return 100 * self.given / (self.asked or 1)

    @property
    def accuracy_percent(self) -> float | None:
        return 100 * self.marks / self.given if self.given else None

    @property
    def score_percent(self) -> float:
        return 100 * self.marks / (self.asked or 1)

    @property
    def rank(self) -> tuple[float, bool, float]:
        """The best sorts first."""
        return -round(self.score_percent, 9), not self.given, self.median_ms or 0


@dataclass
class Total:
    """Given answers, added one at a time."""

    times_ms: list[int] = field(default_factory=list)  # in order
    correct: int = 0
    marks: float = 0
    tags: Counter[str] = field(default_factory=Counter)

    def add(self, response: Any, took_ms: int | None, score: float) -> None:
        insort(self.times_ms, took_ms or 0)
        self.correct += score == 1
        self.marks += score
        if isinstance(response, str):
            self.tags[response] += 1

    def tally(self, name: str, asked: int) -> Tally:
        count = len(self.times_ms)
        median_ms = None
        if count:
            median_ms = (self.times_ms[(count - 1) // 2] + self.times_ms[count // 2]) / 2
        return Tally(name, asked, count, self.correct, self.marks, median_ms)


@dataclass(frozen=True)
class Spread:
    """How one item was answered."""

    item: int
    label: str
    key: str | None
    given: int
    right: int
    tags: tuple[tuple[str, int], ...]

    @property
    def number(self) -> int:
        return self.item + 1

    @property
    def chart(self) -> Any:
        return charts.shares({_(COLOURS[tag]): count for tag, count in self.tags})


@dataclass(frozen=True)
class Standing:
    overall: Tally
    by_role_id: dict[int, Tally]
    spreads: list[Spread]

    @property
    def teams(self) -> list[Tally]:
        return sorted(self.by_role_id.values(), key=lambda tally: tally.rank)


def label_of(item: dict[str, Any]) -> str:
    return shorten(item.get("description") or item.get("prompt", ""), _LABEL_CHARS)


def hidden_item(drill: Drill) -> int:
    """What a led room is still answering counts only once revealed: a score would tell the key."""
    is_answering = drill.is_led and not drill.is_revealed and drill.state == Drill.State.OPEN
    return drill.position if is_answering else -1


def items_asked(drill: Drill) -> list[Any]:
    is_cut_short = drill.is_led and drill.state == Drill.State.CLOSED
    return list(drill.items[: drill.position + 1] if is_cut_short else drill.items)


@prepared
def _attempts_after(drill_id: int, attempt_id: int) -> QuerySet[Attempt, tuple[int, int, Any]]:
    attempts = Attempt.objects.filter(drill=drill_id, pk__gt=attempt_id)
    return attempts.values_list("pk", "role", "role__name")


@prepared
def _answered_after(run_id: int, seq: int) -> QuerySet[Event, Any]:
    answered = Event.objects.filter(run=run_id, type="triage.answered", seq__gt=seq)
    return answered.values_list("payload", flat=True)[: _MOST_AT_ONCE + 1]


@prepared
def _given_among(drill_id: int, answer_ids: list[int]) -> QuerySet[Answer, _Given]:
    answers = Answer.objects.filter(pk__in=answer_ids, attempt__drill=drill_id)
    return answers.values_list(*GIVEN_COLUMNS)


class Totals:
    def __init__(self, drill: Drill) -> None:
        self._hidden_item = hidden_item(drill)
        self._counted_ids: set[int] = set()
        self._last_attempt_id = 0
        self._team_sizes: Counter[tuple[int, str]] = Counter()  # by role id and name
        self._labels = [label_of(item) for item in drill.items]
        self._overall = Total()
        self._by_role_id: dict[int, Total] = {}
        self._by_item: dict[int, Total] = {}

    def add_all(self, drill: Drill) -> None:
        given = Answer.objects.filter(attempt__drill=drill, took_ms__isnull=False)
        self.add(given.values_list(*GIVEN_COLUMNS))

    def add(self, answers: Iterable[_Given]) -> None:
        for answer_id, role_id, item, response, took_ms, score in answers:
            if answer_id in self._counted_ids or item == self._hidden_item:
                continue
            self._counted_ids.add(answer_id)
            team = self._by_role_id.setdefault(role_id, Total())
            for total in (self._overall, team, self._by_item.setdefault(item, Total())):
                total.add(response, took_ms, score)

    def standing(self, drill: Drill) -> Standing:
        items = items_asked(drill)
        for attempt_id, role_id, name in _attempts_after(drill.pk, self._last_attempt_id):
            self._last_attempt_id = attempt_id
            self._team_sizes[role_id, name] += 1
        by_role_id = {}
        for (role_id, name), size in sorted(self._team_sizes.items()):
            total = self._by_role_id.get(role_id, Total())
            by_role_id[role_id] = total.tally(name, len(items) * size)
        overall = self._overall.tally("", len(items) * self._team_sizes.total())
        spreads = [self._spread(number, item) for number, item in enumerate(items)]
        return Standing(overall, by_role_id, spreads)

    def _spread(self, number: int, item: dict[str, Any]) -> Spread:
        total = self._by_item.get(number, Total())
        tags = tuple((tag, total.tags[tag]) for tag in COLOURS)
        given = len(total.times_ms)
        return Spread(number, self._labels[number], item.get("key"), given, total.correct, tags)


class _Kept:
    """One process's totals for a drill. The run's log says which answers it has yet to add."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._seq = 0
        self._totals: Totals | None = None
        self._standing: Standing | None = None

    def standing(self, run: Run, drill: Drill) -> Standing:
        with self._lock:
            if self._standing is None or run.last_seq > self._seq:
                self._standing = self._brought_up_to_date(run, drill).standing(drill)
                self._seq = run.last_seq
            return self._standing

    def _brought_up_to_date(self, run: Run, drill: Drill) -> Totals:
        if self._totals is not None:
            news = _answered_after(run.pk, self._seq)
            if len(news) <= _MOST_AT_ONCE and all("answer" in payload for payload in news):
                if answer_ids := [payload["answer"] for payload in news]:
                    self._totals.add(_given_among(drill.pk, answer_ids))
                return self._totals
        totals = Totals(drill)
        totals.add_all(drill)
        self._totals = totals
        return totals


@lru_cache(maxsize=16)
def _kept(*identity: object) -> _Kept:
    return _Kept()


def standing_of(run: Run, drill: Drill) -> Standing:
    """`run` must have been read before `drill`. Its token tells apart runs that reuse an id."""
    stage = (drill.state, drill.position, drill.is_revealed)
    return _kept(run.join_token, drill.pk, stage).standing(run, drill)
