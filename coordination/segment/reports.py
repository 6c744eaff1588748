"""Plans and debriefs, as charts, tables and sheets."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from coordination.segment.engine import indicators
from coordination.segment.engine.game import State
from coordination.segment.engine.plan import Plan
from coordination.segment.engine.players import MODES
from coordination.segment.engine.scenario import (
    COLOURS,
    FIRST_HOSPITAL,
    STAGES,
    Scenario,
    table_name,
)
from coordination.segment.models import Game
from coordination.segment.queries import games_of
from exercises import charts
from exercises.tables.sheets import Cell
from exercises.tables.writer import OutSheet


def plan_charts(scenario: Scenario, plan: Plan) -> list[tuple[str, charts.Columns]]:
    periods = range(1, plan.steps[-1].period + 1)
    starts = Counter((s.table, scenario.groups[s.group].colour, s.period) for s in plan.steps)

    def chart(table: int) -> charts.Columns:
        series = {
            _(name): [starts[table, colour, t] for t in periods] for colour, name in COLOURS.items()
        }
        return charts.columns([str(period) for period in periods], series)

    return [(table_name(table), chart(table)) for table in scenario.tables]


def plan_sheets(scenario: Scenario, plan: Plan) -> list[OutSheet]:
    periods, groups = range(1, plan.steps[-1].period + 1), range(len(scenario.groups))
    names = [scenario.group_name(group) for group in groups]
    starts = Counter((step.table, step.period, step.group) for step in plan.steps)
    figures: list[list[Cell]] = [
        [_("Deaths"), plan.deaths],
        [_("Traumas"), plan.traumas],
        [_("Weighted sum"), plan.objective],
        [_("Proven optimal"), _("Yes") if plan.is_optimal else _("No")],
        [_("Made in period"), plan.made_in],
    ]
    transfers = [
        (period, table_name(table), names[group], count)
        for (period, table, group), count in sorted(Counter(plan.transfers).items())
    ]
    table_sheets = []
    for table in scenario.tables:
        rows = [[period, *(starts[table, period, group] for group in groups)] for period in periods]
        table_sheets.append(OutSheet(table_name(table), [_("Period"), *names], rows))
    return [
        OutSheet(_("Plan"), [_("Figure"), _("Value")], figures),
        *table_sheets,
        OutSheet(
            _("Hospital choices"),
            [_("Period"), _("Hospital"), _("Patients"), _("Number")],
            transfers,
        ),
    ]


@dataclass(frozen=True)
class Column:
    """One playing of the deal."""

    label: str
    note: str
    scenario: Scenario
    state: State

    @cached_property
    def figures(self) -> dict[str, float | None]:
        deaths, traumas = indicators.losses(self.scenario, self.state)
        figures: dict[str, float | None] = {_("Deaths"): deaths, _("Traumas"): traumas}
        for colour, mean in indicators.mean_completion(self.scenario, self.state).items():
            label = _("Mean completion period: %(colour)s") % {"colour": _(COLOURS[colour])}
            figures[label] = mean and round(mean, 1)
        last = figures[_("Periods to treat everyone")] = indicators.last_period(
            self.scenario, self.state
        )
        for name, use in zip(
            STAGES, indicators.resource_use(self.scenario, self.state), strict=True
        ):
            figures[_("%(stage)s: busy (%%)") % {"stage": _(name)}] = round(use.busy_percent)
            figures[_("%(stage)s: idle in a mean period") % {"stage": _(name)}] = round(
                use.idle / last, 1
            )
        return figures


@dataclass(frozen=True)
class Debrief:
    game: Game

    @cached_property
    def columns(self) -> list[Column]:
        """Each mode as this team played it, or else as automatic players would; and the best."""
        game, job = self.game, self.game.job
        compared: Any = job.result if job and job.state == "done" else None
        played = {
            each.mode: each for each in games_of(game.run).filter(team=game.team, is_over=True)
        }
        played[game.mode] = game
        columns = []
        for mode, label in MODES.items():
            if own := played.get(mode):
                note = _("This game") if own == game else _("This team's other game")
                if own.sprung_strikes != game.sprung_strikes:
                    note = _("This team's other game, with other strikes")
                columns.append(Column(_(label), note, own.scenario, own.state))
            elif compared:
                state = State.load(compared["ends"][mode])
                columns.append(Column(_(label), _("Automatic players"), game.scenario, state))
        if compared:
            label = _("Optimum") if compared["is_optimal"] else _("Best plan found")
            note = _("Knowing of every strike") if game.scenario.strikes else _("By the planner")
            columns.append(
                Column(label, note, game.scenario, State.load(compared["ends"]["optimum"]))
            )
        return columns

    @property
    def rows(self) -> list[tuple[str, list[float | None]]]:
        return [
            (name, [each.figures[name] for each in self.columns])
            for name in self.columns[0].figures
        ]

    @property
    def loss_charts(self) -> list[tuple[str, charts.Bars]]:
        return [
            (
                name,
                charts.bars(
                    [charts.Bar(c.label, n or 0) for c, n in zip(self.columns, values, strict=True)]
                ),
            )
            for name, values in self.rows[:2]
        ]

    @cached_property
    def queue_chart(self) -> charts.Columns:
        lengths = indicators.queue_lengths(self.game.state)
        periods = [str(period) for period in range(1, self.game.state.period + 1)]
        return charts.columns(
            periods, {_(name): lengths[stage] for stage, name in enumerate(STAGES)}
        )

    @property
    def journey_headings(self) -> list[str]:
        stages = [_("Rescued"), _("Medical post"), _("Transported"), _("In a room")]
        return [_("Patient"), _("Colour"), _("Deadline"), *stages, _("Hospital"), _("Outcome")]

    @property
    def journeys(self) -> list[list[Cell]]:
        scenario, state, rows = self.game.scenario, self.game.state, []
        for number, card in enumerate(state.cards, 1):
            group = scenario.groups[card.group]
            outcome = _("Trauma") if group.colour == "green" else _("Died")
            if not indicators.is_late(scenario, card, state.period):
                outcome = _("In time")
            hospital = card.hospital and card.hospital - FIRST_HOSPITAL + 1
            row: list[Cell] = [f"{number:03}", _(COLOURS[group.colour]), group.deadline]
            rows.append([*row, *card.started, hospital, outcome])
        return rows

    def sheets(self) -> list[OutSheet]:
        headings = [f"{each.label} ({each.note})" for each in self.columns]
        queues = [(int(period), *counts) for period, counts in self.queue_chart.rows]
        return [
            OutSheet(
                _("Comparison"), [_("Figure"), *headings], [(name, *row) for name, row in self.rows]
            ),
            OutSheet(_("Queues"), [_("Period"), *self.queue_chart.series], queues),
            OutSheet(_("Patients"), self.journey_headings, self.journeys),
        ]
