"""Saved dispatches, as maps that an inject can carry."""

from functools import partial

from exercises.attachables import Attachable
from exercises.models import User
from simulations.dispatch.engine import output
from simulations.planning.engine.areas import road_types
from simulations.planning.engine.drawing import Shape, base_map
from simulations.planning.models import Trial
from simulations.planning.queries import roads_in, studies_for


def _map_of(trial_id: int) -> Shape:
    trial = Trial.objects.get(pk=trial_id)
    stored = trial.inputs["result"]
    roads = base_map(
        roads_in(trial.roads), road_types(trial.study.data), output.extent(stored, 0.5)
    )
    return {"base": roads, "overlay": {**output.overlay(stored), "focus": output.extent(stored)}}


def saved_dispatches(user: User) -> list[Attachable]:
    trials = Trial.objects.filter(study__in=studies_for(user), kind="dispatch")
    return [
        Attachable(f"dispatch-{pk}", "map", name, area, partial(_map_of, pk))
        for pk, name, area in trials.values_list("pk", "name", "study__design__title")
    ]
