"""Putting items to a trainee and taking answers: the same in a drill and in practice."""

import secrets
from typing import Any

from django.utils.translation import gettext as _

from exercises.actions import rows
from exercises.engine.refusal import Refusal
from triage.engine import items
from triage.engine.findings import Findings
from triage.engine.protocol import decide
from triage.models import Answer, Attempt, Drill
from triage.queries import answers_in


def new_seed() -> str:
    return secrets.token_hex(16)


def new_answer(attempt: Attempt, terms: Drill, item: int, now_ms: int) -> Answer:
    asked = terms.items[item]
    return Answer(
        attempt=attempt,
        item=item,
        shown_ms=now_ms,
        due_ms=now_ms + 1000 * terms.item_limit_s if terms.item_limit_s else None,
        branch=decide(Findings.load(asked["findings"])).branch if asked["kind"] == "case" else "",
    )


def present_next(attempt: Attempt, seen_count: int, now_ms: int) -> None:
    """Self-paced. `seen_count` makes a repeated request harmless."""
    terms, answers = attempt.terms, answers_in(attempt.pk)
    if len(answers) == seen_count < len(terms.items) and all(each.is_closed for each in answers):
        # Casualties come in each trainee's own order, so that a neighbour's screen is no help.
        order = (
            range(len(terms.items))
            if terms.is_procedure
            else items.shuffled(len(terms.items), attempt.seed)
        )
        rows.insert(new_answer(attempt, terms, order[seen_count], now_ms))


def open_answer(attempt: Attempt | None, answer_id: int, now_ms: int) -> Answer | None:
    """None if it has been answered already: a repeat counts once, and is no error."""
    answers = answers_in(attempt.pk) if attempt else []
    answer = next((each for each in answers if each.pk == answer_id), None)
    if attempt is None or answer is None:
        raise Refusal(_("That question was not put to you."))
    answer.attempt = attempt
    if answer.response is not None:
        return None
    if answer.is_closed or (answer.due_ms is not None and now_ms >= answer.due_ms):
        raise Refusal(_("The time for that one has run out."))
    return answer


def check(answer: Answer, name: str) -> None:
    item = answer.attempt.terms.items[answer.item]
    if item["kind"] != "case" or name not in items.checks_for(Findings.load(item["findings"])):
        raise Refusal(_("That is not a check for this casualty."))
    if name not in answer.checks:
        answer.checks = [*answer.checks, name]
        rows.update(answer, "checks")


def respond(answer: Answer, tag: str, places: list[int], now_ms: int) -> None:
    item = answer.attempt.terms.items[answer.item]
    response: Any = tag
    if item["kind"] != "case":
        order = items.shuffled(len(items.options_of(item)), f"{answer.attempt.seed} {answer.item}")
        response = [order[place] for place in places if place < len(order)]
    marked = items.mark(item, response)
    answer.response, answer.took_ms = response, now_ms - answer.shown_ms
    answer.score, answer.missed, answer.is_critical = (
        marked.score,
        marked.missed,
        marked.is_critical,
    )
    answer.is_closed, answer.due_ms = True, None
    rows.update(
        answer, "response", "took_ms", "score", "missed", "is_critical", "is_closed", "due_ms"
    )
