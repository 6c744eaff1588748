"""A rehearsal as a film, and a comparison as a workbook."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from exercises.engine.text import gettext as _
from exercises.tables.writer import OutSheet
from simulations.airlift.engine.measures import MEASURES, Standing
from simulations.airlift.engine.reach import World
from simulations.airlift.engine.rescue import Rescue
from simulations.planning.engine import drawing
from simulations.planning.engine.film import Film, track
from simulations.planning.engine.statistics import estimate

_COUNTS = 200


def _amount_by(sorties: Sequence[Any], time_min: float) -> int:
    return sum(sortie.amount for sortie in sorties if sortie.unloaded_min <= time_min)


def film_of(world: World, rescue: Rescue, title: str) -> Film:
    places = [(point["lon"], point["lat"]) for point in world.points]
    markers = [
        drawing.marker(
            at,
            *(
                ("A", point["name"], drawing.GREY)
                if n < world.airport_count
                else ("S", point["name"], drawing.RED)
            ),
        )
        for n, (at, point) in enumerate(zip(places, world.points, strict=True))
    ]
    tracks = [
        track(
            each.name,
            0,
            [(60 * at_min, *places[n]) for at_min, n in [*each.trail, (rescue.home_min, each.at)]],
        )
        for each in rescue.helicopters
    ]
    times_min = np.linspace(0, rescue.home_min, _COUNTS + 1)
    delivered = []
    for label, is_people in [(_("People delivered"), True), (_("Goods delivered (kg)"), False)]:
        sorties = [sortie for sortie in rescue.sorties if sortie.is_people == is_people]
        delivered.append([label, [_amount_by(sorties, time_min) for time_min in times_min]])
    sites = places[world.airport_count :]
    nearest = min(range(world.airport_count), key=lambda n: world.km[n][-1])
    return {
        "title": title,
        "bounds": drawing.bounds_around(places),
        "focus": drawing.bounds_around([*sites, places[nearest]], 0.2),
        "markers": markers,
        "duration_s": max(1, round(60 * rescue.home_min)),
        "kinds": [[_("Helicopter"), drawing.BLUE, "H"]],
        "tracks": tracks,
        "counts": {"every_s": max(1, 60 * rescue.home_min / _COUNTS), "series": delivered},
        "sorties": [asdict(sortie) for sortie in rescue.sorties],
    }


def sheets_of(
    schemes: Sequence[Standing], sorties: Sequence[Sequence[dict[str, Any]]]
) -> list[OutSheet]:
    labels = [_(label) for label in MEASURES.values()]
    summary: list[list[Any]] = []
    for scheme in schemes:
        found = [(_("Integrated index"), scheme.index)]
        found += [
            (label, estimate(scheme.values(key)))
            for key, label in zip(MEASURES, labels, strict=True)
        ]
        summary += [[scheme.name, label, e.mean, e.deviation, e.margin] for label, e in found if e]
        summary += [
            [scheme.name, _("Not flown: %s") % name, None, None, None] for name in scheme.unflown
        ]
    runs: list[list[Any]] = [
        [scheme.name, number, run["people"], run["kg"], *(run[key] for key in MEASURES)]
        for scheme in schemes
        for number, run in enumerate(scheme.runs, 1)
    ]
    queues: list[list[Any]] = [
        [scheme.name, *queue] for scheme in schemes for queue in scheme.queues_h
    ]
    keys = [
        "helicopter",
        "mission",
        "amount",
        "ordered_min",
        "arrived_min",
        "loaded_min",
        "unloaded_min",
    ]
    flown: list[list[Any]] = []
    for scheme, own_sorties in zip(schemes, sorties, strict=True):
        for sortie in own_sorties:
            flown.append([scheme.name, *(sortie[key] for key in keys)])
    times = [_("Ordered (min)"), _("Arrived (min)"), _("Loaded (min)"), _("Unloaded (min)")]
    return [
        OutSheet(
            _("Comparison"),
            [_("Scheme"), _("Measure"), _("Mean"), _("Standard deviation"), _("± 95%")],
            summary,
        ),
        OutSheet(
            _("Replications"), [_("Scheme"), _("Replication"), _("People"), "kg", *labels], runs
        ),
        OutSheet(_("Queues"), [_("Scheme"), _("Point"), _("Hours waited")], queues),
        OutSheet(
            _("Sorties of replication 1"),
            [_("Scheme"), _("Helicopter"), _("Mission"), _("People or kg"), *times],
            flown,
        ),
    ]
