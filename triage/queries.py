"""Who sits a drill, and what a trainee may see. A key is reached only through a closed answer."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Avg, Count, OuterRef, Q, QuerySet, Subquery, Sum
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from exercises.models import Design, Seat, User
from exercises.queries.access import Viewer
from exercises.queries.prepared import first_of, prepared
from triage.engine import items
from triage.engine.cases import INJURIES, REGIONS
from triage.engine.findings import Findings
from triage.engine.protocol import NO_RED_FINDING, QUESTIONS, RED_QUESTIONS, decide, verdict
from triage.models import Answer, Attempt, Drill
from triage.standing import hidden_item


@prepared
def _drill_ids(design_id: int) -> QuerySet[Drill, int]:
    return Drill.objects.filter(design=design_id).values_list("pk", flat=True)


def has_drills(design: Design) -> bool:
    return bool(_drill_ids(design.pk))


def _assigned_seats(drill: Drill) -> QuerySet[Seat]:
    seats = Seat.objects.filter(role__design=drill.design_id, role__is_environment=False)
    if drill.roles.exists():
        seats = seats.filter(role__in=drill.roles.all())
    if drill.people.exists():
        seats = seats.filter(person__in=drill.people.all())
    return seats


def trainees(drill: Drill) -> list[tuple[int, int | None]]:
    """(role id, person id), or (role id, None) for a team. Someone with two roles sits it once."""
    pairs = list(_assigned_seats(drill).values_list("role", "person"))
    if drill.is_for_teams:
        return [(role_id, None) for role_id in dict.fromkeys(role_id for role_id, _person in pairs)]
    role_of = {person_id: role_id for role_id, person_id in reversed(pairs)}
    return [(role_id, person_id) for person_id, role_id in reversed(role_of.items())]


@prepared
def _attempts_of_role(drill_id: int, role_id: int) -> QuerySet[Attempt]:
    return Attempt.objects.select_related("person", "role").filter(drill=drill_id, role=role_id)[:1]


@prepared
def _attempts_of_person(drill_id: int, person_id: int | None) -> QuerySet[Attempt]:
    return Attempt.objects.select_related("person", "role").filter(drill=drill_id, person=person_id)


def attempt_of(viewer: Viewer, drill: Drill) -> Attempt | None:
    if drill.is_for_teams or not viewer.is_seated:  # staff see the role's first trainee
        attempt = first_of(_attempts_of_role(drill.pk, viewer.own_role.pk))
    else:
        attempt = first_of(
            _attempts_of_person(drill.pk, viewer.person.pk if viewer.person else None)
        )
    if attempt:
        attempt.drill = drill
    return attempt


def is_assigned(viewer: Viewer, drill: Drill) -> bool:
    seats = _assigned_seats(drill)
    if drill.is_for_teams:
        return seats.filter(role=viewer.own_role).exists()
    return viewer.person is not None and seats.filter(person=viewer.person).exists()


@prepared
def _open_drills(design_id: int) -> QuerySet[Drill]:
    return Drill.objects.filter(design=design_id, state=Drill.State.OPEN)


def open_drill(design_id: int) -> Drill | None:
    return first_of(_open_drills(design_id))


@prepared
def _closed_drills(design_id: int) -> QuerySet[Drill]:
    """The one most lately sat comes first."""
    newest = Attempt.objects.filter(drill=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    closed = Drill.objects.filter(design=design_id, state=Drill.State.CLOSED)
    return closed.order_by(Subquery(newest).desc(nulls_last=True))[:1]


def current_drill(design: Design) -> Drill | None:
    """The one under way, or else the one most lately sat."""
    return open_drill(design.pk) or first_of(_closed_drills(design.pk))


def question_of(item: items.Item, seed: str, checks: list[str] | None) -> dict[str, Any]:
    """An item with nothing in it that tells the answer. With `checks`, only those findings."""
    if item["kind"] != "case":
        options = items.options_of(item)
        shown = [options[at] for at in items.shuffled(len(options), seed)]
        return {"kind": item["kind"], "prompt": item["prompt"], "options": shown}
    found = Findings.load(item["findings"])
    if checks is None:
        texts = (
            items.finding_text(found, name, may_stand_in=True) for name in items.checks_for(found)
        )
        findings = list(dict.fromkeys(filter(None, texts)))
    else:
        findings = [
            items.finding_text(found, name, may_stand_in=True)
            or _("%s: nothing to note") % _(items.CHECKS[name])
            for name in checks
        ]
    unmade = [name for name in items.checks_for(found) if checks is not None and name not in checks]
    return {
        "kind": "case",
        **{name: item.get(name) for name in ("description", "media", "media_type")},
        "age_years": found.age_years,
        "is_child": found.is_child,
        "marks": [
            {
                "kind": kind,
                "x": REGIONS[region][1],
                "y": REGIONS[region][2],
                "text": f"{_(INJURIES[kind])}: {_(REGIONS[region][0])}",
            }
            for region, kind in item["injuries"]
        ],
        "findings": findings,
        "checks": [(name, _(items.CHECKS[name])) for name in unmade],
    }


@dataclass(frozen=True)
class Solution:
    """An item's key, with the answer that was given if there is one."""

    item: items.Item
    answer: Answer | None = None

    @property
    def verdict(self) -> str:
        response = self.answer.response if self.answer else None
        return verdict(self.item["key"], response) if response and "key" in self.item else ""

    @property
    def essence(self) -> tuple[Any, ...]:
        """All that `explanation` depends on, so that a class shares its rendering."""
        answer = self.answer
        return (
            (self.item, answer.response, answer.missed, answer.checks) if answer else (self.item,)
        )

    @property
    def explanation(self) -> dict[str, Any]:
        return _explanation(self.item, self.answer)


