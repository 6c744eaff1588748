"""One team's game inside one change of the run: moves, automatic play, periods and their events."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from coordination.segment.engine import game as rules
from coordination.segment.engine.indicators import losses
from coordination.segment.engine.players import CONTROL, Mode, Move, play_tables, visible_tables
from coordination.segment.engine.scenario import table_name
from coordination.segment.models import Game
from coordination.segment.queries import departure_lines
from exercises.actions import jobs
from exercises.actions.change import Change
from exercises.audience import role_key
from exercises.engine.refusal import Refusal
from exercises.models import Seat


class Turn:
    def __init__(self, change: Change, game: Game) -> None:
        self.change, self.game, self.scenario = change, game, game.scenario
        stations = game.segment.stations.filter(team=game.team)
        self._role_ids = dict(stations.values_list("table", "role"))
        seated = set(
            Seat.objects.filter(role__in=self._role_ids.values()).values_list("role", flat=True)
        )
        self.seated_tables = {
            table for table, role_id in self._role_ids.items() if role_id in seated
        }

    @property
    def human_tables(self) -> set[int]:
        return self.seated_tables - {CONTROL, *self.game.delegated_tables}

    def log(
        self, type_: str, table: int | None = None, *, to_team: bool = False, **facts: Any
    ) -> None:
        """For the whole team, for those who can see `table`, or else for staff alone."""
        game = self.game
        told = [
            role_key(role_id)
            for watcher, role_id in self._role_ids.items()
            if to_team or table in visible_tables(self.scenario, game.mode, watcher)
        ]
        where = {} if table is None else {"table": table_name(table)}
        payload = {
            "game": game.pk,
            "team": game.team,
            "period": game.state.period,
            **where,
            **facts,
        }
        self.change.append(type_, payload, to=told)

    def require_open(self, seen_period: int | None = None) -> None:
        self.change.run.clock.require_not_ended()
        if self.game.is_over:
            raise Refusal(_("This game is over."))
        if self.game.is_planning:
            raise Refusal(_("The control centre is planning. Try again in a moment."))
        if seen_period not in (None, self.game.state.period):
            raise Refusal(
                _("That was for an earlier period. It is now period %(n)s.")
                % {"n": self.game.state.period}
            )

    def become(
        self, state: rules.State, moves: Sequence[Move] = (), *, is_automatic: bool = False
    ) -> None:
        """Take on a new state, and tell each table of its own part in it and no more."""
        before, self.game.state = self.game.state, state
        by_table: dict[int, list[Move]] = defaultdict(list)
        for move in moves:
            by_table[move.table].append(move)
        for table, made in by_table.items():
            taken = [move.card + 1 for move in made if move.unit is not None]
            released = [move.card + 1 for move in made if move.unit is None]
            self.log(
                "segment.moved", table, taken=taken, released=released, is_automatic=is_automatic
            )
        for table, queue in enumerate(state.queues):
            taken_at_once = [move.card for move in by_table[table] if move.unit is not None]
            if arrived := sorted({*queue, *taken_at_once} - set(before.queues[table])):
                self.log("segment.arrived", table, cards=[card + 1 for card in arrived])
                self.set_ready(table, is_ready=False)

    def set_ready(self, table: int, *, is_ready: bool) -> None:
        others = [each for each in self.game.ready_tables if each != table]
        self.game.ready_tables = [*others, table] if is_ready else others

    def play_automatically(self, tables: Iterable[int]) -> None:
        game = self.game
        self.become(
            *play_tables(self.scenario, game.state, list(tables), game.mode, game.plan),
            is_automatic=True,
        )

    def settle(self) -> None:
        """Let automatic players act, end the period or the game if it is time, and save."""
        game = self.game
        while not game.is_over and not game.is_planning:
            self.play_automatically(set(self.scenario.tables) - self.human_tables)
            if game.state.is_over:
                self.finish()
            elif self.human_tables and self.human_tables <= set(game.ready_tables):
                self.next_period()
            else:
                break
        game.stored_state = game.state.dump()
        game.save()

    def restart_timer(self) -> None:
        period_s = self.game.segment.period_s
        self.game.deadline_ms = self.change.exercise_ms + 1000 * period_s if period_s else None

    def next_period(self) -> None:
        game = self.game
        self.become(rules.next_period(self.scenario, game.state))
        game.ready_tables = []
        self.restart_timer()
        self.log("segment.period", to_team=True)
        landed = [each.table for each in self.scenario.strikes if each.period == game.state.period]
        is_unattended = CONTROL not in self.seated_tables
        if landed:
            self.announce_strikes(landed)
        elif is_unattended:
            strayed = {
                t: lines for t in self.scenario.tables if (lines := departure_lines(game, t))
            }
            for table, lines in strayed.items():
                self.log("segment.departed", table, lines=lines)
            if strayed:
                self.replan()

    def announce_strikes(self, tables: Collection[int]) -> None:
        for table in sorted(set(tables)):
            units = (self.game.state.units[at] for at in self.game.state.units_at(table))
            lost = sum(unit.lost_from == self.game.state.period for unit in units)
            self.log("segment.strike", table, count=lost)
        self.replan()

    def replan(self) -> None:
        """The period's timer stops until the plan is ready."""
        game = self.game
        if game.mode == Mode.SUPERVISED:
            game.job = jobs.enqueue(self.change.run.design, "segment.plan", game_id=game.pk)
            game.deadline_ms = None
            self.log("segment.planning", to_team=True)

    def finish(self) -> None:
        game = self.game
        game.is_over, game.deadline_ms = True, None
        game.job = jobs.enqueue(self.change.run.design, "segment.compare", game_id=game.pk)
        deaths, traumas = losses(self.scenario, game.state)
        self.log(
            "segment.ended", to_team=True, deaths=deaths, traumas=traumas, mode=game.mode_label
        )
