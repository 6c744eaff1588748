"""SeGMENT during a run."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from coordination.segment import queries, reports
from coordination.segment.actions import play
from coordination.segment.forms import CardForm, DealForm, StanceForm, SteerForm, StrikeForm
from coordination.segment.models import Game, Station
from exercises.actions.change import Change
from exercises.queries.access import Viewer
from exercises.views.files import workbook_download
from exercises.views.guards import control_command, role_command, role_page, staff_page
from exercises.views.pages import render_role, render_staff
from exercises.views.submissions import Data, command


def _game(viewer: Viewer, game_id: int) -> Game:
    return get_object_or_404(queries.games_of(viewer.run), pk=game_id)


@role_page
def table_page(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_role(request, viewer, "segment/play.html")


@role_command
def card(request: HttpRequest, viewer: Viewer, game_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        if data["move"] == "release":
            play.release_card(change, game_id, data["card"], data["hospital"])
        else:
            play.take_card(change, game_id, data["card"], data["unit"])

    return command(request, viewer, CardForm(request.POST), act)


@role_command
def stance(request: HttpRequest, viewer: Viewer, game_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        play.declare(change, game_id, data["period"], data["stance"])

    return command(request, viewer, StanceForm(request.POST), act)


@role_command
def ask_for_plan(request: HttpRequest, viewer: Viewer, game_id: int) -> HttpResponse:
    return command(request, viewer, None, lambda change, data: play.ask_for_plan(change, game_id))


@staff_page
def teams_page(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(
        request,
        viewer,
        "segment/teams.html",
        teams=queries.teams_of(viewer.run),
        modes=queries.mode_labels(),
    )


@control_command
def deal(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        playing = set(change.run.segment_games.filter(is_over=False).values_list("team", flat=True))
        idle = [team for team in queries.teams_of(viewer.run) if team not in playing]
        teams = (
            [team for team in queries.teams_of(viewer.run) if team == data["team"]]
            if data["team"]
            else idle
        )
        play.deal(change, dict.fromkeys(teams, str(data["mode"])))

    return command(request, viewer, DealForm(request.POST), act)


@staff_page
def game_page(request: HttpRequest, viewer: Viewer, game_id: int) -> HttpResponse:
    return render_staff(request, viewer, "segment/game.html", game=_game(viewer, game_id))


@control_command
def steer(request: HttpRequest, viewer: Viewer, game_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        play.steer(change, game_id, data["period"], data["move"])

    return command(request, viewer, SteerForm(request.POST), act)


@control_command
def strike(request: HttpRequest, viewer: Viewer, game_id: int) -> HttpResponse:
    form = StrikeForm(_game(viewer, game_id).scenario, request.POST)
    return command(
        request,
        viewer,
        form,
        lambda change, data: play.spring_strike(change, game_id, form.strike()),
    )


def _workbook(viewer: Viewer, game: Game, may_see_plan: bool) -> HttpResponse:
    facts = {"title": viewer.run.design.title, "n": game.team, "mode": game.mode_label}
    if game.is_over:
        return workbook_download(
            _("%(title)s, team %(n)s, %(mode)s: debrief") % facts, reports.Debrief(game).sheets()
        )
    if game.plan is None or not may_see_plan:
        raise Http404
    return workbook_download(
        _("%(title)s, team %(n)s: plan") % facts, reports.plan_sheets(game.scenario, game.plan)
    )


@staff_page
def staff_workbook(request: HttpRequest, viewer: Viewer, game_id: int) -> HttpResponse:
    return _workbook(viewer, _game(viewer, game_id), may_see_plan=True)


@role_page
def role_workbook(request: HttpRequest, viewer: Viewer, game_id: int) -> HttpResponse:
    game = _game(viewer, game_id)
    station = get_object_or_404(Station, role=viewer.own_role, team=game.team)
    return _workbook(viewer, game, queries.oversees(station, game))
