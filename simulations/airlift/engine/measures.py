"""The study's equations 1 to 10, and what replications say about schemes."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import hypot, sqrt
from statistics import fmean
from typing import Any

from exercises.engine.text import gettext as _
from exercises.engine.text import gettext_noop as noop
from simulations.airlift.engine.helicopter import Sortie
from simulations.airlift.engine.reach import World
from simulations.airlift.engine.rescue import Rescue, rehearse
from simulations.airlift.engine.scenario import Deployment
from simulations.planning.engine.statistics import Estimate, difference, estimate

Measured = dict[str, Any]
MEASURES = {
    "person_min": noop("Transfer time (min a person)"),
    "goods_min": noop("Transfer time (min per 100 kg)"),
    "seat_percent": noop("Seats used (%)"),
    "load_percent": noop("Load used (%)"),
    "standard_person_min": noop("Standardised time (min a person)"),
    "standard_goods_min": noop("Standardised time (min per 100 kg)"),
    "arrival_h": noop("Until the average person arrives (h)"),
    "hours": noop("Last delivery (h)"),
}
_STANDARDISED = ("standard_person_min", "standard_goods_min")
_QUEUES = {
    "site": noop("%(name)s"),
    "stand": noop("%(name)s, stands"),
    "takeoff": noop("%(name)s, take-off"),
    "landing": noop("%(name)s, landing"),
    "support": noop("%(name)s, support"),
    "refuel": noop("%(name)s, refuelling"),
}


def minutes_a_person(people: int, minutes: float) -> float:
    return minutes / (1 + 0.01 * max(0, people - 10)) / people


def minutes_a_kg(kg: int, minutes: float) -> float:
    return minutes / (1 + 0.0001 * max(0, kg - 1000)) / kg


def _times(sorties: Sequence[Sortie], each: Callable[[int, float], float]) -> tuple[float, float]:
    """The mean transfer time, and the share of capacity used."""
    if not sorties:
        return 0, 1
    mean_min = fmean(each(s.amount, s.unloaded_min - s.ordered_min) for s in sorties)
    return mean_min, sum(s.amount for s in sorties) / sum(s.capacity for s in sorties)


def measure(world: World, rescue: Rescue) -> Measured:
    people, goods = ([s for s in rescue.sorties if s.is_people == kind] for kind in (True, False))
    person_min, seat_share = _times(people, minutes_a_person)
    kg_min, load_share = _times(goods, minutes_a_kg)
    moved = sum(sortie.amount for sortie in people)
    return {
        "people": moved,
        "kg": sum(sortie.amount for sortie in goods),
        "person_min": person_min,
        "goods_min": 100 * kg_min,
        "seat_percent": 100 * seat_share * bool(people),
        "load_percent": 100 * load_share * bool(goods),
        "standard_person_min": person_min / seat_share,
        "standard_goods_min": 100 * kg_min / load_share,
        "arrival_h": sum(s.amount * s.unloaded_min for s in people) / 60 / (moved or 1),
        "hours": max((sortie.unloaded_min for sortie in rescue.sorties), default=0) / 60,
        "diversions": sum(helicopter.diversions for helicopter in rescue.helicopters),
        "queues_min": {
            _(_QUEUES[kind]) % row: round(places.waited_min, 1)
            for row, point in zip(world.points, rescue.points, strict=True)
            for kind, places in point.places.items()
            if places.waited_min > 0.1
        },
    }


def replicate(
    world: World,
    deployment: Deployment,
    seed: int,
    numbers: Sequence[int],
    on_progress: Callable[[float], None] = lambda part: None,
) -> list[Measured]:
    fleet, measured = world.fleet(deployment), list[Measured]()
    for number in numbers:
        on_progress(len(measured) / len(numbers))
        measured.append(measure(world, rehearse(world, fleet, seed, number)))
    return measured


def standardised(runs: Sequence[Measured]) -> list[float]:
    return [fmean(run[key] for run in runs) for key in _STANDARDISED]


def worst_of(means: Iterable[Sequence[float]]) -> list[float]:
    return [max(column) or 1 for column in zip(*means, strict=True)]


def integrated_index(times: Sequence[float], worst: Sequence[float], weight: float) -> float:
    """Lower is better. `weight` is how much more people count than goods."""
    return hypot(sqrt(weight) * times[0] / worst[0], times[1] / worst[1])


def index_samples(runs: Sequence[Measured], worst: Sequence[float], weight: float) -> list[float]:
    """Each replication's part in the index of the means (the delta method): they average to it."""
    means = standardised(runs)
    index = integrated_index(means, worst, weight) or 1
    slopes = [
        w * mean / top**2 / index for w, mean, top in zip((weight, 1), means, worst, strict=True)
    ]
    return [sum(s * run[key] for s, key in zip(slopes, _STANDARDISED, strict=True)) for run in runs]


@dataclass(frozen=True)
class Standing:
    name: str
    runs: Sequence[Measured]
    unflown: Sequence[str]
    indices: Sequence[float]  # empty if it leaves a mission unflown

    @property
    def index(self) -> Estimate | None:
        return estimate(self.indices) if self.indices else None

    def values(self, key: str) -> list[float]:
        return [run[key] for run in self.runs]

    @property
    def queues_h(self) -> list[tuple[str, float]]:
        """Hours that helicopters wait at each point, the longest first."""
        totals: Counter[str] = Counter()
        for run in self.runs:
            totals.update(run["queues_min"])
        return [(name, minutes / 60 / len(self.runs)) for name, minutes in totals.most_common()]

    @property
    def bottleneck(self) -> str | None:
        """The point with the longest queue."""
        return self.queues_h[0][0] if self.queues_h else None


def standings(
    world: World,
    schemes: Mapping[str, Deployment],
    runs: Mapping[str, Sequence[Measured]],
    weight: float,
) -> list[Standing]:
    unflown = {name: world.unflown(world.fleet(deployment)) for name, deployment in schemes.items()}
    worst = worst_of(standardised(runs[name]) for name in schemes if not unflown[name])
    return [
        Standing(
            name, runs[name], missed, [] if missed else index_samples(runs[name], worst, weight)
        )
        for name, missed in unflown.items()
    ]


def tie_sentences(pairs: Iterable[Sequence[str]]) -> list[str]:
    """One for each scheme, naming those ranked below it that it ties with."""
    sentences = []
    for name, its in groupby(pairs, lambda pair: pair[0]):
        *others, last = (other for _name, other in its)
        listed = _("%(some)s or %(last)s") % {"some": ", ".join(others), "last": last}
        facts = {"name": name, "others": listed if others else last}
        sentences.append(_("%(name)s cannot be told apart from %(others)s.") % facts)
    return sentences


def ties(schemes: Sequence[Standing]) -> list[tuple[str, str]]:
    """Pairs that cannot be told apart, at 95% confidence over all the pairs together."""
    ranked = sorted(
        (each for each in schemes if each.indices), key=lambda each: fmean(each.indices)
    )
    pairs = [(one, other) for n, one in enumerate(ranked) for other in ranked[n + 1 :]]
    return [
        (one.name, other.name)
        for one, other in pairs
        if not difference(one.indices, other.indices, len(pairs)).differs_from_zero
    ]
