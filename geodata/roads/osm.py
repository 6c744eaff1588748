"""OpenStreetMap's XML and PBF."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from statistics import fmean
from typing import Any

from geodata.raster import GeodataError
from geodata.roads.network import OSM_CREDIT, Roads, Turn, Way, build_roads, require_modest
from geodata.roads.tags import PLACE_KEYS, place_of, way_of

_Members = Mapping[str, Sequence[tuple[str, int]]]  # by role: each one's type and id


def _step_off(points: Sequence[int], end: int) -> int | None:
    """The point beside a way's end."""
    if points[0] == end:
        return points[1]
    return points[-2] if points[-1] == end else None


def _via_path(start: int, via: list[list[int]]) -> list[int] | None:
    path, left = [start], list(via)
    while left:
        way = next((each for each in left if path[-1] in (each[0], each[-1])), None)
        if way is None:
            return None
        left.remove(way)
        path += way[1:] if way[0] == path[-1] else way[-2::-1]
    return path


def _turns(members: _Members, is_only: bool, ways: Mapping[int, list[int]]) -> Iterator[Turn]:
    """None if a member lies outside the extract, or they do not meet end to end."""
    sources, targets = ([ways[id_] for _, id_ in members[r] if id_ in ways] for r in ("from", "to"))
    via_points = [id_ for type_, id_ in members["via"] if type_ == "n"]
    via_ways = [ways.get(id_, [0]) for type_, id_ in members["via"] if type_ == "w"]
    for source in sources:
        for start in via_points or ({source[0], source[-1]} if via_ways else ()):
            before, path = _step_off(source, start), _via_path(start, via_ways)
            for target in targets if before is not None and path else ():
                if path and (after := _step_off(target, path[-1])) is not None:
                    yield Turn([before, *path, after], is_only)


class _Extract:
    """Ways are read before points, so that their order in the file does not matter."""

    def __init__(self) -> None:
        self.roads: dict[int, tuple[list[int], dict[str, str]]] = {}
        self.places: list[tuple[dict[str, Any], list[int]]] = []
        self.restrictions: list[tuple[_Members, bool]] = []
        self.wanted: set[int] = set()

    def add(self, thing: Any) -> None:
        tags = dict(thing.tags)
        if thing.is_relation():
            rule = tags.get("restriction") or tags.get("restriction:motorcar", "")
            if rule.startswith(("no_", "only_")) and "emergency" not in tags.get("except", ""):
                listed = [(each.role, each.type, each.ref) for each in thing.members]
                members = {
                    role: [(type_, id_) for its, type_, id_ in listed if its == role]
                    for role in ("from", "via", "to")
                }
                self.restrictions.append((members, rule.startswith("only_")))
            return
        points = [each.ref for each in thing.nodes] if thing.is_way() else [thing.id]
        if place := place_of(tags):
            self.places.append((place, points))
            self.wanted.update(points)
        if "highway" in tags and len(points) > 1:
            self.roads[thing.id] = points, tags
            self.wanted.update(points)
            require_modest(len(self.wanted))

    def ways(self, positions: Mapping[int, Any]) -> Iterator[Way]:
        """A way that leaves the extract and comes back is in pieces."""
        for points, tags in self.roads.values():
            for is_known, piece in groupby(points, positions.__contains__):
                if is_known and (way := way_of(list(piece), tags)):
                    yield way

    def located_places(self, positions: Mapping[int, Any]) -> Iterator[dict[str, Any]]:
        for place, points in self.places:
            if known := [positions[point] for point in set(points) if point in positions]:
                lon, lat = (round(fmean(values), 6) for values in zip(*known, strict=True))
                yield {**place, "lat": lat, "lon": lon}


def read_osm(data: bytes, format_: str, on_progress: Callable[[float], None]) -> Roads:
    import osmium

    buffer, extract, positions = osmium.io.FileBuffer(data, format_), _Extract(), {}
    try:
        tagged = osmium.filter.KeyFilter("highway", "type", *PLACE_KEYS)
        for thing in osmium.FileProcessor(buffer).with_filter(tagged):
            extract.add(thing)
        point: Any
        for point in osmium.FileProcessor(buffer, osmium.osm.NODE):
            if point.id in extract.wanted and point.location.valid():
                positions[point.id] = point.lon, point.lat
                if len(positions) % 2000 == 0:
                    on_progress(0.3 + 0.5 * len(positions) / len(extract.wanted))
    except (RuntimeError, osmium.InvalidLocationError, ValueError) as error:
        if isinstance(error, GeodataError):
            raise
        raise GeodataError(f"It is damaged, or not an OpenStreetMap file ({error}).") from error
    if extract.roads and not positions:
        raise GeodataError("Its roads come without their nodes. Export the nodes as well.")
    points_by_way = {id_: points for id_, (points, _tags) in extract.roads.items()}
    turns = [list(_turns(*each, points_by_way)) for each in extract.restrictions]
    notes = [f"Turn restrictions obeyed: {sum(map(bool, turns)):,}."] if turns else []
    if broken := sum(not each for each in turns):
        notes.append(f"Left out because their roads are missing or do not meet: {broken:,}.")
    return build_roads(
        list(extract.ways(positions)),
        positions,
        [turn for each in turns for turn in each],
        places=list(extract.located_places(positions)),
        credit=OSM_CREDIT,
        notes=notes,
    )
