"""A simple department that plays itself.

It follows the plan's expected commands and sends each piece to the nearest need. It sees the
board as players do, and knows neither the coming rain nor the dice.
"""

from collections.abc import Collection, Iterable
from functools import cached_property

import numpy as np

from exercises.engine.refusal import Refusal
from wargame.engine import movement
from wargame.engine.board import REFUGES, SiteKind
from wargame.engine.desk_orders import WARNING_RADIUS_M
from wargame.engine.hexes import Array
from wargame.engine.orders import Order
from wargame.engine.setup import Department, Setup
from wargame.engine.state import Piece, State
from wargame.engine.verbs import VERBS, apply_order

_WET_M = 0.15
_SMOOTHING_PASSES = 25
_LOWEST_SHARE = 0.12  # of the board, which is thought worth warning
_ROUNDS_AHEAD = 3
_ROUNDS_AHEAD_IN_NEED = 10
_JOBS = ("reinforce", "repair", "treat", "clear", "search", "supply", "load", "pump")
_ONE_OFF = ("repair", "clear")  # once done, nobody else can be seen to do it
_ALWAYS = ("open_shelter", "warn", "pump")


def play_departments(
    setup: Setup, state: State, role_ids: Collection[int]
) -> tuple[State, list[tuple[Order, str]]]:
    """The state after their turn, and each order with its story."""
    turn = _Turn(setup, state)
    departments = [each for each in setup.departments.values() if each.role_id in role_ids]
    for department in departments:
        turn.work_desk(department)
    # Those of whom the plan expects something go first, before another takes their job.
    for piece in sorted(state.pieces, key=lambda piece: not turn.due(piece.role_id)):
        if piece.role_id in role_ids:
            turn.work_piece(piece.id)
    return turn.state, turn.orders


