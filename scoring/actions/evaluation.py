"""Objectives, and the evaluation of a run. Evaluating goes on after the run has ended."""

from collections.abc import Mapping, Sequence

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from exercises.actions.change import Change
from exercises.actions.design import editing
from exercises.engine.refusal import Refusal
from exercises.models import Design, Event, User
from exercises.queries.access import require_evaluator
from exercises.registry import Document
from scoring.evaluation import prompts
from scoring.models import Feedback, Objective, Observation

MAX_OBJECTIVES = 50
_WORDING = ("title", "capability", "tasks", "prompt_keys")


def save_objective(objective: Objective) -> None:
    with editing(objective.design):
        objective.save(update_fields=_WORDING if objective.pk else None)
        if objective.design.objectives.count() > MAX_OBJECTIVES:
            raise Refusal(
                _("An exercise can have at most %(n)s objectives.") % {"n": MAX_OBJECTIVES}
            )


def delete_objective(objective: Objective) -> None:
    objective.delete()


def dump_objectives(design: Design) -> list[Document]:
    return [dict(row) for row in design.objectives.values(*_WORDING)]


def load_objectives(design: Design, entries: Sequence[Document]) -> None:
    for entry in entries:
        save_objective(Objective(design=design, **{n: entry[n] for n in _WORDING if n in entry}))


def _evaluator(change: Change) -> User:
    viewer = change.viewer
    return require_evaluator(viewer.user if viewer and viewer.is_staff else None)


def _require_own(user: User, observation: Observation) -> None:
    if observation.author_id != user.pk and not user.may_facilitate:
        raise PermissionDenied(_("Only its author or a facilitator can change an observation."))


def observe(change: Change, observation: Observation, evidence: Sequence[Event]) -> None:
    user = _evaluator(change)
    if observation.pk is None:
        observation.run, observation.exercise_ms = change.run, change.exercise_ms
        observation.author, observation.author_name = user, user.name
    _require_own(user, observation)
    observation.save()
    observation.evidence.set(evidence)
    change.append("evaluation.observed", {"kind": observation.kind, "text": observation.text})


def withdraw(change: Change, observation_id: int) -> None:
    observation = get_object_or_404(change.run.observations, pk=observation_id)
    _require_own(_evaluator(change), observation)
    observation.delete()
    change.append("evaluation.withdrawn", {})


def mark(change: Change, prompt_key: str, verdict: str) -> None:
    """An empty verdict takes the mark back."""
    _evaluator(change)
    prompt = next((each for each in prompts(change.run.design) if each.key == prompt_key), None)
    if prompt is None or prompt.sent is None:
        raise Refusal(_("That inject has not been sent."))
    change.run.action_marks.filter(prompt_key=prompt_key).delete()
    if verdict:
        change.run.action_marks.create(prompt_key=prompt_key, verdict=verdict)
    change.append("evaluation.marked", {"title": prompt.title, "verdict": verdict})


def rate(change: Change, objective_id: int, rating: str) -> None:
    objective = get_object_or_404(change.run.design.objectives, pk=objective_id)
    objective.rating, objective.rated_by = rating, _evaluator(change).name
    objective.save()
    change.append("evaluation.rated", {"title": objective.title, "rating": rating or "–"})


def give_feedback(change: Change, agreement: Mapping[str, int], **comments: str) -> None:
    change.require_seat()
    person = change.viewer.person if change.viewer else None
    if person is None or not change.run.has_ended:
        raise Refusal(_("Feedback is for players, once the exercise has ended."))
    Feedback.objects.update_or_create(person=person, defaults={"agreement": agreement, **comments})
    change.viewer = None  # so that the log does not say who
    change.append("evaluation.feedback", {})
