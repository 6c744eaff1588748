"""Missions, as players and trainers may see them."""

import json
from collections import defaultdict
from functools import lru_cache
from itertools import groupby, pairwise
from math import dist
from statistics import fmean
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from exercises.models import Design, Run
from exercises.queries.prepared import prepared
from simulations.walkthrough.engine import missions
from simulations.walkthrough.engine.building import Building, item_name
from simulations.walkthrough.engine.model import legend, model_of, start_of
from simulations.walkthrough.engine.space import Space
from simulations.walkthrough.models import Mission, Sortie, Walker

_MOST_SEEN = 40


@lru_cache(maxsize=8)
def _space(stored: str) -> Space:
    return Space(json.loads(stored))


def space_of(building: Building) -> Space:
    floors = [
        {key: floor[key] for key in ("name", "has_smoke", "walls")} for floor in building["floors"]
    ]
    return _space(json.dumps({"floors": floors, "items": building["items"]}, sort_keys=True))


@lru_cache(maxsize=8)
def mission_space(key: UUID) -> Space:
    """Each player asks twice a second, which is too often to read the building again."""
    return space_of(Mission.objects.get(key=key).building)


@lru_cache(maxsize=4)
def walked_model(space: Space, hides_casualties: bool) -> dict[str, Any]:
    return model_of(space, hides_casualties=hides_casualties)


@prepared
def _mission_ids(design_id: int) -> QuerySet[Mission, int]:
    return Mission.objects.filter(design=design_id).values_list("pk", flat=True)


def has_missions(design: Design) -> bool:
    return bool(_mission_ids(design.pk))


def sorties_in(run: Run) -> QuerySet[Sortie]:
    sorties = Sortie.objects.filter(mission__design=run.design_id)
    return sorties.select_related("mission").defer("mission__building")


def surroundings(sortie: Sortie, walker: Walker) -> dict[str, Any]:
    """A casualty is sent only once it is near and in sight, or has been found."""
    space, used = mission_space(sortie.mission.key), sortie.progress["used_ms"]
    others = sortie.walkers.exclude(pk=walker.pk).values_list("pk", "person__name", "at", "facing")
    return {
        "at": walker.at,
        "step_count": walker.step_count,
        "others": sorted(others, key=lambda other: dist(other[2], walker.at))[:_MOST_SEEN],
        "barriers": [each[:5] for each in sortie.progress["barriers"]],
        "used": list(map(int, used)),
        "casualties": [
            {**item, "label": item_name(item)}
            for item in space.items
            if item["kind"] == "casualty"
            and (
                str(item["id"]) in used
                or missions.is_within_reach(space, walker.at, item, missions.SIGHT_M)
            )
        ],
    }


def scene(sortie: Sortie) -> dict[str, Any]:
    """What all who are inside know. Each walker has a key, so that only those who move are sent."""
    used = sortie.progress["used_ms"]
    walkers = sortie.walkers.values_list("pk", "person__name", "at", "facing")
    return {
        "is_open": sortie.is_open,
        "barriers": [each[:5] for each in sortie.progress["barriers"]],
        "used": list(map(int, used)),
        "found": [
            {**item, "label": item_name(item)}
            for item in mission_space(sortie.mission.key).items
            if item["kind"] == "casualty" and str(item["id"]) in used
        ],
        **{f"walker {walker[0]}": walker for walker in walkers},
    }


def _lines(path: list[Any]) -> list[tuple[int, str]]:
    """By floor, as SVG points."""
    return [
        (int(floor), " ".join(f"{x},{y}" for _floor, x, y in its))
        for floor, its in groupby(path, lambda at: at[0])
    ]


def _marks(sortie: Sortie, space: Space, level: int) -> list[dict[str, Any]]:
    kinds, marks = legend(), []
    for item in space.items:
        if item["floor"] == level and item["kind"] != "door":
            _label, symbol, colour = kinds[item["kind"]]
            is_done = str(item["id"]) in sortie.progress["used_ms"]
            look = {"name": item_name(item), "symbol": symbol, "colour": colour}
            marks.append({"x": item["x"], "y": item["y"], "is_done": is_done, **look})
    return marks


def _trail(walked: dict[str, Any], level: int) -> dict[str, Any]:
    """The part of one walker's path that is on this floor."""
    floor, *position = walked["walker"].at
    return {
        "name": walked["walker"].person.name,
        "series": walked["series"],
        "lines": [points for on, points in walked["lines"] if on == level],
        "minutes": [(minute, x, y) for minute, (on, x, y) in walked["minutes"] if on == level],
        "end": dict(zip("xy", position, strict=True)) if floor == level else None,
    }


def _floor(sortie: Sortie, space: Space, level: int, walkers: list[Any]) -> dict[str, Any]:
    leaks = [line for way in sortie.leaks for line in _lines(way)]
    barriers = sortie.progress["barriers"]
    return {
        **space.floors[level],
        "name": space.building["floors"][level]["name"],
        "trails": [_trail(walked, level) for walked in walkers],
        "barriers": [ends for on, *ends, _set_ms in barriers if on == level],
        "leaks": [points for on, points in leaks if on == level],
        "marks": _marks(sortie, space, level),
    }


def debrief(sortie: Sortie) -> dict[str, Any]:
    """Everything that happened, on the plan. For staff, and for players once it has ended."""
    space, walkers = mission_space(sortie.mission.key), []
    for number, walker in enumerate(
        sortie.walkers.select_related("person", "role").prefetch_related("strides")
    ):
        path, stamps = [start_of(space)], {}
        for stride in walker.strides.all():
            path += stride.steps
            stamps[(stride.exercise_ms - sortie.began_ms) // 60_000 + 1] = path[-1]
        walkers.append(
            {
                "walker": walker,
                "series": number % 6 + 1,
                "lines": _lines(path),
                "minutes": list(stamps.items())[:-1],
                "metres": round(sum(dist(one[1:], other[1:]) for one, other in pairwise(path))),
            }
        )
    floors = [_floor(sortie, space, level, walkers) for level in range(len(space.floors))]
    return {
        "sortie": sortie,
        "space": space,
        "floors": floors,
        "mark_m": round(max(space.width_m, space.height_m) / 55, 2),
        "walkers": walkers,
        "has_leaks": bool(sortie.leaks),
        "verdicts": verdicts_of(sortie),
    }


def verdicts_of(sortie: Sortie) -> list[dict[str, Any]]:
    return [
        {
            **each,
            "percent": round(100 * each["share"]),
            "taken_ms": each["at_ms"] and each["at_ms"] - sortie.began_ms,
        }
        for each in sortie.verdicts
    ]


def role_scores(run: Run) -> dict[int, float]:
    """A role's last finished try at each mission that it took part in."""
    latest: dict[int, dict[int, float]] = defaultdict(dict)
    for sortie in sorties_in(run).exclude(ended_ms=None).prefetch_related("walkers"):
        for walker in sortie.walkers.all():
            latest[walker.role_id][sortie.mission_id] = sortie.share
    return {role_id: fmean(shares.values()) for role_id, shares in latest.items()}