def _explanation(item: items.Item, answer: Answer | None) -> dict[str, Any]:
    """The key and the way to it; with an answer, also where that went astray."""
    missed, response = (answer.missed, answer.response) if answer else ([], None)
    solution = {"question": question_of(item, "", None), "lesson": item.get("lesson")}
    if item["kind"] != "case":
        right = [text for text, _flag in item["steps"]] if "steps" in item else item["options"][:1]
        critical = [
            text for text, flag in (*item.get("steps", []), *item.get("wrong_steps", [])) if flag
        ]
        chosen = [items.options_of(item)[at] for at in response or []]
        return solution | {"right": right, "chosen": chosen, "missed": missed, "critical": critical}
    found = Findings.load(item["findings"])
    left_at = RED_QUESTIONS if NO_RED_FINDING in missed else missed
    decision = decide(found)
    return solution | {
        "key": item["key"],
        "key_reason": item["key_reason"] if item["key"] != decision.tag else "",
        "chart": "JumpSTART" if found.is_child else "START",
        "chart_tag": decision.tag,
        "steps": [
            (_(QUESTIONS[s.question]), s.answer, s.question in left_at) for s in decision.steps
        ],
        "checks": [_(items.CHECKS[name]) for name in answer.checks] if answer else [],
    }


@dataclass(frozen=True)
class Sitting:
    """A trainee's screen."""

    terms: Drill
    attempt: Attempt | None
    answers: list[Answer]

    @property
    def open_answer(self) -> Answer | None:
        return self.answers[-1] if self.answers and not self.answers[-1].is_closed else None

    @property
    def is_finished(self) -> bool:
        is_through = not self.terms.is_led and len(self.answers) == len(self.terms.items)
        return self.terms.state == Drill.State.CLOSED or (is_through and not self.open_answer)

    @property
    def number(self) -> int:
        return self.terms.position + 1 if self.terms.is_led else len(self.answers)

    @property
    def question(self) -> dict[str, Any] | None:
        answer = self.open_answer
        if answer is None or self.attempt is None:
            return None
        checks = answer.checks if self.terms.hides_findings else None
        return question_of(
            self.terms.items[answer.item], f"{self.attempt.seed} {answer.item}", checks
        )

    @cached_property
    def latest_solution(self) -> Solution | None:
        """In a led drill it waits for the leader, or the quick would tell the slow."""
        terms = self.terms
        is_withheld = terms.feedback_at_end or (terms.is_led and not terms.is_revealed)
        if not self.answers or self.open_answer or is_withheld:
            return None
        return Solution(terms.items[self.answers[-1].item], self.answers[-1])

    @property
    def solutions(self) -> list[Solution]:
        answers = self.answers if self.is_finished else []
        return [Solution(self.terms.items[each.item], each) for each in answers if each.is_closed]

    @cached_property
    def marked_numbers(self) -> list[int]:
        """The items whose keys this trainee may know, counted from 1."""
        terms = self.terms
        if terms.feedback_at_end and not self.is_finished:
            return []
        closed = {answer.item for answer in self.answers if answer.is_closed}
        return [item + 1 for item in sorted(closed - {hidden_item(terms)})]

    @property
    def correct_count(self) -> int:
        return sum(each.score == 1 for each in self.answers)


