"""A drill during a run."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from exercises.actions.change import Change
from exercises.audience import EVERYONE, person_key, role_key
from exercises.engine.clock import State as ClockState
from exercises.engine.refusal import Refusal
from exercises.models import Person, Run
from exercises.queries.prepared import first_of, prepared
from triage import queries
from triage.actions import sitting
from triage.models import Answer, Attempt, Drill


def _announce(change: Change, type_: str, drill: Drill) -> None:
    drill.save()
    change.append(type_, {"title": drill.title, "number": drill.position + 1}, to=[EVERYONE])


def _tell(change: Change, type_: str, attempt: Attempt, **facts: Any) -> None:
    """To the trainee or team alone, and without the key."""
    assert attempt.role is not None
    who = attempt.person or attempt.role
    key = person_key(who.pk) if attempt.person else role_key(who.pk)
    change.append(type_, {"name": who.name, **facts}, to=[key])


def _require_running(change: Change) -> None:
    change.run.clock.require_not_ended()
    if change.run.state != ClockState.RUNNING:
        raise Refusal(_("The clock is not running, and answers are timed by it."))


def _staff_drill(change: Change, drill_id: int) -> Drill:
    change.require_control()
    return get_object_or_404(Drill, design=change.run.design_id, pk=drill_id)


def _lapse(answers: QuerySet[Answer]) -> None:
    answers.filter(is_closed=False).update(is_closed=True, due_ms=None)


def _enrol(drill: Drill) -> list[Attempt]:
    """An attempt for each trainee who has none yet; returns those of everyone now assigned."""
    attempts = list(drill.attempts.all())
    of_people = {attempt.person_id: attempt for attempt in attempts if attempt.person_id}
    of_teams = {attempt.role_id: attempt for attempt in attempts if not attempt.person_id}
    kept, new = [], []
    for role_id, person_id in queries.trainees(drill):
        known = of_people.get(person_id) if person_id else of_teams.get(role_id)
        if known:
            kept.append(known)
        else:
            seed = sitting.new_seed()
            new.append(Attempt(drill=drill, role_id=role_id, person_id=person_id, seed=seed))
    return kept + Attempt.objects.bulk_create(new)


def start(change: Change, drill_id: int, people: Sequence[Person]) -> None:
    drill = _staff_drill(change, drill_id)
    _require_running(change)
    if drill.state != Drill.State.WAITING:
        raise Refusal(_("This drill has been started already."))
    if change.run.design.drills.filter(state=Drill.State.OPEN).exists():
        raise Refusal(_("Close the drill that is under way first."))
    drill.state = Drill.State.OPEN
    drill.people.set(people)
    if drill.drill_limit_minutes:
        drill.closes_at_ms = change.exercise_ms + 60_000 * drill.drill_limit_minutes
    _enrol(drill)
    _announce(change, "triage.started", drill)
    if drill.is_led:
        _show_next(change, drill)


def _show_next(change: Change, drill: Drill) -> None:
    drill.position, drill.is_revealed = drill.position + 1, False
    Answer.objects.bulk_create(
        sitting.new_answer(attempt, drill, drill.position, change.exercise_ms)
        for attempt in _enrol(drill)
    )
    _announce(change, "triage.shown", drill)


def _reveal(change: Change, drill: Drill) -> None:
    _lapse(Answer.objects.filter(attempt__drill=drill))
    drill.is_revealed = True
    _announce(change, "triage.revealed", drill)


def _close(change: Change, drill: Drill) -> None:
    _lapse(Answer.objects.filter(attempt__drill=drill))
    drill.state, drill.closes_at_ms = Drill.State.CLOSED, None
    _announce(change, "triage.closed", drill)


def close_any(change: Change) -> None:
    for drill in change.run.design.drills.filter(state=Drill.State.OPEN):
        _close(change, drill)


def lead(change: Change, drill_id: int, seen_position: int, move: str) -> None:
    """`move` is reveal, next or close."""
    drill = _staff_drill(change, drill_id)
    if drill.state != Drill.State.OPEN:
        raise Refusal(_("This drill is not under way."))
    if move == "close":
        return _close(change, drill)
    if not drill.is_led or seen_position != drill.position:
        raise Refusal(_("The drill has moved on. Look again."))
    if not drill.is_revealed:
        _reveal(change, drill)
    if move == "next" and drill.position + 1 == len(drill.items):
        return _close(change, drill)
    if move == "next":
        _require_running(change)
        _show_next(change, drill)
    return None


def _own_attempt(change: Change, drill_id: int) -> Attempt:
    change.require_play()
    _require_running(change)
    assert change.viewer is not None
    drill = queries.open_drill(change.run.design_id)
    if drill is None or drill.pk != drill_id:
        get_object_or_404(Drill, design=change.run.design_id, pk=drill_id)
        raise Refusal(_("This drill is not under way."))
    attempt = queries.attempt_of(change.viewer, drill)
    if attempt is None:
        _enrol(drill)  # someone who came after the start
        attempt = queries.attempt_of(change.viewer, drill)
    if attempt is None:
        raise Refusal(_("This drill is not assigned to you."))
    return attempt


def go_on(change: Change, drill_id: int, seen_count: int) -> None:
    attempt = _own_attempt(change, drill_id)
    if not attempt.terms.is_led:
        sitting.present_next(attempt, seen_count, change.exercise_ms)
        _tell(change, "triage.presented", attempt)


def check(change: Change, drill_id: int, answer_id: int, name: str) -> None:
    attempt = _own_attempt(change, drill_id)
    if answer := sitting.open_answer(attempt, answer_id, change.exercise_ms):
        sitting.check(answer, name)
        _tell(change, "triage.checked", attempt, check=name)


def respond(change: Change, drill_id: int, answer_id: int, tag: str, places: list[int]) -> None:
    attempt = _own_attempt(change, drill_id)
    if answer := sitting.open_answer(attempt, answer_id, change.exercise_ms):
        sitting.respond(answer, tag, places, change.exercise_ms)
        _tell(
            change,
            "triage.answered",
            attempt,
            answer=answer.pk,
            tag=tag,
            took_s=round((answer.took_ms or 0) / 1000, 1),
        )
        if attempt.terms.feedback_at_end and not attempt.terms.is_led:
            sitting.present_next(attempt, attempt.answers.count(), change.exercise_ms)


@prepared
def _first_due_ms(drill_id: int) -> QuerySet[Answer, int | None]:
    timed = Answer.objects.filter(attempt__drill=drill_id, due_ms__gte=0)
    return timed.order_by("due_ms").values_list("due_ms", flat=True)[:1]


def next_due_ms(run: Run) -> int | None:
    drill = queries.open_drill(run.design_id)
    if drill is None:
        return None
    first_ms = first_of(_first_due_ms(drill.pk)) if drill.item_limit_s else None
    return min((ms for ms in (drill.closes_at_ms, first_ms) if ms is not None), default=None)


def fire_due(change: Change) -> None:
    drill = change.run.design.drills.get(state=Drill.State.OPEN)
    if drill.closes_at_ms is not None and drill.closes_at_ms <= change.exercise_ms:
        _close(change, drill)
    elif drill.is_led:
        _reveal(change, drill)
    else:
        overdue = Answer.objects.filter(attempt__drill=drill, due_ms__lte=change.exercise_ms)
        for answer in overdue.select_related("attempt__person", "attempt__role"):
            _tell(change, "triage.lapsed", answer.attempt)
        _lapse(overdue)
