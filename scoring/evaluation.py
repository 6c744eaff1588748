"""What evaluators have found. For staff alone."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from exercises.models import Design, Run, User
from exercises.queries.access import exercises_for
from exercises.registry import Prompt, activities
from scoring.models import ActionMark, CorrectiveAction, Observation

STATEMENTS = {
    "realistic": _("The scenario was realistic"),
    "role": _("I knew what my role had to do"),
    "prepared": _("I am better prepared than before"),
}
_POINTS = {"met": 1.0, "late": 0.5, "missed": 0.0}


@dataclass(frozen=True)
class Expectation:
    prompt: Prompt
    verdict: str  # empty until it is marked

    @property
    def verdict_label(self) -> str:
        return str(ActionMark.Verdict(self.verdict).label) if self.verdict else ""


def prompts(design: Design) -> list[Prompt]:
    return [prompt for activity in activities() for prompt in activity.scores.prompts(design)]


def expectations(run: Run) -> list[Expectation]:
    """The expected actions of what has been sent, oldest first."""
    verdicts = dict(run.action_marks.values_list("prompt_key", "verdict"))
    sent = [each for each in prompts(run.design) if each.sent and each.expected_action]
    sent.sort(key=lambda each: each.sent.seq if each.sent else 0)
    return [Expectation(prompt, verdicts.get(prompt.key, "")) for prompt in sent]


def role_scores(run: Run) -> dict[int, float]:
    points = defaultdict(list)
    for each in expectations(run) if run.action_marks.exists() else []:
        for role in each.prompt.roles if each.verdict else []:
            points[role.pk].append(_POINTS[each.verdict])
    return {role_id: fmean(earned) for role_id, earned in points.items()}


def observations(run: Run) -> QuerySet[Observation]:
    return run.observations.select_related("objective", "role").prefetch_related("evidence")


def corrective_actions_for(user: User) -> QuerySet[CorrectiveAction]:
    actions = CorrectiveAction.objects.filter(exercise__in=exercises_for(user))
    return actions.select_related("exercise__design", "run")