@prepared
def answers_in(attempt_id: int) -> QuerySet[Answer]:
    return Answer.objects.filter(attempt=attempt_id)


def sitting_of(terms: Drill, attempt: Attempt | None) -> Sitting:
    return Sitting(terms, attempt, answers_in(attempt.pk) if attempt else [])


def attempts_by(user: User) -> QuerySet[Attempt]:
    """Practice, and drills sat alone or in a team. An open drill's marks are still kept back."""
    own_roles = Seat.objects.filter(person__user=user).values("role")
    is_mine = Q(user=user) | Q(person__user=user) | Q(person=None, role__in=own_roles)
    return Attempt.objects.filter(is_mine).exclude(drill__state=Drill.State.OPEN)


def history_of(user: User) -> list[Any]:
    answered = Q(answers__is_closed=True)
    attempts = attempts_by(user).annotate(
        answered=Count("answers", filter=answered),
        marks=Sum("answers__score", filter=answered),
        mean_ms=Avg("answers__took_ms"),
    )
    history: list[Any] = list(
        attempts.filter(answered__gt=0).select_related("drill").order_by("pk")
    )
    for attempt in history:
        asked = attempt.answered if attempt.terms.is_led else len(attempt.terms.items)
        attempt.mean_score = attempt.marks / asked
    return history


def record_by_branch(user: User) -> dict[str, tuple[int, int]]:
    answers = Answer.objects.filter(attempt__in=attempts_by(user), is_closed=True).exclude(
        branch=""
    )
    counted = (
        answers.order_by()
        .values("branch")
        .annotate(all=Count("pk"), wrong=Count("pk", filter=Q(score=0)))
    )
    return {row["branch"]: (row["all"], row["wrong"]) for row in counted}


def drill_media(design: Design) -> Q:
    return Q(pk__in=design.drills.values("media"))


def shown_media(viewer: Viewer) -> Q:
    return Q(pk__in=viewer.run.design.drills.exclude(state=Drill.State.WAITING).values("media"))


def on_show(drill: Drill) -> dict[str, Any]:
    """The item that a led room is looking at, with its solution once that has been revealed."""
    if not drill.is_led or drill.state != Drill.State.OPEN:
        return {}
    item = drill.items[drill.position]
    in_hand = Answer.objects.filter(attempt__drill=drill, item=drill.position)
    counts = in_hand.aggregate(asked_count=Count("pk"), answered_count=Count("took_ms"))
    counts["number"] = drill.position + 1
    if drill.is_revealed and not drill.feedback_at_end:
        return {"solution": Solution(item), **counts}
    seed = salted_hmac("drillhall.options", str(drill.pk)).hexdigest()
    return {"question": question_of(item, seed, [] if drill.hides_findings else None), **counts}
