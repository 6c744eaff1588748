"""A stored allocation on the map, and in other programs' formats."""

import json
from typing import Any

from exercises.engine.text import gettext as _
from geodata.kml import Placemark, write_kml
from simulations.planning.engine import drawing

Stored = dict[str, Any]  # `Allocation.dump`, with `markers` and `credit`
_STYLES = {
    "green": (drawing.GREEN, []),
    "blue": (drawing.BLUE, [10, 5]),
    "red": (drawing.RED, [3, 5]),
}


def eta_colour(eta_s: float) -> str:
    if eta_s < 15 * 60:
        return "green"
    return "blue" if eta_s <= 30 * 60 else "red"


def _route_name(route: dict[str, Any]) -> str:
    facts = {**route, "minutes": route["eta_s"] / 60}
    return _("%(count)s × %(vehicle)s from %(station)s, %(minutes).1f min") % facts


def overlay(stored: Stored) -> drawing.Shape:
    lines = []
    for route in reversed(stored["routes"]):  # the quickest on top
        colour, dash = _STYLES[eta_colour(route["eta_s"])]
        lines.append(drawing.line(route["points"], colour, dash=dash))
    sending = {route["station"] for route in stored["routes"]}
    markers = [drawing.marker(stored["at"], "!", _("Incident"), drawing.ORANGE, is_round=True)]
    for closure in stored["closures"]:
        points = closure["points"]
        lines.append(drawing.line(points, "map-ink", dash=[2, 3]))
        middle = [
            (a + b) / 2
            for a, b in zip(points[(len(points) - 1) // 2], points[len(points) // 2], strict=True)
        ]
        markers.append(drawing.marker(middle, "×", "", drawing.GREY, is_round=True))
    markers += sorted(stored["markers"], key=lambda marker: marker["label"] not in sending)
    return {"lines": lines, "markers": markers, "facts": list(map(_route_name, stored["routes"]))}


def extent(stored: Stored, margin: float = 0.12) -> list[float]:
    positions = [stored["at"], *(point for route in stored["routes"] for point in route["points"])]
    return drawing.bounds_around(positions, margin)


def as_geojson(stored: Stored) -> bytes:
    def feature(points: list[Any], **properties: Any) -> dict[str, Any]:
        kind, coordinates = ("LineString", points) if len(points) > 1 else ("Point", points[0])
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = [feature([stored["at"]], kind="incident", unmet=stored["unmet"])]
    for route in stored["routes"]:
        features.append(feature(**route, kind="route", colour=eta_colour(route["eta_s"])))
    features += [feature(**closure, kind="closure") for closure in stored["closures"]]
    features += [
        feature([each["at"]], kind="place", name=each["label"]) for each in stored["markers"]
    ]
    collection = {
        "type": "FeatureCollection",
        "attribution": stored["credit"],
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False).encode()


def as_kml(stored: Stored, title: str) -> bytes:
    marks = [Placemark(_("Incident"), [stored["at"]], drawing.RGB[drawing.ORANGE])]
    for route in stored["routes"]:
        colour = drawing.RGB[_STYLES[eta_colour(route["eta_s"])][0]]
        marks.append(Placemark(_route_name(route), route["points"], colour))
    marks += [
        Placemark(_("Closed: %(name)s") % each, each["points"]) for each in stored["closures"]
    ]
    marks += [Placemark(m["label"], [m["at"]], drawing.RGB[m["colour"]]) for m in stored["markers"]]
    return write_kml(title, stored["credit"], marks)
