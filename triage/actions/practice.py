"""Practice, which needs an account and no run."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from exercises.models import User
from triage import bank, queries
from triage.actions import sitting
from triage.engine.generator import generate_case, weak_branches
from triage.engine.protocol import decide
from triage.models import Attempt

PRACTICE_CASES = 10


def _now_ms() -> int:
    return round(timezone.now().timestamp() * 1000)


@transaction.atomic
def _begin(user: User, **terms: object) -> Attempt:
    attempt = Attempt.objects.create(user=user, practice=terms, seed=sitting.new_seed())
    sitting.present_next(attempt, 0, _now_ms())
    return attempt


def begin_cases(user: User, *, hides_findings: bool, seed: int | None = None) -> Attempt:
    """Shipped and generated cases only: an author's own may be an exam's."""
    draw, spare = random.Random(seed), [entry.case for entry in bank.shipped_cases().values()]
    chosen = []
    for branch in weak_branches(queries.record_by_branch(user), PRACTICE_CASES, draw):
        written = [case for case in spare if decide(case.findings).branch == branch]
        if written and draw.random() < 0.5:
            chosen.append(spare.pop(spare.index(draw.choice(written))))
        else:
            chosen.append(generate_case(branch, draw))
    items = [case.as_item() for case in chosen]
    return _begin(user, title=_("Triage practice"), items=items, hides_findings=hides_findings)


def begin_procedure(user: User, questionnaire: bank.QuestionSet) -> Attempt:
    return _begin(
        user,
        title=questionnaire.title,
        guideline=questionnaire.guideline,
        items=questionnaire.items(),
    )


@contextmanager
def _locked(user: User, attempt_id: int) -> Iterator[Attempt]:
    with transaction.atomic():
        yield get_object_or_404(user.practices.select_for_update(), pk=attempt_id)


def go_on(user: User, attempt_id: int, seen_count: int) -> None:
    with _locked(user, attempt_id) as attempt:
        sitting.present_next(attempt, seen_count, _now_ms())


def check(user: User, attempt_id: int, answer_id: int, name: str) -> None:
    with _locked(user, attempt_id) as attempt:
        if answer := sitting.open_answer(attempt, answer_id, _now_ms()):
            sitting.check(answer, name)


def respond(user: User, attempt_id: int, answer_id: int, tag: str, places: list[int]) -> None:
    with _locked(user, attempt_id) as attempt:
        if answer := sitting.open_answer(attempt, answer_id, _now_ms()):
            sitting.respond(answer, tag, places, _now_ms())
