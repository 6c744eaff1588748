"""A drill's results, in full, for staff and reports."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from exercises import charts
from exercises.registry import ReportPart
from exercises.tables.sheets import Cell
from exercises.tables.writer import OutSheet
from triage.engine import items
from triage.engine.findings import COLOURS
from triage.engine.protocol import DEPARTURES, verdict
from triage.models import Answer, Attempt, Drill
from triage.standing import (
    GIVEN_COLUMNS,
    Tally,
    Total,
    Totals,
    hidden_item,
    items_asked,
    label_of,
)

_MOST_MISSED = 8
_ANSWER_COLUMNS = (*GIVEN_COLUMNS, "attempt_id", "missed", "checks", "is_critical")


@dataclass(frozen=True)
class Sitter:
    """A trainee, or a team that answers as one."""

    tally: Tally
    team: str
    lapsed: int


class Results:
    def __init__(self, drill: Drill) -> None:
        self.drill = drill
        totals = Totals(drill)
        totals.add(row[: len(GIVEN_COLUMNS)] for row in self.answers if row.response is not None)
        standing = totals.standing(drill)
        self.standing = standing
        self.overall, self.teams, self.by_role_id = (
            standing.overall,
            standing.teams,
            standing.by_role_id,
        )

    @cached_property
    def _attempts(self) -> list[Attempt]:
        return list(self.drill.attempts.select_related("role", "person"))

    @cached_property
    def answers(self) -> list[Any]:
        """The closed ones, lapsed or not. Plain rows, since there can be tens of thousands."""
        closed = Answer.objects.filter(attempt__drill=self.drill, is_closed=True)
        counted = closed.exclude(item=hidden_item(self.drill))
        return list(counted.values_list(*_ANSWER_COLUMNS, named=True))

    @cached_property
    def _by_attempt(self) -> dict[int, list[Any]]:
        by_attempt = defaultdict(list)
        for answer in self.answers:
            by_attempt[answer.attempt_id].append(answer)
        return by_attempt

    @property
    def critical(self) -> int:
        return sum(each.is_critical for each in self.answers)

    @cached_property
    def trainees(self) -> list[Sitter]:
        asked = len(items_asked(self.drill))
        sitters = []
        for attempt in self._attempts:
            answers, total = self._by_attempt[attempt.pk], Total()
            for answer in answers:
                if answer.response is not None:
                    total.add(answer.response, answer.took_ms, answer.score)
            tally = total.tally(str(attempt.person or attempt.role), asked)
            sitters.append(Sitter(tally, str(attempt.role), len(answers) - tally.given))
        return sorted(sitters, key=lambda sitter: sitter.tally.rank)

    @cached_property
    def _pairs(self) -> Counter[tuple[str, str]]:
        """(key, tag given)."""
        pairs: Counter[tuple[str, str]] = Counter()
        for spread in self.standing.spreads:
            for tag, count in spread.tags:
                if spread.key and count:
                    pairs[spread.key, tag] += count
        return pairs

    @property
    def triage_percent(self) -> dict[str, float]:
        verdicts = Counter(verdict(*pair) for pair in self._pairs.elements())
        return {name: 100 * verdicts[name] / (verdicts.total() or 1) for name in ("over", "under")}

    @property
    def confusion(self) -> charts.HeatMap:
        names = [_(name) for name in COLOURS.values()]
        counts = {(_(COLOURS[key]), _(COLOURS[tag])): n for (key, tag), n in self._pairs.items()}
        return charts.heat_map(names, names, counts)

    def _step_name(self, step: str) -> str:
        return step if self.drill.is_procedure else _(DEPARTURES[step])

    @cached_property
    def missed(self) -> list[tuple[str, int]]:
        return Counter(
            self._step_name(step) for each in self.answers for step in each.missed
        ).most_common()

    @property
    def missed_chart(self) -> charts.Bars:
        return charts.bars([charts.Bar(name, count) for name, count in self.missed[:_MOST_MISSED]])

    def report_part(self) -> ReportPart:
        figures = [(_("Trainees"), str(len(self._attempts)))]
        percents = {_("Accuracy"): self.overall.accuracy_percent or 0}
        if not self.drill.is_procedure:
            percents[_("Over-triage")], percents[_("Under-triage")] = self.triage_percent.values()
        figures += [(name, f"{percent:.0f}%") for name, percent in percents.items()]
        missed = [(_("Most-missed steps"), self.missed_chart)] if self.missed else []
        return ReportPart(self.drill.title, figures, missed)

    def _answer_row(self, attempt: Attempt, answer: Any) -> list[Cell]:
        item, response = self.drill.items[answer.item], answer.response
        if isinstance(response, list):
            response = "; ".join(items.options_of(item)[at] for at in response)
        return [
            str(attempt.person or attempt.role), str(attempt.role), answer.item + 1,
            label_of(item), item.get("key"), response, answer.score,
            answer.took_ms and answer.took_ms / 1000,
            "; ".join(map(self._step_name, answer.missed)),
            "; ".join(_(items.CHECKS[name]) for name in answer.checks),
        ]  # fmt: skip

    def sheets(self) -> list[OutSheet]:
        figures = [
            _("Score (%)"),
            _("Accuracy (%)"),
            _("Answered"),
            _("Left unanswered"),
            _("Median time (s)"),
        ]

        def row(tally: Tally, lapsed: int) -> list[Cell]:
            seconds = tally.median_ms and tally.median_ms / 1000
            return [tally.score_percent, tally.accuracy_percent, tally.given, lapsed, seconds]

        lapsed: Counter[str] = Counter()
        for sitter in self.trainees:
            lapsed[sitter.team] += sitter.lapsed
        totals = [*zip(figures, row(self.overall, lapsed.total()), strict=True)]
        colours = [_(name) for name in COLOURS.values()]
        tagged = []
        if not self.drill.is_procedure:
            totals += zip(
                [_("Over-triage (%)"), _("Under-triage (%)")],
                self.triage_percent.values(),
                strict=True,
            )
            spreads = [
                (
                    spread.item + 1,
                    self.drill.items[spread.item]["reference"],
                    spread.label,
                    spread.key,
                    *dict(spread.tags).values(),
                )
                for spread in self.standing.spreads
            ]
            confusion: list[list[Cell]] = [
                [key, *(n for n, _shade in cells)] for key, cells in self.confusion.rows
            ]
            tagged = [
                OutSheet(_("Cases"), [_("Item"), _("ID"), _("Case"), _("Key"), *colours], spreads),
                OutSheet(_("Confusion matrix"), [_("Key, and tag given"), *colours], confusion),
            ]
        answer_headings = [
            _("Trainee"), _("Team"), _("Item"), _("Asked"), _("Key"), _("Answer"), _("Score"),
            _("Time (s)"), _("Missed"), _("Checks, in order"),
        ]  # fmt: skip
        answers = [
            self._answer_row(a, each) for a in self._attempts for each in self._by_attempt[a.pk]
        ]
        return [
            OutSheet(_("Summary"), [_("Figure"), _("Value")], totals),
            OutSheet(
                _("Teams"),
                [_("Team"), *figures],
                [[t.name, *row(t, lapsed[t.name])] for t in self.teams],
            ),
            OutSheet(
                _("Trainees"),
                [_("Trainee"), _("Team"), *figures],
                [[t.tally.name, t.team, *row(t.tally, t.lapsed)] for t in self.trainees],
            ),
            *tagged,
            OutSheet(_("Most missed"), [_("Step"), _("Times")], self.missed),
            OutSheet(_("Answers"), answer_headings, answers),
        ]
