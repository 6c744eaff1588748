"""A game at one moment, and its stored form."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

import numpy as np

from wargame.engine.board import Board, SiteKind, pack, unpack
from wargame.engine.hexes import Array
from wargame.engine.setup import NEVER, Band, Setup, band_of

PEOPLE = ("home", "walking", "injured", "missing")
_SETS = ("closed_roads", "debris", "outages", "secured", "pumping_stations")
_BY_CELL = ("places", "sheltered", "breaches", "sandbags_m")


@dataclass(frozen=True)
class Piece:
    id: int
    role_id: int
    kind: str
    cell: int
    points: int  # of movement, left this round
    has_acted: bool = False
    aboard: int = 0
    is_pumping: bool = False


@dataclass(frozen=True)
class Outcomes:
    safe: int  # sheltered, on board, or where they can still walk out
    sheltered: int
    stranded: int  # cut off by deep water, injured or missing
    lost: int


@dataclass(frozen=True, eq=False)
class State:
    round: int  # the one being played; one more than the last when the game is over
    depth_m: Array
    home: Array
    walking: Array
    injured: Array
    missing: Array
    warned: Array
    pieces: tuple[Piece, ...]
    bands: Sequence[Band]
    places: Mapping[int, int] = field(default_factory=dict)  # of each open shelter
    sheltered: Mapping[int, int] = field(default_factory=dict)
    breaches: Mapping[int, float] = field(default_factory=dict)
    sandbags_m: Mapping[int, float] = field(default_factory=dict)
    closed_roads: frozenset[int] = frozenset()
    debris: frozenset[int] = frozenset()
    outages: frozenset[int] = frozenset()
    secured: frozenset[int] = frozenset()
    pumping_stations: frozenset[int] = frozenset()
    lost: int = 0
    resettled: int = 0
    supplies: int = 0
    press_round: int | None = None
    fixed_die: int | None = None
    issued: tuple[tuple[int, str], ...] = ()  # this round's (role id, verb)

    @classmethod
    def opening(cls, setup: Setup) -> "State":
        board = setup.board
        placed = [
            (each.role_id, *piece) for each in setup.departments.values() for piece in each.pieces
        ]
        pieces = tuple(
            Piece(
                number,
                role_id,
                kind,
                board.base_cell if cell is None else cell,
                setup.rules.vehicles[kind].hexes_per_round,
            )
            for number, (role_id, kind, cell) in enumerate(placed, 1)
        )
        nobody = np.zeros(board.grid.count, np.int32)
        return cls(
            round=1,
            depth_m=np.zeros(board.grid.count, np.float32),
            home=np.where(board.is_land, board.residents, 0).astype(np.int32),
            walking=nobody,
            injured=nobody,
            missing=nobody,
            warned=nobody.astype(bool),
            pieces=pieces,
            bands=setup.rules.bands,
            places={site.cell: site.capacity for site in board.sites_of(SiteKind.HOSPITAL)},
        )

    def piece(self, piece_id: int | None) -> Piece | None:
        return next((piece for piece in self.pieces if piece.id == piece_id), None)

    def with_piece(self, piece: Piece, **changes: Any) -> "State":
        pieces = (replace(each, **changes) if each.id == piece.id else each for each in self.pieces)
        return replace(self, pieces=tuple(pieces))

    def with_people(self, cell: int, **added: int) -> "State":
        """Add to, or take from, one cell of each of the named `PEOPLE`."""
        arrays = {name: getattr(self, name).copy() for name in added}
        for name, count in added.items():
            arrays[name][cell] += count
        return replace(self, **arrays)

    def with_sheltered(self, cell: int, count: int) -> "State":
        return replace(
            self, sheltered={**self.sheltered, cell: self.sheltered.get(cell, 0) + count}
        )

    def room_at(self, cell: int) -> int:
        return self.places.get(cell, 0) - self.sheltered.get(cell, 0)

    def shelters_with_room(self) -> list[int]:
        return [cell for cell in sorted(self.places) if self.room_at(cell) > 0]

    def is_walkable(self) -> Array:
        can_walk = np.array([band.walk_on < NEVER for band in self.bands])
        return np.asarray(can_walk[band_of(self.bands, self.depth_m)])

    def cut_off(self) -> Array:
        return np.where(self.is_walkable(), 0, self.home + self.walking)

    def is_served(self, board: Board, kind: str, cell: int) -> bool:
        """Whether the nearest substation, mast or gauge works. A board without any has no need."""
        nearest = board.nearest(kind, cell)
        return nearest is None or nearest.cell not in self.outages

    def outcomes(self) -> Outcomes:
        cut_off = int(self.cut_off().sum())
        sheltered = sum(self.sheltered.values()) + self.resettled
        aboard = sum(piece.aboard for piece in self.pieces)
        safe = int((self.home + self.walking).sum()) - cut_off + sheltered + aboard
        return Outcomes(
            safe, sheltered, cut_off + int((self.injured + self.missing).sum()), self.lost
        )

    def dump(self) -> dict[str, Any]:
        """All but the depths, which change only between rounds and are stored apart."""
        document = {each.name: getattr(self, each.name) for each in fields(self)}
        del document["depth_m"]
        return {
            **document,
            **{name: pack(document[name], "<i4") for name in PEOPLE},
            **{name: sorted(document[name]) for name in _SETS},
            **{name: [list(pair) for pair in sorted(document[name].items())] for name in _BY_CELL},
            "warned": pack(self.warned, "u1"),
            "pieces": [vars(piece).copy() for piece in self.pieces],
            "bands": [asdict(band) for band in self.bands],
            "issued": [list(pair) for pair in self.issued],
        }

    @classmethod
    def load(cls, document: Mapping[str, Any], depth_m: Array) -> "State":
        values: dict[str, Any] = {
            **document,
            **{name: unpack(document[name], "<i4") for name in PEOPLE},
            **{name: frozenset(document[name]) for name in _SETS},
            **{name: dict(document[name]) for name in _BY_CELL},
            "warned": unpack(document["warned"], "u1").astype(bool),
            "pieces": tuple(Piece(**piece) for piece in document["pieces"]),
            "bands": tuple(Band(**band) for band in document["bands"]),
            "issued": tuple(map(tuple, document["issued"])),
        }
        return cls(depth_m=depth_m, **values)


def roll(setup: Setup, state: State, purpose: str) -> tuple[State, int]:
    """A die that depends on the seed, the round and its purpose, and on no other throw."""
    if state.fixed_die:
        return replace(state, fixed_die=None), state.fixed_die
    digest = hashlib.sha256(f"{setup.seed} {state.round} {purpose}".encode()).digest()
    return state, int.from_bytes(digest[:8]) % 6 + 1
