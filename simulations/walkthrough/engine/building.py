"""A building as it is stored and edited. Lengths are metres; x runs east and y south, from 0."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

from exercises.engine.limits import MAX_NAME_CHARS
from exercises.engine.refusal import Refusal
from exercises.engine.text import gettext as _
from exercises.engine.text import gettext_noop as noop
from exercises.engine.text import tidy
from exercises.tables.sheets import printable

# `floors`: each with a `name`, `has_smoke`, and `walls` of [x, y, x, y, thickness].
# `items`: each with an `id`, `kind`, `label`, `floor`, `x` and `y`; stairs also have `to`, a floor.
Building = dict[str, Any]
Item = dict[str, Any]
Wall = list[float]
MOST_FLOORS, MOST_WALLS, MOST_ITEMS, LONGEST_M = 10, 5000, 500, 200
MARGIN_M, STOREY_M, DOOR_M, DOOR_HEIGHT_M = 4, 3.0, 1.3, 2.1
KINDS = {  # label, symbol, colour token
    "start": (noop("Starting point"), "▶", "series-1"),
    "door": (noop("Door"), "D", "series-6"),
    "exit": (noop("Exit"), "E", "series-5"),
    "locked": (noop("Locked exit"), "×", "series-3"),
    "stairs": (noop("Stairs"), "≡", "series-4"),
    "extinguisher": (noop("Extinguisher"), "F", "series-3"),
    "hydrant": (noop("Hydrant"), "H", "series-1"),
    "shutoff": (noop("Shut-off"), "S", "series-2"),
    "hazard": (noop("Hazard"), "!", "series-2"),
    "casualty": (noop("Casualty"), "+", "series-3"),
    "place": (noop("Named place"), "•", "series-1"),
    "approach": (noop("Public approach"), "A", "series-4"),
}
OPENINGS = ("door", "exit", "locked")


def new_floor(number: int, walls: list[Wall]) -> dict[str, Any]:
    name = _("Floor %(n)s") % {"n": number} if number else _("Ground floor")
    return {"name": name, "has_smoke": False, "walls": walls}


def item_name(item: Item) -> str:
    return str(item["label"] or _(KINDS[item["kind"]][0]))


def placed_items(building: Building) -> Iterator[Item]:
    """With the other end of each flight of stairs, straight above or below it."""
    for item in building["items"]:
        yield item
        if item["kind"] == "stairs":
            yield {**item, "id": -item["id"], "floor": item["to"], "to": item["floor"]}


def size_m(building: Building) -> tuple[float, float]:
    points = [(item["x"], item["y"]) for item in building["items"]] + [(10, 10)]
    for floor in building["floors"]:
        for x, y, to_x, to_y, *_rest in floor["walls"]:
            points += [(x, y), (to_x, to_y)]
    return max(x for x, _y in points) + MARGIN_M, max(y for _x, y in points) + MARGIN_M


def _length(value: Any, low: float = 0, high: float = LONGEST_M + MARGIN_M) -> float:
    if not isfinite(value) or not low <= value <= high:
        raise Refusal(
            _("Everything must lie within %(m)s m of the top left corner.") % {"m": LONGEST_M}
        )
    return round(float(value), 3)


def _name(text: str) -> str:
    return tidy(printable(text))[:MAX_NAME_CHARS]


def _item(item: Item, floor_count: int) -> Item:
    floors = range(floor_count)
    kept = {
        "id": range(1, 10**6).index(item["id"]) + 1,
        "kind": item["kind"],
        "label": _name(item["label"]),
    }
    kept |= {"floor": floors.index(item["floor"]), "x": _length(item["x"]), "y": _length(item["y"])}
    if kept["kind"] not in KINDS:
        raise ValueError(kept["kind"])
    if kept["kind"] == "stairs":
        if item.get("to") not in floors or item["to"] == item["floor"]:
            raise Refusal(_("“%(name)s” must lead to another floor.") % {"name": item_name(kept)})
        kept["to"] = int(item["to"])
    return kept


def checked(drawn: Any) -> Building:
    """Only what a building may hold, from an editor or an exercise file."""
    try:
        floors, items = drawn["floors"], drawn["items"]
        if (
            not 1 <= len(floors) <= MOST_FLOORS
            or len(items) > MOST_ITEMS
            or any(len(f["walls"]) > MOST_WALLS for f in floors)
        ):
            reason = _(
                "A building can have %(floors)s floors of %(walls)s walls, and %(items)s things."
            )
            raise Refusal(
                reason % {"floors": MOST_FLOORS, "walls": f"{MOST_WALLS:,}", "items": MOST_ITEMS}
            )
        building = {
            "floors": [
                {
                    "name": _name(floor["name"]) or new_floor(number, [])["name"],
                    "has_smoke": bool(floor["has_smoke"]),
                    "walls": [
                        [*map(_length, (x, y, end_x, end_y)), _length(min(3, max(0.02, thickness)))]
                        for x, y, end_x, end_y, thickness in floor["walls"]
                        if abs(end_x - x) + abs(end_y - y) > 0.005
                    ],
                }
                for number, floor in enumerate(floors)
            ],
            "items": [_item(item, len(floors)) for item in items],
        }
        if len({item["id"] for item in items}) < len(items):
            raise ValueError("two items share an id")
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise Refusal(_("The building cannot be read. Reload the editor and try again.")) from error
    return building
