"""The live parts of SeGMENT."""

from typing import Any

from django.shortcuts import get_object_or_404

from coordination.segment import queries, reports
from coordination.segment.engine.players import CONTROL
from coordination.segment.engine.scenario import FIRST_HOSPITAL, TRANSPORT
from coordination.segment.forms import StrikeForm
from coordination.segment.models import Game, Station
from exercises.live.regions import JOB_PROGRESS_S, Context, Query, Region, each_role, staff
from exercises.models import Event
from exercises.queries.access import Viewer

# A table is played automatically while its seat is empty.
_PLAY = ("segment.", "seat.", "person.removed", "clock.ended")


def _overview(game: Game) -> Context:
    """What staff and a supervising control centre see beyond the tables."""
    charts = game.plan and reports.plan_charts(game.scenario, game.plan)
    return {"standing": queries.standing(game), "plan": game.plan, "plan_charts": charts}


def _table(viewer: Viewer, query: Query) -> Context:
    station = Station.objects.filter(role=viewer.own_role).first()
    game = queries.games_of(viewer.run).filter(team=station.team).last() if station else None
    context: dict[str, Any] = {"station": station, "game": game}
    if station is None or game is None:
        return context
    if game.is_over:
        return {**context, "debrief": reports.Debrief(game)}
    tables = queries.tables_for(game, station.table)
    own = None if station.table == CONTROL else tables.pop(0)
    is_at_table = own is not None and viewer.may_act and not own.is_automatic
    context["own"] = own
    context["is_playing"] = is_at_table and not viewer.run.has_ended
    context["others"] = tables
    if station.table == TRANSPORT:
        hospitals = game.scenario.hospital_tables
        context["hospitals"] = [(table, table - FIRST_HOSPITAL + 1) for table in hospitals]
    if queries.oversees(station, game):
        context.update(_overview(game))
    return context


def _concerns_table(event: Event, viewer: Viewer, query: Query) -> bool:
    is_told_if_it_matters = event.type.startswith("segment.") and event.type != "segment.comparing"
    return viewer.audiences.admits(event.audience) or not is_told_if_it_matters


def _game(viewer: Viewer, query: Query) -> Context:
    game = get_object_or_404(queries.games_of(viewer.run), pk=query.number("game"))
    if game.is_over:
        return {"game": game, "debrief": reports.Debrief(game)}
    strike_periods = sorted(strike.period for strike in game.scenario.strikes)
    return {
        "game": game,
        "form": StrikeForm(game.scenario),
        "others": queries.tables_for(game, None),
        "coming": [period for period in strike_periods if period > game.state.period],
        **_overview(game),
    }


def _has_job(context: Context) -> bool:
    game = context["game"]
    return bool(game and game.job and game.job.is_active)


def _teams(viewer: Viewer, query: Query) -> Context:
    return {"teams": queries.team_rows(viewer.run), "modes": queries.mode_labels()}


REGIONS = [
    Region(
        "segment.table",
        "segment/table.html",
        each_role,
        _PLAY,
        _table,
        concerns=_concerns_table,
        every_s=JOB_PROGRESS_S,
        is_moving=_has_job,
    ),
    Region(
        "segment.game",
        "segment/watched_game.html",
        staff,
        _PLAY,
        _game,
        every_s=JOB_PROGRESS_S,
        is_moving=_has_job,
    ),
    Region("segment.teams", "segment/team_cards.html", staff, ["segment."], _teams, rest_s=0.3),
    Region("segment.projected", "segment/projected.html", staff, ["segment."], _teams, rest_s=0.3),
]
