"""The live parts of missions."""

from django.shortcuts import get_object_or_404

from exercises.live.regions import Context, Query, Region, each_role, everyone, once_for_all, staff
from exercises.queries.access import Viewer
from exercises.registry import Section
from simulations.walkthrough import queries
from simulations.walkthrough.models import Sortie, Walker

_TRIES_SHOWN = 12
# Steps are not events, so what shows them is drawn by the clock while a try is open.
_STEPS_S, _PATHS_S = 0.5, 3


@once_for_all
def _sortie(viewer: Viewer, sortie_id: int) -> Sortie:
    return get_object_or_404(queries.sorties_in(viewer.run), pk=sortie_id)


def _missions(viewer: Viewer, query: Query) -> Context:
    missions = viewer.run.design.missions.defer("building")
    if query.number("mission"):
        missions = missions.filter(pk=query.number("mission"))
    return {"missions": [(mission, mission.sorties.last()) for mission in missions]}


def _objectives(viewer: Viewer, query: Query) -> Context:
    sortie = _sortie(viewer, query.number("sortie"))
    return {
        "sortie": sortie,
        "terms": sortie.mission.terms,
        "verdicts": queries.verdicts_of(sortie),
        "to_do": [each for each in sortie.verdicts if each["share"] < 1],
    }


def _result(viewer: Viewer, query: Query) -> Context:
    sortie = _sortie(viewer, query.number("sortie"))
    return {"sortie": sortie} if sortie.is_open else queries.debrief(sortie)


def _scene(viewer: Viewer, query: Query) -> Context:
    return queries.scene(_sortie(viewer, query.number("sortie")))


def _is_inside(viewer: Viewer, query: Query) -> bool:
    walkers = Walker.objects.filter(sortie=query.number("sortie"))
    return viewer.person is not None and walkers.filter(person=viewer.person).exists()


def _tries(viewer: Viewer, query: Query) -> Context:
    sorties = list(queries.sorties_in(viewer.run).reverse()[:_TRIES_SHOWN])
    return {
        "debriefs": [
            Section("walkthrough/debrief.html", queries.debrief(each)) for each in sorties
        ],
        "is_any_open": any(sortie.is_open for sortie in sorties),
    }


REGIONS = [
    Region(
        "mission.list",
        "walkthrough/mission_cards.html",
        each_role,
        ["mission.entered", "mission.ended"],
        _missions,
    ),
    Region("mission.to-do", "walkthrough/to_do.html", everyone, ["mission."], _objectives),
    Region(
        "mission.objectives", "walkthrough/objectives.html", everyone, ["mission."], _objectives
    ),
    Region("mission.result", "walkthrough/outcome.html", each_role, ["mission.ended"], _result),
    Region(
        "mission.scene",
        None,
        everyone,
        ["mission."],
        _scene,
        allows=_is_inside,
        every_s=_STEPS_S,
        is_moving=lambda context: context["is_open"],
    ),
    Region(
        "mission.tries",
        "walkthrough/tries.html",
        staff,
        ["mission."],
        _tries,
        every_s=_PATHS_S,
        is_moving=lambda context: context["is_any_open"],
    ),
]
