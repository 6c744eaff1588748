"""The board as browsers get it. It is a shared picture: only the future and the plan are secret."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext as _

from exercises.live.regions import once_for_all, once_for_each
from exercises.models import Design, Event, Run
from exercises.queries.access import Viewer
from exercises.queries.prepared import first_of, prepared
from wargame import storage
from wargame.engine import movement
from wargame.engine.board import Board, pack
from wargame.engine.hexes import Array
from wargame.engine.preview import depth_in_cm
from wargame.engine.rulings import piece_name
from wargame.engine.setup import PHASES, Setup
from wargame.engine.state import Outcomes, Piece, State
from wargame.engine.verbs import DESK_VERBS, VERBS
from wargame.models import Game, Wargame

_LOG_SHOWN = 14
_MOST_PEOPLE = 2**16 - 1


@prepared
def _wargame_ids(design_id: int) -> QuerySet[Wargame, int]:
    return Wargame.objects.filter(design=design_id).values_list("pk", flat=True)


def has_wargame(design: Design) -> bool:
    return bool(_wargame_ids(design.pk))


@prepared
def _games(run_id: int) -> QuerySet[Game]:
    return Game.objects.select_related("job").filter(run=run_id)


def game_in(run: Run) -> Game | None:
    return first_of(_games(run.pk))


def game_of(viewer: Viewer) -> Game:
    game = game_in(viewer.run)
    if game is None:
        raise Http404
    return game


def board_json(board: Board) -> dict[str, Any]:
    document = board.dump()
    return {**document, "origin": board.origin["label"], "base": board.base_cell}


def _as_bytes(counts: Array) -> bytes:
    return counts.clip(0, _MOST_PEOPLE).astype("<u2").tobytes()


@lru_cache(maxsize=24)
def _packed_counts(counts: bytes) -> str:
    """Remembered, since most orders move nobody."""
    return pack(np.frombuffer(counts, "<u2"), "<u2")


def state_json(setup: Setup, state: State) -> dict[str, Any]:
    cut_off = state.cut_off()
    people = {
        "home": state.home - state.home * (cut_off > 0),
        "walking": state.walking * (cut_off == 0),
        "cut_off": cut_off,
        "injured": state.injured,
        "missing": state.missing,
        "warned": state.warned,
    }
    by_cell = ("places", "sheltered", "breaches", "sandbags_m")
    cells = ("closed_roads", "debris", "outages", "secured", "pumping_stations")
    return {
        "round": state.round,
        "depth_cm": depth_in_cm(state.depth_m),
        "people": {name: _packed_counts(_as_bytes(each)) for name, each in people.items()},
        **{name: sorted(getattr(state, name).items()) for name in by_cell},
        **{name: sorted(getattr(state, name)) for name in cells},
        "pieces": [
            {
                **vars(piece),
                "name": piece_name(setup, piece.kind, piece.id),
                "symbol": setup.rules.vehicles[piece.kind].symbol,
                "owner": setup.departments[piece.role_id].name,
            }
            for piece in state.pieces
        ],
        "outcomes": asdict(state.outcomes()),
    }


def reach_of(setup: Setup, state: State, piece: Piece) -> list[int]:
    points = movement.reach(setup, state, piece)
    cells: list[int] = np.flatnonzero(points != movement.UNREACHED).tolist()
    return cells


@cache
def _latest_of_type(count: int) -> Callable[[int, str], list[tuple[int, Any, str]]]:
    """One type at a time, so that the index gives the newest however much mail came since."""

    @prepared
    def latest(run_id: int, type_: str) -> QuerySet[Event, tuple[int, Any, str]]:
        events = Event.objects.filter(run=run_id, type=type_).order_by("-seq")
        return events.values_list("seq", "payload", "audience")[:count]

    return latest


class Told(NamedTuple):
    """An event of the game, as the panel beside the board needs it."""

    seq: int
    type: str
    payload: dict[str, Any]


@dataclass(frozen=True)
class Situation:
    """What the panels beside the board show."""

    game: Game
    setup: Setup
    state: State
    viewer: Viewer

    def _latest(self, type_: str, count: int) -> list[Told]:
        found = _latest_of_type(count)(self.viewer.run.pk, type_)
        admits = self.viewer.audiences.admits
        return [Told(seq, type_, payload) for seq, payload, audience in found if admits(audience)]

    @cached_property
    def last_round(self) -> Told | None:
        if self.state.round == 1:
            return None
        return first_of(self._latest("flood.round", 1))

    @cached_property
    def log(self) -> list[Told]:
        types = ("flood.order", "flood.ruling", "flood.news")
        told = [each for type_ in types for each in self._latest(type_, _LOG_SHOWN)]
        return sorted(told, reverse=True)[:_LOG_SHOWN]

    @cached_property
    def outcomes(self) -> Outcomes:
        return self.state.outcomes()

    @property
    def round(self) -> int:
        return min(self.state.round, self.setup.rules.rounds)

    @property
    def phases(self) -> list[tuple[str, bool]]:
        now = self.setup.rules.phase_of(self.round)
        return [(_(name), number == now) for number, name in enumerate(PHASES)]

    @property
    def rain_mm_h(self) -> float:
        """Of the round just played. What is to come has to be forecast."""
        return self.setup.rain_mm_h(self.state.round - 1) if self.state.round > 1 else 0

    @property
    def deadline_s(self) -> int | None:
        return None if self.game.deadline_ms is None else self.game.deadline_ms // 1000


@once_for_all
def _game_now(viewer: Viewer) -> tuple[Game, Setup, State]:
    game = game_of(viewer)
    return game, storage.game_setup(game), storage.load_state(game)


@once_for_each
def situation(viewer: Viewer) -> Situation:
    """The game as this viewer knows it."""
    return Situation(*_game_now(viewer), viewer)


def controls(now: Situation, role_id: int) -> dict[str, Any]:
    """A department's pieces and commands."""
    department = now.setup.departments.get(role_id)
    vehicles = now.setup.rules.vehicles

    def described(names: list[str]) -> list[tuple[str, str, str]]:
        return [(name, _(VERBS[name].label), _(VERBS[name].help)) for name in names]

    pieces = [piece for piece in now.state.pieces if piece.role_id == role_id]
    desk = [name for name in DESK_VERBS if department and name in department.verbs]
    by_piece = dict.fromkeys(
        verb for piece in pieces for verb in ("move", *vehicles[piece.kind].verbs)
    )
    return {
        "pieces": [
            (piece, vehicles[piece.kind], piece_name(now.setup, piece.kind, piece.id))
            for piece in pieces
        ],
        "piece_verbs": described(list(by_piece)),
        "desk_verbs": described(desk),
        "all_verbs": described(list(dict.fromkeys([*by_piece, *desk]))),
    }
