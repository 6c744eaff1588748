"""What players, facilitators, the clock and the planner do to a game."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from django.db.models import Count, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from coordination.segment.actions.turn import Turn
from coordination.segment.engine import game as rules
from coordination.segment.engine.comparison import compare
from coordination.segment.engine.planner import make_plan
from coordination.segment.engine.players import (
    CONTROL,
    Mode,
    Move,
    make_move,
    offered_card,
    play_out,
)
from coordination.segment.engine.scenario import RESCUE, Scenario, SecondStrike
from coordination.segment.models import Game, Segment, Station
from coordination.segment.queries import games_of
from exercises.actions import jobs
from exercises.actions.change import Change
from exercises.actions.log import changing
from exercises.engine.clock import State as ClockState
from exercises.engine.refusal import Refusal
from exercises.jobs.work import Work
from exercises.models import Person, Run
from exercises.queries.prepared import prepared


def _staff_turn(change: Change, game_id: int) -> Turn:
    change.require_control()
    return Turn(change, get_object_or_404(games_of(change.run), pk=game_id))


def _own_turn(change: Change, game_id: int) -> tuple[Turn, int]:
    station = get_object_or_404(Station, role=change.require_play())
    game = get_object_or_404(games_of(change.run), pk=game_id, team=station.team)
    return Turn(change, game), station.table


def deal(change: Change, mode_by_team: Mapping[int, str]) -> None:
    change.require_control()
    change.run.clock.require_not_ended()
    if change.run.state == ClockState.READY:
        raise Refusal(_("Start the clock first."))
    segment = get_object_or_404(Segment, design=change.run.design_id)
    dealt = rules.deal(Scenario.load(segment.scenario)).dump()
    for team, mode in mode_by_team.items():
        if change.run.segment_games.filter(team=team, is_over=False).exists():
            raise Refusal(_("Team %(n)s is still playing.") % {"n": team})
        game = Game.objects.create(
            run=change.run, segment=segment, team=team, mode=mode, stored_state=dealt
        )
        turn = Turn(change, game)
        holders = Person.objects.filter(
            seats__role__station__segment=segment, seats__role__station__team=team
        )
        if (
            holders.annotate(held=Count("seats"))
            .filter(held__gt=len(game.scenario.tables))
            .exists()
        ):
            # Someone who tries every seat alone starts with one table, not five.
            game.delegated_tables = [table for table in game.scenario.tables if table != RESCUE]
        turn.restart_timer()
        turn.log("segment.dealt", to_team=True, mode=game.mode_label)
        turn.replan()
        turn.settle()


def _play(turn: Turn, move: Move) -> None:
    turn.become(make_move(turn.scenario, turn.game.state, move, turn.game.mode), [move])
    turn.settle()


def take_card(change: Change, game_id: int, card: int | None, unit: int | None) -> None:
    """Given only a card or only a unit, the other is chosen here, where the state is fresh."""
    turn, table = _own_turn(change, game_id)
    turn.require_open()
    scenario, state = turn.scenario, turn.game.state
    if card is None and unit is not None and unit in state.units_at(table):
        card = offered_card(scenario, state, unit, turn.game.plan)
    if table == CONTROL or card is None or card not in state.queues[table]:
        raise Refusal(_("No such patient is waiting at this table."))
    if unit is None:
        unit = rules.free_unit_for(scenario, state, table, card)
    if unit not in state.units_at(table):
        raise Refusal(_("Nothing at this table is free for that patient."))
    _play(turn, Move(table, card, unit))


def release_card(change: Change, game_id: int, card: int, hospital: int | None) -> None:
    turn, table = _own_turn(change, game_id)
    turn.require_open()
    _play(turn, Move(table, card, None, hospital))


def declare(change: Change, game_id: int, seen_period: int, stance: str) -> None:
    """`stance` is ready, busy, automatic or manual."""
    turn, table = _own_turn(change, game_id)
    turn.require_open(seen_period if stance == "ready" else None)
    if table == CONTROL:
        raise Refusal(_("The control centre has no table."))
    turn.set_ready(table, is_ready=stance == "ready")
    others = [each for each in turn.game.delegated_tables if each != table]
    turn.game.delegated_tables = [*others, table] if stance == "automatic" else others
    turn.log("segment.stance", table, stance=stance)
    turn.settle()


def _replan(turn: Turn) -> None:
    turn.require_open()
    if turn.game.mode != Mode.SUPERVISED:
        raise Refusal(_("Only a supervised game has a plan."))
    turn.replan()
    turn.settle()


def ask_for_plan(change: Change, game_id: int) -> None:
    turn, table = _own_turn(change, game_id)
    if table != CONTROL:
        raise Refusal(_("Only the control centre can ask for a new plan."))
    _replan(turn)


def steer(change: Change, game_id: int, seen_period: int, move: str) -> None:
    """`move` is next, replan, finish (automatically) or compare (again)."""
    turn = _staff_turn(change, game_id)
    game = turn.game
    if move == "replan":
        return _replan(turn)
    if move == "compare" and game.is_over:
        game.job = jobs.enqueue(change.run.design, "segment.compare", game_id=game.pk)
        turn.log("segment.comparing")
    elif move == "finish":
        turn.require_open()
        turn.log("segment.handed_over")
        game.state = play_out(turn.scenario, game.state, game.mode, game.plan)
    else:
        turn.require_open(seen_period)
        turn.next_period()
    return turn.settle()


def spring_strike(change: Change, game_id: int, blow: SecondStrike) -> None:
    turn = _staff_turn(change, game_id)
    turn.require_open()
    game = turn.game
    blow = replace(blow, period=max(blow.period, game.state.period))
    if blow.table not in turn.scenario.tables:
        raise Refusal(_("Choose one of this game's tables."))
    turn.become(rules.strike(turn.scenario, game.state, blow))
    game.sprung_strikes = [*game.sprung_strikes, asdict(blow)]
    if blow.period == game.state.period:
        turn.announce_strikes([blow.table])
    else:
        turn.log("segment.strike_set", due=blow.period)
    turn.settle()


@prepared
def _deadlines_ms(run_id: int) -> QuerySet[Game, Any]:
    timed = Game.objects.filter(run=run_id, deadline_ms__isnull=False)
    return timed.values_list("deadline_ms", flat=True)


def next_due_ms(run: Run) -> int | None:
    return min(_deadlines_ms(run.pk), default=None)


def fire_due(change: Change) -> None:
    for game in games_of(change.run).filter(deadline_ms__lte=change.exercise_ms):
        turn = Turn(change, game)
        turn.next_period()
        turn.settle()


def plan_game(work: Work, game_id: int) -> None:
    """The job. Moves are refused while it is active, and it is not told of strikes to come."""
    game = Game.objects.get(pk=game_id)
    segment = game.segment
    plan = make_plan(
        game.scenario, game.state.as_known(), segment.objective, segment.time_limit_s, work.report
    )
    with work.finishing(), changing(game.run_id) as change:
        turn = Turn(change, games_of(change.run).get(pk=game_id))
        if turn.game.job_id == work.job.pk and not change.run.has_ended:
            turn.game.stored_plan, turn.game.job = plan.dump(), None
            turn.restart_timer()
            turn.log("segment.planned", to_team=True)
            turn.settle()


def compare_game(work: Work, game_id: int) -> dict[str, Any]:
    """The job."""
    game = Game.objects.get(pk=game_id)
    return compare(game.scenario, game.segment.objective, game.segment.time_limit_s, work.report)
