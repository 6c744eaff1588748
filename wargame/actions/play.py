"""Orders, rulings and rounds."""

import secrets
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from exercises.actions import jobs
from exercises.actions.change import Change
from exercises.actions.log import changing
from exercises.audience import EVERYONE
from exercises.engine.clock import State as ClockState
from exercises.engine.refusal import Refusal
from exercises.jobs.work import Work
from exercises.models import Run, Seat, User
from wargame import storage
from wargame.engine.automatic import play_departments
from wargame.engine.orders import Order
from wargame.engine.replay import LOG_TYPES, replay
from wargame.engine.rounds import Resolved, open_game, resolve_round
from wargame.engine.setup import Band
from wargame.engine.state import State
from wargame.engine.verbs import apply_order
from wargame.models import Game, Wargame
from wargame.queries import game_in


def begin(change: Change) -> None:
    if not Wargame.objects.filter(design=change.run.design_id).exists():
        return
    game = Game.objects.create(run=change.run, seed=secrets.randbits(48))
    setup = storage.game_setup(game)
    opened = open_game(setup)
    storage.new_round(game, opened.state, opened.water).save()
    game.timer_s = setup.rules.timer_s
    _restart_timer(change, game)
    change.append("flood.seeded", {"seed": game.seed})
    _announce(change, opened)


def _restart_timer(change: Change, game: Game) -> None:
    is_timed = game.timer_s and not game.is_over
    game.deadline_ms = change.exercise_ms + 1000 * game.timer_s if is_timed else None
    game.save()


def _announce(change: Change, resolved: Resolved) -> None:
    for story in resolved.news:
        change.append("flood.news", {"round": resolved.state.round, "story": story}, to=[EVERYONE])


def _game(change: Change) -> Game:
    game = game_in(change.run)
    if game is None:
        raise Http404
    return game


def _open_round(change: Change, seen_round: int) -> Game:
    """The game, provided that the round which the sender was looking at still takes orders."""
    change.run.clock.require_not_ended()
    game = _game(change)
    if game.is_over:
        raise Refusal(_("The game is over."))
    if game.is_resolving:
        raise Refusal(_("The round is being resolved. Try again in a moment."))
    if seen_round != game.round:
        reason = _(
            "That was for round %(seen)s, and it is now round %(now)s. Look at the board again."
        )
        raise Refusal(reason % {"seen": seen_round, "now": game.round})
    return game


def _log_order(
    change: Change, round_: int, order: Order, story: str, is_automatic: bool = False
) -> None:
    payload = {
        "round": round_,
        "order": asdict(order),
        "story": story,
        "is_automatic": is_automatic,
    }
    change.append("flood.order" if order.role_id else "flood.ruling", payload, to=[EVERYONE])


def _apply(change: Change, seen_round: int, order: Order) -> None:
    game = _open_round(change, seen_round)
    done = apply_order(storage.game_setup(game), storage.load_state(game), order)
    storage.save_state(game, done.state)
    _log_order(change, game.round, order, done.story)


def give_order(change: Change, seen_round: int, order: Order) -> None:
    _apply(change, seen_round, replace(order, role_id=change.require_play().pk))


def make_ruling(change: Change, seen_round: int, order: Order) -> None:
    change.require_control()
    _apply(change, seen_round, replace(order, role_id=None))


def set_table(change: Change, bands: Sequence[Band]) -> None:
    change.require_control()
    game = _open_round(change, _game(change).round)
    storage.save_state(game, replace(storage.load_state(game), bands=tuple(bands)))
    payload = {"round": game.round, "bands": [asdict(band) for band in bands]}
    change.append("flood.table", payload, to=[EVERYONE])


def set_pace(change: Change, *, timer_s: int, plays_empty_seats: bool) -> None:
    change.require_control()
    game = _game(change)
    game.plays_empty_seats = plays_empty_seats
    if timer_s != game.timer_s:
        game.timer_s = timer_s
        _restart_timer(change, game)
    game.save()
    change.append("flood.pace", {"timer_s": timer_s, "automatic": plays_empty_seats}, to=[EVERYONE])


