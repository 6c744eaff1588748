"""What is dealt and who treats it. After the SeGMENT game's rule book."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from exercises.engine.text import gettext
from exercises.engine.text import gettext_noop as _

RESCUE, POST, TRANSPORT, FIRST_HOSPITAL = range(
    4
)  # tables; also the stages, with 3 for any hospital
STAGES = (
    _("Rescue centre"),
    _("Advanced medical post"),
    _("Transport centre"),
    _("Emergency departments"),
)
COLOURS = {"red": _("Red"), "yellow": _("Yellow"), "green": _("Green")}
KINDS = {
    "team": _("Team"),
    "ambulance": _("Ambulance"),
    "mpv": _("MPV"),
    "shock": _("Shock room"),
    "visiting": _("Visiting room"),
}
MAX_PATIENTS = 2000
MAX_HOSPITALS = 6
MAX_UNITS = 100  # of one kind at one table


def stage_of(table: int) -> int:
    return min(table, FIRST_HOSPITAL)


def table_name(table: int) -> str:
    if table < FIRST_HOSPITAL:
        return gettext(STAGES[table])
    return gettext("Emergency department %(n)s") % {"n": table - FIRST_HOSPITAL + 1}


def suits(kind: str, colour: str) -> bool:
    return {"mpv": colour == "green", "visiting": colour != "red"}.get(kind, True)


@dataclass(frozen=True)
class Group:
    """Patients who are alike: the rule book's classes."""

    colour: str
    count: int
    deadline: int


@dataclass(frozen=True)
class SecondStrike:
    """From `period` on, units take no new patient. One under way is finished."""

    period: int
    table: int
    count: int
    kind: str = ""  # empty for any


Strike = SecondStrike  # its released name


@dataclass(frozen=True)
class Scenario:
    # Least urgent first: a group's place, counted from 1, is its weight in the objective.
    groups: Sequence[Group] = (
        Group("green", 64, 24),
        Group("yellow", 48, 24),
        Group("red", 8, 18),
        Group("red", 8, 16),
        Group("red", 4, 14),
        Group("red", 4, 12),
    )
    durations: Mapping[str, Sequence[int]] = field(
        default_factory=lambda: {"red": (2,) * 4, "yellow": (1,) * 4, "green": (1,) * 4}
    )
    rescue_teams: int = 6
    medical_teams: int = 6
    ambulances: int = 5
    mpvs: int = 1
    mpv_seats: int = 6
    hospitals: Sequence[Sequence[int]] = ((4, 2), (2, 4))  # shock rooms, visiting rooms
    greens_start_at: int = RESCUE
    strikes: Sequence[SecondStrike] = ()
    seed: int = 1  # of the deal

    @classmethod
    def load(cls, document: Mapping[str, Any]) -> "Scenario":
        groups = tuple(Group(**group) for group in document["groups"])
        strikes = tuple(SecondStrike(**strike) for strike in document["strikes"])
        return cls(**{**document, "groups": groups, "strikes": strikes})

    @property
    def tables(self) -> range:
        return range(FIRST_HOSPITAL + len(self.hospitals))

    @property
    def hospital_tables(self) -> range:
        return self.tables[FIRST_HOSPITAL:]

    @cached_property
    def units(self) -> list[tuple[int, str]]:
        """The table and kind of every team, vehicle and room."""
        counts = [
            (RESCUE, "team", self.rescue_teams),
            (POST, "team", self.medical_teams),
            (TRANSPORT, "ambulance", self.ambulances),
            (TRANSPORT, "mpv", self.mpvs),
        ]
        for table, (shock, visiting) in enumerate(self.hospitals, FIRST_HOSPITAL):
            counts += [(table, "shock", shock), (table, "visiting", visiting)]
        return [(table, kind) for table, kind, count in counts for _unit in range(count)]

    def first_stage(self, group: int) -> int:
        return self.greens_start_at if self.groups[group].colour == "green" else RESCUE

    def duration(self, group: int, stage: int) -> int:
        return self.durations[self.groups[group].colour][stage]

    def seats(self, kind: str) -> int:
        return self.mpv_seats if kind == "mpv" else 1

    def group_name(self, group: int) -> str:
        each = self.groups[group]
        facts = {"colour": gettext(COLOURS[each.colour]), "n": each.deadline}
        is_alone = sum(other.colour == each.colour for other in self.groups) == 1
        return str(facts["colour"]) if is_alone else gettext("%(colour)s by %(n)s") % facts

    def with_capacity(self, units: int) -> "Scenario":
        """Every table gets this many, in the proportions that it had."""
        mpvs = min(units - 1, -(-units * self.mpvs // (self.mpvs + self.ambulances)))
        shock = [max(1, round(units * rooms[0] / sum(rooms))) for rooms in self.hospitals]
        return replace(
            self,
            rescue_teams=units,
            medical_teams=units,
            ambulances=units - mpvs,
            mpvs=mpvs,
            hospitals=tuple((rooms, units - rooms) for rooms in shock),
        )


PRESETS = {
    # A shock room takes anyone, so rooms that are open to all are shock rooms.
    "published": Scenario(ambulances=6, mpvs=0, hospitals=((6, 0), (6, 0))),
    "cbrn": Scenario(),
    "bombing": Scenario(greens_start_at=TRANSPORT),
}
