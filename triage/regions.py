"""The live parts of drills."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from exercises.live.regions import (
    Context,
    Query,
    Region,
    each_player,
    each_staff_member,
    everyone,
    once_for_all,
    once_for_each,
    staff,
    told_or_not,
)
from exercises.models import Event
from exercises.queries.access import Viewer
from exercises.routes import address
from triage import queries
from triage.models import Drill
from triage.results import Results
from triage.standing import Standing, standing_of

_ROOM_REST_S = 2
_MARKS = ("triage.answered", "triage.revealed", "triage.closed", "triage.shown", "triage.presented")


@once_for_all
def _current(viewer: Viewer) -> Drill | None:
    return queries.current_drill(viewer.run.design)


@once_for_all
def _drill(viewer: Viewer, drill_id: int) -> Drill:
    current = _current(viewer)
    if current and current.pk == drill_id:
        return current
    return get_object_or_404(Drill, design=viewer.run.design_id, pk=drill_id)


@once_for_all
def _standing(viewer: Viewer, drill_id: int) -> Standing:
    return standing_of(viewer.run, _drill(viewer, drill_id))


@once_for_each
def _own_sitting(viewer: Viewer) -> queries.Sitting | None:
    drill = _current(viewer)
    if drill is None or viewer.role is None:
        return None
    attempt = queries.attempt_of(viewer, drill)
    if attempt or (drill.state == Drill.State.OPEN and queries.is_assigned(viewer, drill)):
        return queries.sitting_of(drill, attempt)
    return None


def _sitting(viewer: Viewer, query: Query) -> Context:
    sitting = _own_sitting(viewer)
    if sitting is None:
        return {}
    shows_room = sitting.is_finished or sitting.latest_solution is not None
    return {
        "sitting": sitting,
        "action": address("drill_act", viewer.run.pk, viewer.own_role.pk, sitting.terms.pk),
        "shows_room": shows_room,
    }


def _concerns_sitting(event: Event, viewer: Viewer, query: Query) -> bool:
    """Staff who look through a role see its first trainee, whose events are not told to them."""
    return viewer.audiences.admits(event.audience) or not viewer.is_seated


def _is_marked(viewer: Viewer, query: Query) -> bool:
    """Whether this trainee is past the point where the room's answers could help them."""
    sitting = _own_sitting(viewer)
    if sitting is None or sitting.terms.pk != query.number("drill"):
        return False
    if "number" in query:
        return query.number("number") in sitting.marked_numbers
    return sitting.is_finished or bool(sitting.marked_numbers)


def _ranking(viewer: Viewer, query: Query) -> Context:
    return {"standing": _standing(viewer, query.number("drill"))}


def _spread(viewer: Viewer, query: Query) -> Context:
    spreads = _standing(viewer, query.number("drill")).spreads
    if not 0 < query.number("number") <= len(spreads):
        raise Http404
    return {"spread": spreads[query.number("number") - 1]}


def _list(viewer: Viewer, query: Query) -> Context:
    run = viewer.run
    return {
        "drills": run.design.drills.prefetch_related("roles"),
        "people": run.people.filter(is_removed=False),
    }


def _results(viewer: Viewer, query: Query) -> Context:
    drill = _drill(viewer, query.number("drill"))
    results = Results(drill)
    standing = results.standing
    return {"drill": drill, "results": results, "standing": standing, **queries.on_show(drill)}


def _projected(viewer: Viewer, query: Query) -> Context:
    drill = _current(viewer)
    if drill is None:
        return {}
    return {"drill": drill, "standing": _standing(viewer, drill.pk), **queries.on_show(drill)}


REGIONS = [
    Region(
        "drill.sitting",
        "triage/own_sitting.html",
        each_player,
        ["triage."],
        _sitting,
        concerns=_concerns_sitting,
    ),
    # The room's answers are drawn once for everyone, and each trainee is let see only some.
    Region(
        "drill.ranking",
        "triage/room_ranking.html",
        everyone,
        _MARKS,
        _ranking,
        concerns=told_or_not,
        allows=_is_marked,
        rest_s=_ROOM_REST_S,
    ),
    Region(
        "drill.item",
        "triage/room_spread.html",
        everyone,
        _MARKS,
        _spread,
        concerns=told_or_not,
        allows=_is_marked,
        essence=lambda viewer, query: _spread(viewer, query)["spread"],
        rest_s=_ROOM_REST_S,
    ),
    Region(
        "drill.list",
        "triage/run_drills.html",
        staff,
        ["triage.started", "triage.closed", "person."],
        _list,
    ),
    Region(
        "drill.results",
        "triage/results_report.html",
        each_staff_member,
        ["triage."],
        _results,
        rest_s=0.5,
    ),
    Region(
        "drill.projected", "triage/projected_drill.html", staff, ["triage."], _projected, rest_s=0.5
    ),
    Region(
        "drill.projected-ranking",
        "triage/projected_ranking.html",
        staff,
        ["triage."],
        _projected,
        rest_s=0.5,
    ),
]
