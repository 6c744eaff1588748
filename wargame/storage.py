"""Between the engine's classes and the database's rows."""

from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from exercises.queries.prepared import prepared
from scoring.engine.commands import Expected
from wargame.engine import setup as engine
from wargame.engine.board import Board, pack, unpack
from wargame.engine.flood import Budget, Water
from wargame.engine.state import State
from wargame.engine.storms import Storm
from wargame.engine.verbs import VERBS
from wargame.models import Game, Round, Wargame


def setup_of(wargame: Wargame) -> engine.Setup:
    departments = {
        each.role_id: engine.Department(
            each.role_id, each.role.name, each.verbs, [tuple(piece) for piece in each.pieces]
        )
        for each in wargame.departments.select_related("role")
    }
    expected = [
        Expected(
            each.pk,
            each.role_id,
            each.verb,
            each.label or _(VERBS[each.verb].label),
            each.round,
            each.sustained_rounds,
            each.is_timed,
        )
        for each in wargame.expected_commands.all()
    ]
    return engine.Setup(
        Board.load(wargame.board),
        Storm(**wargame.storm),
        engine.Rules.load(wargame.rules),
        departments,
        [engine.Incident(**incident) for incident in wargame.incidents],
        expected,
    )


@lru_cache(maxsize=8)
def _played_setup(run_id: int, seed: int) -> engine.Setup:
    return replace(setup_of(Wargame.objects.get(design__run=run_id)), seed=seed)


def game_setup(game: Game) -> engine.Setup:
    """Cached, since a run's design never changes. The seed tells apart runs that reuse an id."""
    return _played_setup(game.run_id, game.seed)


@prepared
def _rounds(game_id: int, number: int) -> QuerySet[Round, tuple[Any, str]]:
    return Round.objects.filter(game=game_id, number=number).values_list("state", "depth_m")


def load_state(game: Game, number: int | None = None) -> State:
    ((state, depth_m),) = _rounds(game.pk, number or game.round)
    return State.load(state, unpack(depth_m, "<f4"))


def save_state(game: Game, state: State) -> None:
    game.rounds.filter(number=state.round).update(state=state.dump())


def load_water(game: Game, state: State) -> Water:
    stored: Any = game.rounds.values_list("water", flat=True).get(number=state.round)
    flow = unpack(stored["flow_m2_s"], "<f4").reshape(3, -1)
    return Water(state.depth_m, flow, stored["rain_so_far_m"], Budget(**stored["budget"]))


def new_round(game: Game, state: State, water: Water) -> Round:
    """Unsaved, so that the packing can be done before the run is locked."""
    rest = {
        "flow_m2_s": pack(water.flow_m2_s, "<f4"),
        "rain_so_far_m": water.rain_so_far_m,
        "budget": asdict(water.budget),
    }
    depth_m = pack(water.depth_m, "<f4")
    return Round(game=game, number=state.round, state=state.dump(), depth_m=depth_m, water=rest)
