"""Playing a mission. The browser says where a player walked; the server decides what that did."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from exercises.actions.change import Change
from exercises.audience import EVERYONE
from exercises.engine.clock import State
from exercises.engine.refusal import Refusal
from exercises.models import Run
from exercises.queries.access import Viewer
from exercises.queries.prepared import prepared
from simulations.walkthrough import queries
from simulations.walkthrough.engine import missions
from simulations.walkthrough.engine.building import item_name
from simulations.walkthrough.engine.model import start_of
from simulations.walkthrough.models import Mission, Sortie, Walker

_FASTEST_M_S, _SLACK_S = 5, 1  # a little over the browser's run
_MOST_STEPS = 50_000
_DEEDS = {"casualty": "mission.found", "shutoff": "mission.shut"}


def _log(change: Change, type_: str, sortie: Sortie, **details: Any) -> None:
    name = change.viewer.name if change.viewer else ""
    change.append(
        type_,
        {"mission": sortie.mission.title, "sortie": sortie.pk, "name": name, **details},
        to=[EVERYONE],
    )


def _judge(sortie: Sortie, progress: missions.Progress) -> None:
    space, objectives = (
        queries.mission_space(sortie.mission.key),
        sortie.mission.terms["objectives"],
    )
    found = [missions.verdict(space, each, progress, not sortie.is_open) for each in objectives]
    sortie.progress, sortie.verdicts = (
        asdict(progress),
        [asdict(verdict) for verdict, _way in found],
    )
    sortie.leaks = [way for _verdict, way in found if way]
    sortie.save()


def _require_running(run: Run) -> None:
    if run.state != State.RUNNING:
        raise Refusal(_("The clock is not running."))


def join(change: Change, mission: Mission) -> None:
    """The first to go in starts the mission's clock; after it has ended, a new try."""
    role = change.require_play()
    _require_running(change.run)
    person = change.viewer.person if change.viewer else None
    if person is None:
        raise Refusal(_("Take a seat first."))
    sortie = mission.sorties.filter(ended_ms=None).first()
    if sortie is None:
        deadline_ms = change.exercise_ms + round(60_000 * mission.terms["minutes"])
        sortie = Sortie(mission=mission, began_ms=change.exercise_ms, deadline_ms=deadline_ms)
        _judge(sortie, missions.Progress())
    place = {
        "role": role,
        "at": start_of(queries.mission_space(mission.key)),
        "moved_at": change.now,
    }
    if sortie.walkers.get_or_create(person=person, defaults=place)[1]:
        _log(change, "mission.entered", sortie)


def _walking(viewer: Viewer | None, sortie_id: int) -> Walker:
    assert viewer is not None
    walkers = Walker.objects.select_for_update(of=["self"]).select_related("sortie__mission")
    return get_object_or_404(
        walkers.defer("sortie__mission__building"),
        sortie=sortie_id,
        person=viewer.person,
        sortie__mission__design=viewer.run.design_id,
    )


@transaction.atomic
def walk(
    viewer: Viewer, sortie_id: int, first: int, steps: Sequence[Sequence[float]], facing: float
) -> dict[str, Any]:
    """`first` counts the steps before these, so that a repeat adds nothing."""
    walker, now = _walking(viewer, sortie_id), timezone.now()
    sortie = walker.sortie
    new = steps[walker.step_count - first :] if first <= walker.step_count < _MOST_STEPS else []
    if sortie.is_open and viewer.run.state == State.RUNNING and new:
        allowed_m = _FASTEST_M_S * ((now - walker.moved_at).total_seconds() + _SLACK_S)
        taken = new[
            : missions.accepted_steps(
                queries.mission_space(sortie.mission.key), walker.at, new, allowed_m
            )
        ]
        if taken:
            walker.strides.create(exercise_ms=viewer.run.clock.read_ms(now), steps=taken)
            walker.at, walker.step_count, walker.moved_at = (
                taken[-1],
                walker.step_count + len(taken),
                now,
            )
        walker.facing = facing
        walker.save()
    elif facing != walker.facing:
        walker.facing = facing
        walker.save(update_fields=["facing"])
    return queries.surroundings(sortie, walker)


@contextmanager
def _acting(change: Change, sortie_id: int) -> Iterator[tuple[Walker, missions.Progress]]:
    change.require_play()
    _require_running(change.run)
    walker = _walking(change.viewer, sortie_id)
    if not walker.sortie.is_open:
        raise Refusal(_("This try at the mission has ended."))
    progress = missions.Progress(**walker.sortie.progress)
    yield walker, progress
    _judge(walker.sortie, progress)


def use(change: Change, sortie_id: int, item_id: int) -> None:
    with _acting(change, sortie_id) as (walker, progress):
        space = queries.mission_space(walker.sortie.mission.key)
        item = missions.item_of(space, item_id)
        if item is None or not missions.is_within_reach(space, walker.at, item):
            raise Refusal(_("Go closer first."))
        if str(item_id) not in progress.used_ms:
            progress.used_ms[str(item_id)] = change.exercise_ms
            _log(
                change,
                _DEEDS.get(item["kind"], "mission.reached"),
                walker.sortie,
                item=item_name(item),
            )


def set_barrier(change: Change, sortie_id: int, facing: float) -> None:
    with _acting(change, sortie_id) as (walker, progress):
        mission = walker.sortie.mission
        barrier = missions.new_barrier(
            queries.mission_space(mission.key), mission.terms, progress, walker.at, facing
        )
        progress.barriers.append([*barrier, change.exercise_ms])
        _log(change, "mission.barrier", walker.sortie)


def lift_barrier(change: Change, sortie_id: int) -> None:
    with _acting(change, sortie_id) as (walker, progress):
        progress.barriers.remove(missions.barrier_at_hand(progress, walker.at))
        _log(change, "mission.lifted", walker.sortie)


def call(change: Change, sortie_id: int, service: str) -> None:
    with _acting(change, sortie_id) as (walker, progress):
        progress.called_ms.setdefault(service, change.exercise_ms)
        _log(change, "mission.called", walker.sortie, service=_(missions.SERVICES[service]))


def _end(change: Change, sortie: Sortie) -> None:
    sortie.ended_ms, sortie.deadline_ms = change.exercise_ms, None
    _judge(sortie, missions.Progress(**sortie.progress))
    missed = [each["label"] for each in sortie.verdicts if each["share"] < 1]
    _log(change, "mission.ended", sortie, percent=sortie.percent, missed=missed)


def finish(change: Change, sortie_id: int) -> None:
    """By one who is in it, or by a facilitator."""
    if change.viewer and change.viewer.role:
        change.require_play()
        _walking(change.viewer, sortie_id)
    else:
        change.require_control()
    for sortie in queries.sorties_in(change.run).filter(pk=sortie_id, ended_ms=None):
        _end(change, sortie)


def end_all(change: Change) -> None:
    for sortie in queries.sorties_in(change.run).filter(ended_ms=None):
        _end(change, sortie)


@prepared
def _deadlines_ms(design_id: int) -> QuerySet[Sortie, Any]:
    timed = Sortie.objects.filter(mission__design=design_id, deadline_ms__isnull=False)
    return timed.values_list("deadline_ms", flat=True)


def next_due_ms(run: Run) -> int | None:
    return min(_deadlines_ms(run.design_id), default=None)


def fire_due(change: Change) -> None:
    for sortie in queries.sorties_in(change.run).filter(deadline_ms__lte=change.exercise_ms):
        _end(change, sortie)
