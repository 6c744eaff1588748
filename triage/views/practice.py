"""Practice and history, for anyone with an account."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises import charts
from exercises.models import User
from exercises.views.guards import account_view
from exercises.views.submissions import Data, bound, submit
from triage import bank, queries
from triage.actions import practice
from triage.engine.findings import COLOURS
from triage.engine.protocol import QUESTIONS
from triage.forms.drills import PracticeForm, SittingForm

_TREND_LENGTH = 30
_WEAK_SHOWN = 5


def _weak_spots(user: User) -> charts.Bars:
    bars = []
    for branch, (answered, wrong) in queries.record_by_branch(user).items():
        question, tag = branch.split(":")
        if wrong and tag in COLOURS:
            label = f"{_(QUESTIONS[question])} → {_(COLOURS[tag])}"
            bars.append(charts.Bar(label, round(100 * wrong / answered), "%"))
    return charts.bars(sorted(bars, key=lambda bar: -bar.value)[:_WEAK_SHOWN], top=100)


@account_view
def home(request: HttpRequest, user: User) -> HttpResponse:
    form = PracticeForm(**bound(request))

    def begin(data: Data) -> str:
        if questionnaire := bank.shipped_questionnaires().get(data["what"]):
            attempt = practice.begin_procedure(user, questionnaire)
        else:
            attempt = practice.begin_cases(user, hides_findings=data["what"] == "hidden")
        return reverse("practice_attempt", args=[attempt.pk])

    if response := submit(request, form, begin):
        return response
    history = queries.history_of(user)
    recent = list(enumerate(history, 1))[-_TREND_LENGTH:]
    scores = {_("Score (%)"): [round(100 * attempt.mean_score) for _number, attempt in recent]}
    context = {
        "history": history[::-1],
        "trend": charts.columns([str(number) for number, _attempt in recent], scores),
        "weak_spots": _weak_spots(user),
        "procedures": [
            questionnaire
            for questionnaire in bank.shipped_questionnaires().values()
            if questionnaire.is_procedure
        ],
    }
    return render(request, "triage/practice.html", context)


@account_view
def attempt_page(request: HttpRequest, user: User, attempt_id: int) -> HttpResponse:
    """A practice in progress, or any finished attempt looked back on."""
    attempt = get_object_or_404(queries.attempts_by(user), pk=attempt_id)
    form = SittingForm(**bound(request))

    def act(data: Data) -> str:
        if data["answer"] is None:
            practice.go_on(user, attempt_id, data["seen"] or 0)
        elif data["check"]:
            practice.check(user, attempt_id, data["answer"], data["check"])
        else:
            practice.respond(user, attempt_id, data["answer"], data["tag"], data["places"])
        return request.path

    context = {"sitting": queries.sitting_of(attempt.terms, attempt), "action": request.path}
    if attempt.drill and attempt.role:
        context["files_url"] = (
            reverse("briefing", args=[attempt.drill.design.run.pk, attempt.role.pk]) + "files/"
        )
    return submit(request, form, act) or render(request, "triage/attempt.html", context)