def overrule_score(change: Change, expected_id: int, score: float, reason: str) -> None:
    change.require_control()
    setup = storage.game_setup(_game(change))
    expected = next((each for each in setup.expected if each.id == expected_id), None)
    if expected is None:
        raise Refusal(_("Choose one of this game's expected commands."), "expected")
    payload = {"expected": expected_id, "label": expected.label, "score": score, "reason": reason}
    change.append("flood.rescored", payload)


def advance(change: Change, seen_round: int) -> None:
    change.require_control()
    if change.run.state == ClockState.READY:
        raise Refusal(_("Start the clock first."))
    _start_resolving(change, _open_round(change, seen_round))


def _automatic_role_ids(game: Game) -> list[int]:
    """Empty seats; and those of facilitators, who cannot play twenty, unless used this round."""
    if not game.plays_empty_seats:
        return []
    seats = Seat.objects.filter(person__run=game.run_id)
    facilitating = [User.Kind.ADMIN, User.Kind.FACILITATOR]
    played = set(seats.exclude(person__user__kind__in=facilitating).values_list("role", flat=True))
    played |= {role_id for role_id, _verb in storage.load_state(game).issued}
    return [role_id for role_id in storage.game_setup(game).departments if role_id not in played]


def _start_resolving(change: Change, game: Game) -> None:
    role_ids = _automatic_role_ids(game)
    game.job = jobs.enqueue(change.run.design, "flood.round", game_id=game.pk, role_ids=role_ids)
    game.deadline_ms = None
    game.save()
    change.append("flood.resolving", {"round": game.round}, to=[EVERYONE])


def next_due_ms(run: Run) -> int | None:
    game = game_in(run)
    return game.deadline_ms if game else None


def fire_due(change: Change) -> None:
    game = _game(change)
    if game.is_resolving:  # the timer was set while a round was under way
        game.deadline_ms = None
        game.save()
    else:
        _start_resolving(change, game)


def resolve(work: Work, game_id: int, role_ids: list[int]) -> None:
    """The job. Orders are refused while it is active, so it can work without the run's lock."""
    game = Game.objects.get(pk=game_id)
    setup = storage.game_setup(game)
    played, orders = play_departments(setup, storage.load_state(game), role_ids)
    resolved = resolve_round(setup, played, storage.load_water(game, played), work.report)
    next_round = storage.new_round(game, resolved.state, resolved.water)
    with work.finishing(), changing(game.run_id) as change:
        change.run.clock.require_not_ended()
        game.refresh_from_db()
        if game.job_id != work.job.pk:
            return
        for order, story in orders:
            _log_order(change, played.round, order, story, is_automatic=True)
        game.rounds.filter(number=played.round).update(state=played.dump(), water=None)
        next_round.save()
        game.round, game.is_over = resolved.state.round, resolved.state.round > setup.rules.rounds
        _restart_timer(change, game)
        water = resolved.water
        payload = {
            "round": played.round,
            "is_last": game.is_over,
            "throws": [asdict(throw) for throw in resolved.throws],
            "deepest_m": round(float(water.depth_m.max()), 2),
            "mass_error": water.budget.error(water.stored_m3(setup.board.grid)),
            **asdict(resolved.state.outcomes()),
        }
        change.append("flood.round", payload, to=[EVERYONE])
        _announce(change, resolved)


def check_replay(change: Change) -> None:
    change.require_control()
    jobs.replace_job(change.run.design, "flood.replay", game_id=_game(change).pk)
    change.append("flood.replaying", {})


def replay_log(work: Work, game_id: int) -> dict[str, object]:
    """The job: play the log again from the seed, and compare with the stored game."""
    with changing(Game.objects.get(pk=game_id).run_id) as change:  # so that the two agree in time
        game = _game(change)
        stored = storage.load_state(game)
        log = list(change.run.events.filter(type__in=LOG_TYPES).values_list("type", "payload"))

    def reported() -> Iterator[tuple[str, Any]]:
        for number, entry in enumerate(log):
            work.report(number / len(log))
            yield entry

    again = replay(storage.game_setup(game), reported())
    return {"is_identical": _same(again, stored), "rounds": game.round - 1}


def _same(one: State, other: State) -> bool:
    return one.dump() == other.dump() and bool((one.depth_m == other.depth_m).all())
