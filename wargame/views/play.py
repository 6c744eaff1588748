"""The board during a run, for players and for the ruling group."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.actions.change import Change
from exercises.queries.access import Viewer
from exercises.views.files import workbook_download
from exercises.views.guards import (
    control_command,
    control_page,
    member_page,
    role_command,
    role_page,
    staff_page,
)
from exercises.views.pages import render_role, render_staff
from exercises.views.submissions import Data, bound, command, number_in
from wargame import queries, storage
from wargame.actions import play
from wargame.forms.play import OrderForm, PaceForm, RescoreForm, RoundForm, RulingForm, TableForm
from wargame.scores import score_sheets, scores_of


@member_page
def board(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return JsonResponse(queries.board_json(storage.game_setup(queries.game_of(viewer)).board))


@member_page
def state(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """The board now, or in `?round=`. With `?piece=`, also where that piece can go."""
    game = queries.game_of(viewer)
    number = number_in(request, "round") or game.round
    if number > game.round:
        raise Http404
    setup, then = storage.game_setup(game), storage.load_state(game, number)
    answer: dict[str, Any] = {**queries.state_json(setup, then), "latest": game.round}
    if piece := then.piece(number_in(request, "piece")):
        answer["reach"] = queries.reach_of(setup, then, piece)
    return JsonResponse(answer)


@role_page
def department_page(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_role(request, viewer, "wargame/play.html", now=queries.situation(viewer))


@role_command
def order(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = OrderForm(request.POST)

    def act(change: Change, data: Data) -> None:
        play.give_order(change, data["round"], form.order())

    return command(request, viewer, form, act)


@staff_page
def ruling_page(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "wargame/ruling.html", now=queries.situation(viewer))


@control_command
def ruling(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = RulingForm(request.POST)

    def act(change: Change, data: Data) -> None:
        play.make_ruling(change, data["round"], form.order())

    return command(request, viewer, form, act)


@control_command
def advance(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = RoundForm(request.POST)
    return command(request, viewer, form, lambda change, data: play.advance(change, data["round"]))


@control_command
def pace(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        play.set_pace(
            change, timer_s=data["timer_s"] or 0, plays_empty_seats=data["plays_empty_seats"]
        )

    return command(request, viewer, PaceForm(request.POST), act)


@control_page
def table(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = TableForm(storage.load_state(queries.game_of(viewer)).bands, **bound(request))
    back = reverse("flood_ruling", args=[viewer.run.pk])
    if not form.is_bound:
        return render_staff(request, viewer, "wargame/table.html", form=form, back=back)

    def act(change: Change, data: Data) -> str:
        play.set_table(change, data["bands"])
        return back

    return command(request, viewer, form, act)


@staff_page
def scores(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    commands = scores_of(viewer.run, queries.game_of(viewer)).commands
    return render_staff(
        request, viewer, "wargame/scores.html", commands=commands, form=RescoreForm()
    )


@staff_page
def scores_workbook(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    run = viewer.run
    title = _("%(title)s, run %(n)s: scores") % {"title": run.design.title, "n": run.number}
    return workbook_download(title, score_sheets(run, scores_of(run, queries.game_of(viewer))))


@control_command
def rescore(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        play.overrule_score(change, data["expected"], data["score"], data["reason"])

    return command(request, viewer, RescoreForm(request.POST), act)


@control_command
def check_replay(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return command(request, viewer, None, lambda change, data: play.check_replay(change))
