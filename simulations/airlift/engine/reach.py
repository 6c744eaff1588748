"""What one helicopter can do on its fuel. Fuel is counted in minutes of cruising.

Plans assume the slowest that chance allows, and always leave a way to fuel with the reserve intact.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from geodata.roads.network import distances_m
from simulations.airlift.engine.scenario import MISSION_TYPES, Deployment, MissionType
from simulations.planning.engine.tables import Data, Row


@dataclass(frozen=True, eq=False)
class Mission:
    name: str
    type: MissionType
    source: int | None  # None: any airport
    target: int
    amount: int
    is_one_piece: bool


class World:
    """Points are numbered: the airports, then the sites."""

    def __init__(self, data: Data) -> None:
        self.settings, self.airport_count = data["settings"], len(data["airports"])
        self.points: list[Row] = [*data["airports"], *data["sites"]]
        self.types = {row["name"]: row for row in data["types"]}
        lon, lat = (
            np.array([point[key] for point in self.points], float) for key in ("lon", "lat")
        )
        one, other = np.indices((len(lon), len(lon)))
        self.km = (distances_m(lon[one], lat[one], lon[other], lat[other]) / 1000).tolist()
        sites = {row["name"]: self.airport_count + n for n, row in enumerate(data["sites"])}
        self.missions = [
            Mission(
                row["name"],
                MISSION_TYPES[row["type"]],
                sites.get(row["source"]),
                sites[row["target"]],
                row["amount"],
                row["type"] == "equipment",
            )
            for row in sorted(data["missions"], key=lambda row: -row["priority"])
        ]

    def fleet(self, deployment: Deployment) -> list["Reach"]:
        numbers = {self.points[n]["name"]: n for n in range(self.airport_count)}
        based = Counter(numbers[airport] for airport, _type in deployment)
        hosts = [n for n in numbers.values() if self.points[n]["stands"] > based[n]]
        made = {
            (airport, type_): Reach(self, self.types[type_], numbers[airport], hosts)
            for airport, type_ in dict.fromkeys(deployment)
        }
        return [made[each] for each in deployment]

    def unflown(self, fleet: list["Reach"]) -> list[str]:
        return [m.name for m in self.missions if not any(reach.most[m] for reach in fleet)]


class Reach:
    def __init__(self, world: World, type_: Row, home: int, hosts: list[int]) -> None:
        self.world, self.type, self.home = world, type_, home
        settings = world.settings
        self.slowest: float = 1 + settings["spread_percent"] / 100
        self.tank_min: float = 60 * type_["tank_l"] / type_["burn_l_h"]
        self.usable_min: float = self.tank_min - settings["reserve_min"]
        self.cruise_min = [[60 * km / type_["km_h"] for km in row] for row in world.km]
        ends_min = settings["takeoff_min"] + settings["landing_min"]
        self.leg_min: list[list[float]] = [
            [self.slowest * (ends_min + each) for each in row] for row in self.cruise_min
        ]
        self.airports = sorted({home, *hosts})
        # Those with fuel that it can hop between, starting from home.
        fuelled = [n for n in self.airports if world.points[n]["refuels"]]
        self.fuel_stops = [n for n in fuelled if n == home or self.can_hop(home, n)][:1]
        for stop in self.fuel_stops:
            self.fuel_stops += [
                n for n in fuelled if n not in self.fuel_stops and self.can_hop(stop, n)
            ]
        self.escape_min = [self._minutes_to_fuel(point) for point in range(len(world.points))]

    def _minutes_to_fuel(self, point: int) -> float:
        if point in self.fuel_stops:
            return 0
        return min((self.leg_min[point][stop] for stop in self.fuel_stops), default=inf)

    def can_hop(self, start: int, end: int, then_min: float = 0) -> bool:
        return self.leg_min[start][end] + then_min <= self.usable_min

    def handover_min(self, mission: Mission, amount: int, *, is_loading: bool) -> float:
        if mission.type.is_people:
            return float(amount * self.type["person_min"])
        if mission.is_one_piece or (mission.type.hovers_to_unload and not is_loading):
            return float(self.world.settings["hook_min"])
        return float(amount * self.type["goods_min"] / 100)

    def hover_min(self, mission: Mission, amount: int, *, is_loading: bool) -> float:
        hovers = mission.type.hovers_to_load if is_loading else mission.type.hovers_to_unload
        return hovers * self.slowest * self.handover_min(mission, amount, is_loading=is_loading)

    def capacity(self, mission: Mission) -> int:
        return int(self.type["seats" if mission.type.is_people else "payload_kg"])

    def can_work(self, point: int, hover_min: float) -> bool:
        return 2 * self.escape_min[point] + hover_min <= self.usable_min

    def _most(self, mission: Mission) -> int:
        if mission.type.needs_winch and not self.type["has_winch"]:
            return 0
        if mission.is_one_piece and mission.amount > self.capacity(mission):
            return 0
        ends = [(mission.target, False), (mission.source, True)]
        # Only winching takes longer in the air as the load grows.
        least = 1 if mission.type.needs_winch else self.capacity(mission)
        for amount in range(self.capacity(mission), least - 1, -1):
            if all(
                point is None
                or self.can_work(point, self.hover_min(mission, amount, is_loading=is_loading))
                for point, is_loading in ends
            ):
                return amount
        return 0

    @cached_property
    def most(self) -> dict[Mission, int]:
        """The largest load of each mission that it can fly; 0 if it is not fit for it."""
        return {mission: self._most(mission) for mission in self.world.missions}

    @cached_property
    def depots(self) -> list[int]:
        return [airport for airport in self.airports if self.can_work(airport, 0)]

    def first_hop(self, firsts: list[int], lasts: list[int]) -> int:
        """The one of `firsts` that begins the fewest hops to one of `lasts`."""
        reached = list(lasts)
        for stop in reached:
            reached += [n for n in self.fuel_stops if n not in reached and self.can_hop(n, stop)]
        return next(stop for stop in reached if stop in firsts)
