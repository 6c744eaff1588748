"""The live parts of the flood game: the board itself, and the panels beside it."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from exercises.live.regions import (
    JOB_PROGRESS_S,
    Context,
    Query,
    Region,
    each_role,
    everyone,
    once_for_all,
    staff,
    told_or_not,
)
from exercises.queries.access import Viewer
from wargame import queries
from wargame.engine.rulings import OVERRULINGS
from wargame.engine.setup import INCIDENTS
from wargame.scores import Scores, scores_of

# Who shares a picture of the board. Every role sees the same one, so it is drawn once. To give
# roles their own, narrow this and `queries.situation`, through which pages and pushes all look.
_SAME_PICTURE = everyone
_PLAY = ("flood.order", "flood.ruling", "flood.round", "flood.news", "flood.table")
_ANY = ("flood.", "clock.ended")


def _now(viewer: Viewer, query: Query) -> Context:
    return {"now": queries.situation(viewer)}


def _board(viewer: Viewer, query: Query) -> Context:
    """Each piece has a key of its own, so that an order sends only the piece that it moved."""
    now = queries.situation(viewer)
    picture = queries.state_json(now.setup, now.state)
    pieces = picture.pop("pieces")
    return {
        **picture,
        "latest": now.game.round,
        "piece_ids": [piece["id"] for piece in pieces],
        **{f"piece {piece['id']}": piece for piece in pieces},
    }


def _reach(viewer: Viewer, query: Query) -> Context:
    now = queries.situation(viewer)
    piece = now.state.piece(query.number("piece"))
    if piece is None:
        raise Http404
    return {"reach": queries.reach_of(now.setup, now.state, piece)}


def _reach_essence(viewer: Viewer, query: Query) -> object:
    state = queries.situation(viewer).state
    return state.round, state.piece(query.number("piece")), state.debris, state.closed_roads


def _standing_essence(viewer: Viewer, query: Query) -> object:
    now = queries.situation(viewer)
    game = now.game
    return game.round, game.is_resolving, game.deadline_ms, viewer.run.has_ended, now.outcomes


@once_for_all
def _scores(viewer: Viewer) -> Scores:
    return scores_of(viewer.run, queries.situation(viewer).game)


def _staff_standing(viewer: Viewer, query: Query) -> Context:
    return {"now": queries.situation(viewer), "shows_total": True, "total": _scores(viewer).total}


def _orders(viewer: Viewer, query: Query) -> Context:
    now, role_id = queries.situation(viewer), viewer.own_role.pk
    own_scores = []
    if now.game.is_over or viewer.run.has_ended:  # until then they would give the plan away
        commands = _scores(viewer).commands
        own_scores = [each for each in commands if each.mark.expected.role_id == role_id]
    return {"now": now, "own_scores": own_scores, **queries.controls(now, role_id)}


def _orders_essence(viewer: Viewer, query: Query) -> object:
    now, role_id = queries.situation(viewer), viewer.own_role.pk
    if now.game.is_over or viewer.run.has_ended:
        return None  # the scores can still be overruled
    pieces = [piece for piece in now.state.pieces if piece.role_id == role_id]
    return now.state.round, now.state.bands, pieces


def _ruling(viewer: Viewer, query: Query) -> Context:
    now = queries.situation(viewer)
    incidents = sorted(now.setup.incidents, key=lambda incident: incident.round)
    return {
        "now": now,
        "incidents": {kind: _(label) for kind, label in INCIDENTS.items()},
        "overrulings": {kind: _(label) for kind, label in OVERRULINGS.items()},
        "coming": [
            (each.round, _(INCIDENTS[each.kind]), now.setup.board.grid.label(each.cell))
            for each in incidents
            if each.round > now.state.round
        ],
    }


def _replay(viewer: Viewer, query: Query) -> Context:
    return {"replay": viewer.run.design.jobs.filter(task="flood.replay").last()}


_WHILE_RESOLVING: dict[str, Any] = {
    "every_s": JOB_PROGRESS_S,
    "is_moving": lambda context: context["now"].game.is_resolving,
}
REGIONS = [
    Region("flood.board", None, _SAME_PICTURE, _PLAY, _board),
    Region("flood.reach", None, _SAME_PICTURE, _PLAY, _reach, essence=_reach_essence),
    Region("flood.log", "wargame/log.html", _SAME_PICTURE, _PLAY, _now),
    Region(
        "flood.standing",
        "wargame/standing.html",
        _SAME_PICTURE,
        _ANY,
        _now,
        essence=_standing_essence,
        **_WHILE_RESOLVING,
    ),
    Region(
        "flood.orders",
        "wargame/orders.html",
        each_role,
        _ANY,
        _orders,
        concerns=told_or_not,
        essence=_orders_essence,
    ),
    Region(
        "flood.staff-standing",
        "wargame/standing.html",
        staff,
        _ANY,
        _staff_standing,
        **_WHILE_RESOLVING,
    ),
    Region(
        "flood.ruling",
        "wargame/ruling_panel.html",
        staff,
        ["flood.round", "flood.resolving", "flood.pace", "flood.table"],
        _ruling,
        **_WHILE_RESOLVING,
    ),
    Region(
        "flood.scores",
        "wargame/score_report.html",
        staff,
        ["flood."],
        lambda viewer, query: {"scores": _scores(viewer)},
    ),
    Region(
        "flood.replay",
        "wargame/replay_check.html",
        staff,
        ["flood.replaying"],
        _replay,
        every_s=JOB_PROGRESS_S,
        is_moving=lambda context: bool(context["replay"] and context["replay"].is_active),
    ),
]
