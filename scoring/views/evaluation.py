"""Evaluators' observations, marks and ratings, and players' feedback."""

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from exercises.actions.change import Change
from exercises.queries.access import Viewer
from exercises.queries.timeline import entries_of, highlights
from exercises.views.guards import (
    evaluator_command,
    evaluator_page,
    role_command,
    role_page,
    staff_page,
)
from exercises.views.pages import render_role, render_staff
from exercises.views.submissions import Data, bound, command, number_in
from scoring import evaluation
from scoring.actions import evaluation as actions
from scoring.forms.evaluation import FeedbackForm, MarkForm, ObservationForm, RatingForm
from scoring.models import Feedback, Observation

_EVENTS_OFFERED = 6


@staff_page
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "scoring/evaluate.html")


@evaluator_page
def observe(
    request: HttpRequest, viewer: Viewer, observation_id: int | None = None
) -> HttpResponse:
    run = viewer.run
    observation = (
        get_object_or_404(run.observations, pk=observation_id) if observation_id else Observation()
    )
    initial = {} if observation_id else {"objective": number_in(request, "objective")}
    form = ObservationForm(run, **bound(request), instance=observation, initial=initial)
    back = reverse("evaluate", args=[run.pk])

    def act(change: Change, data: Data) -> str:
        actions.observe(change, observation, data["evidence"])
        return back

    if form.is_bound:
        return command(request, viewer, form, act)
    held = observation.evidence.values("pk") if observation_id else []
    pinned = entries_of(
        run.events.filter(Q(pk__in=held) | Q(seq=number_in(request, "evidence") or 0))
    )
    seqs = [entry.event.seq for entry in pinned]
    recent = [each for each in highlights(viewer, _EVENTS_OFFERED) if each.event.seq not in seqs]
    return render_staff(
        request,
        viewer,
        "scoring/observe.html",
        form=form,
        back=back,
        offered=pinned + recent,
        seqs=seqs,
    )


@evaluator_command
def withdraw(request: HttpRequest, viewer: Viewer, observation_id: int) -> HttpResponse:
    return command(
        request, viewer, None, lambda change, data: actions.withdraw(change, observation_id)
    )


@evaluator_command
def mark(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        actions.mark(change, data["key"], data["verdict"])

    return command(request, viewer, MarkForm(request.POST), act)


@evaluator_command
def rate(request: HttpRequest, viewer: Viewer, objective_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        actions.rate(change, objective_id, data["rating"])

    return command(request, viewer, RatingForm(request.POST), act)


@role_page
def feedback(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    given = Feedback.objects.filter(person=viewer.person).first() if viewer.person else None
    form = FeedbackForm(initial={**vars(given), **given.agreement} if given else {})
    return render_role(
        request, viewer, "scoring/feedback.html", form=form, given=given, is_feedback=True
    )


@role_command
def send(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> str:
        agreement = {key: data[key] for key in evaluation.STATEMENTS}
        actions.give_feedback(
            change, agreement, went_well=data["went_well"], to_improve=data["to_improve"]
        )
        return reverse("feedback", args=[viewer.run.pk, viewer.own_role.pk])

    return command(request, viewer, FeedbackForm(data=request.POST), act)