class _Turn:
    def __init__(self, setup: Setup, state: State) -> None:
        self.setup, self.board, self.state = setup, setup.board, state
        self.orders: list[tuple[Order, str]] = []

    def _try(self, order: Order) -> bool:
        try:
            done = apply_order(self.setup, self.state, order)
        except Refusal:
            return False
        self.state = done.state
        self.orders.append((order, done.story))
        return True

    def due(self, role_id: int) -> list[str]:
        """The verbs that the plan expects now, and that have not been ordered yet."""
        return [
            each.verb
            for each in self.setup.expected
            if (each.role_id, each.round) == (role_id, self.state.round)
            and (role_id, each.verb) not in self.state.issued
        ]

    def _is_anothers(self, verb: str, role_id: int) -> bool:
        """Whether the plan gives this job to another department just now, whose score it is."""
        owners = {
            each.role_id
            for each in self.setup.expected
            if each.verb == verb and 0 <= self.state.round - each.round < each.sustained_rounds
        }
        return verb in _ONE_OFF and bool(owners) and role_id not in owners

    def _smoothed(self, values: Array, passes: int) -> Array:
        beside = self.board.grid.neighbours
        is_known = (beside >= 0) & self.board.is_land[beside]
        beside = np.where(is_known, beside, np.arange(len(values))[:, None]).T.copy()
        for _pass in range(passes):
            values = (values + values[beside].sum(axis=0)) / 7
        return values

    @cached_property
    def _lowness(self) -> Array:
        """How far each cell lies below its surroundings, where that is far enough to matter."""
        height_m = np.nan_to_num(self.board.height_m)
        below_m = self._smoothed(height_m, _SMOOTHING_PASSES) - height_m
        return np.where(below_m > np.quantile(below_m, 1 - _LOWEST_SHARE), below_m, 0)

    def work_desk(self, department: Department) -> None:
        due = self.due(department.role_id)
        wanted = [*_ALWAYS, *due, *([] if self.state.supplies else ["prepare"])]
        for verb in dict.fromkeys(verb for verb in wanted if verb in department.verbs):
            for attempt in range(VERBS[verb].per_round if verb in _ALWAYS else 1):
                cells = self._desk_cells(verb, must=verb in due and not attempt)
                if not any(self._try(Order(verb, department.role_id, cell=at)) for at in cells):
                    break

    def _desk_cells(self, verb: str, must: bool) -> Iterable[int | None]:
        board, state = self.board, self.state
        if verb == "warn":
            risk = state.home * ~state.warned * (self._lowness + (state.depth_m > _WET_M))
            passes = min(self.setup.hexes(WARNING_RADIUS_M), _SMOOTHING_PASSES)
            centre = int((self._smoothed(risk, passes) * board.is_land).argmax())
            if risk.any():
                return [centre]
            return [board.base_cell] if must else []
        if verb == "close_road":
            depths = np.where((board.road > 0) & (board.residents > 0), state.depth_m, -1)
            return map(int, np.argsort(-depths, kind="stable")[: len(state.closed_roads) + 1])
        if verb == "open_road":
            return sorted(state.closed_roads)
        kinds = {
            "open_shelter": [SiteKind.SHELTER],
            "pump": [SiteKind.PUMP_STATION],
            "secure": [SiteKind.SUBSTATION, SiteKind.MAST],
        }
        if verb not in kinds:
            return [None]
        done = state.secured if verb == "secure" else {*state.places, *state.pumping_stations}
        cells = [site.cell for site in board.sites_of(*kinds[verb])]
        return [cell for cell in cells if cell not in done] or (cells if must else [])

    def _piece(self, piece_id: int) -> Piece:
        piece = self.state.piece(piece_id)
        assert piece is not None
        return piece

    def work_piece(self, piece_id: int) -> None:
        piece = self._piece(piece_id)
        verbs, due = self.setup.rules.vehicles[piece.kind].verbs, self.due(piece.role_id)
        jobs = [verb for verb in _JOBS if not self._is_anothers(verb, piece.role_id)]
        is_free = not piece.aboard or not self.state.shelters_with_room() or set(due) & set(verbs)
        if is_free:
            for verb in sorted(
                (verb for verb in jobs if verb in verbs), key=lambda v: v not in due
            ):
                if self._attend(piece_id, verb, self._needs(piece, verb, must=verb in due)):
                    break
        if self._piece(piece_id).aboard:
            self._attend(piece_id, "unload", self.state.shelters_with_room())
        for verb in self.due(piece.role_id):
            if verb in ("search", "pump", "reinforce"):  # these can be done wherever it stands
                self._try(Order(verb, piece.role_id, piece_id))
        if "move" in self.due(piece.role_id):  # nowhere to be, so it takes up a post nearby
            near = self.board.grid.around(self._piece(piece_id).cell)[1:]
            any(self._try(Order("move", piece.role_id, piece_id, cell)) for cell in near)

    def _needs(self, piece: Piece, verb: str, must: bool) -> list[int]:
        state, vehicle = self.state, self.setup.rules.vehicles[piece.kind]
        cells: Iterable[int]
        if verb == "reinforce":
            cells = sorted(state.breaches)
        elif verb in ("repair", "clear"):
            cells = sorted(state.outages if verb == "repair" else state.debris)
        elif verb == "supply":
            refuges = self.board.sites_of(*REFUGES) if state.supplies else []
            cells = [s.cell for s in refuges if state.places.get(s.cell, s.capacity) < s.capacity]
            cells = cells or (sorted(state.places) if must else [])
        elif verb == "treat":
            cells = np.flatnonzero(state.injured)
        elif verb == "search":
            cut_off = state.cut_off() if vehicle.seats and not vehicle.is_boat else 0
            cells = np.flatnonzero(state.missing + cut_off)
        elif verb == "load":
            can_board = state.is_walkable() | vehicle.is_boat
            at_risk = (state.depth_m > _WET_M) | (must & (self._lowness > 0))
            cells = np.flatnonzero(state.home * can_board * at_risk)
            if vehicle.is_boat and state.cut_off().any():
                cells = np.flatnonzero(state.cut_off())
        elif piece.is_pumping:
            cells = []
        else:
            cells = np.flatnonzero(state.home * (state.depth_m > _WET_M))
        return [int(cell) for cell in cells]

    def _attend(self, piece_id: int, verb: str, cells: list[int]) -> bool:
        """Go to the nearest of the cells and do the job there. False if none can be reached."""
        if not cells:
            return False
        piece, grid = self._piece(piece_id), self.board.grid
        rounds = _ROUNDS_AHEAD if verb in ("load", "pump") else _ROUNDS_AHEAD_IN_NEED
        limit = rounds * self.setup.rules.vehicles[piece.kind].hexes_per_round
        posts = np.array(cells)[:, None]
        if verb != "pump":  # every other job can be done from the next hex
            posts = np.hstack([posts, grid.neighbours[cells]])
        entry_costs = movement.entry_costs(self.setup, self.state, piece)
        points = movement.spread(grid, entry_costs, [piece.cell], limit, goals=posts.ravel())
        costs = np.append(points, movement.UNREACHED)[posts]
        nearest, side = np.unravel_index(costs.argmin(), costs.shape)
        if costs[nearest, side] == movement.UNREACHED:
            return False
        stop = post = int(posts[nearest, side])
        while points[stop] > piece.points:
            stop = int(movement.downhill(grid, points, np.array([stop]))[0])
        if stop != piece.cell:
            self._try(Order("move", piece.role_id, piece_id, stop))
        return stop != post or self._try(Order(verb, piece.role_id, piece_id, cells[nearest]))
