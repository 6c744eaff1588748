"""What each table may see, and whom it may write to. The mode is enforced here."""

from collections import Counter
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from coordination.segment.engine import game as rules
from coordination.segment.engine.indicators import is_late, losses
from coordination.segment.engine.plan import departures, steps_due, transfers_due
from coordination.segment.engine.players import CONTROL, MODES, Mode, offered_card, visible_tables
from coordination.segment.engine.scenario import (
    COLOURS,
    FIRST_HOSPITAL,
    KINDS,
    TRANSPORT,
    Scenario,
    stage_of,
    table_name,
)
from coordination.segment.models import Game, Segment, Station
from exercises.models import Design, Run, Seat
from exercises.queries.prepared import prepared

_CARDS_SHOWN = 24


@prepared
def _segment_ids(design_id: int) -> QuerySet[Segment, int]:
    return Segment.objects.filter(design=design_id).values_list("pk", flat=True)


def has_segment(design: Design) -> bool:
    return bool(_segment_ids(design.pk))


def games_of(run: Run) -> QuerySet[Game]:
    return run.segment_games.select_related("segment", "job")


def contact_rules(design: Design) -> dict[tuple[int, int], bool]:
    """While a team plays, its mode decides whom its roles reach. Between games they all talk."""
    if not has_segment(design):
        return {}
    stations = list(Station.objects.filter(segment__design=design).select_related("segment"))
    if not stations:
        return {}
    scenario = Scenario.load(stations[0].segment.scenario)
    modes = dict(
        Game.objects.filter(segment=stations[0].segment, is_over=False).values_list("team", "mode")
    )
    playing = {each.role_id for each in stations if each.team in modes}
    everyone = list(design.player_roles().values_list("pk", flat=True)) if playing else []
    allowed = {pair: False for pair in permutations(everyone, 2) if playing.intersection(pair)}
    for one, other in permutations(stations, 2):
        if one.team == other.team:
            mode = modes.get(one.team, Mode.SUPERVISED)
            is_near = other.table in visible_tables(scenario, mode, one.table)
            allowed[one.role_id, other.role_id] = mode == Mode.SUPERVISED or is_near
    return allowed


@dataclass(frozen=True)
class CardView:
    id: int
    colour: str
    colour_name: str
    deadline: int
    duration: int
    is_late: bool
    is_takeable: bool = False
    is_planned: bool = False
    planned_hospital: int | None = None

    @property
    def number(self) -> str:
        return f"{self.id + 1:03}"


@dataclass(frozen=True)
class UnitView:
    id: int
    kind: str
    name: str
    cards: list[CardView]
    until: int
    is_finished: bool
    is_lost: bool
    can_take_next: bool

    @property
    def further_count(self) -> int:
        """Of patients beyond the first."""
        return max(0, len(self.cards) - 1)


@dataclass(frozen=True)
class TableView:
    id: int
    name: str
    waiting: list[CardView]
    waiting_count: int
    waiting_colours: list[tuple[str, str, int]]
    units: list[UnitView]
    is_ready: bool
    is_automatic: bool
    to_do: list[str]
    departures: list[str]

    @property
    def unshown_count(self) -> int:
        return self.waiting_count - len(self.waiting)


def _counted(scenario: Scenario, groups: Counter[int]) -> str:
    return ", ".join(
        f"{groups[g]} × {scenario.group_name(g)}" for g in sorted(groups, reverse=True)
    )


def _plan_lines(game: Game, table: int) -> tuple[list[str], list[str]]:
    plan, state, scenario = game.plan, game.state, game.scenario
    if plan is None:
        return [], []
    by_kind: dict[str, Counter[int]] = {}
    for step in steps_due(plan, state, table):
        by_kind.setdefault(state.units[step.unit].kind, Counter())[step.group] += 1
    to_do = [
        f"{_('Take') if kind == 'team' else _(KINDS[kind])}: {_counted(scenario, groups)}"
        for kind, groups in by_kind.items()
    ]
    for hospital in scenario.hospital_tables if table == TRANSPORT else ():
        due = (
            t.group
            for t in transfers_due(plan, state)
            if t.table == hospital and t.period <= state.period
        )
        if groups := Counter(due):
            to_do.append(
                _("To %(place)s: %(who)s")
                % {"place": table_name(hospital), "who": _counted(scenario, groups)}
            )
    # A plan made afresh after a departure would otherwise leave no trace of it.
    logged = game.run.events.filter(type="segment.departed", payload__game=game.pk)
    earlier = logged.filter(payload__period=state.period, payload__table=table_name(table)).last()
    return to_do, departure_lines(game, table) or (earlier.payload["lines"] if earlier else [])


def departure_lines(game: Game, table: int) -> list[str]:
    if game.plan is None:
        return []
    scenario, found = game.scenario, departures(game.plan, game.state, table)
    sentences = [
        (_("Behind the plan: %(who)s"), found.behind),
        (_("Taken ahead of the plan: %(who)s"), found.ahead),
        (_("Sent to another hospital than planned: %(who)s"), found.misrouted),
    ]
    return [text % {"who": _counted(scenario, groups)} for text, groups in sentences if groups]


def _table(game: Game, table: int, is_automatic: bool) -> TableView:
    scenario, state, plan = game.scenario, game.state, game.plan
    queue, own = state.queues[table], state.units_at(table)
    free = [at for at in own if rules.has_room(scenario, state, at)]
    groups = range(len(scenario.groups)) if game.mode == Mode.SUPERVISED else [None]
    takeable = {rules.next_in_line(scenario, state, at, group) for at in free for group in groups}
    steps = steps_due(plan, state, table) if plan else []
    transfers = transfers_due(plan, state) if plan and table == TRANSPORT else []

    def shown(card: int, *, is_finished: bool = False) -> CardView:
        held = state.cards[card]
        group = scenario.groups[held.group]
        transfer = (
            next((t for t in transfers if t.group == held.group), None) if is_finished else None
        )
        if transfer:
            transfers.remove(transfer)
        return CardView(
            card,
            group.colour,
            _(COLOURS[group.colour]),
            group.deadline,
            scenario.duration(held.group, stage_of(table)),
            is_late(scenario, held, state.period),
            card in takeable,
            card in takeable and any(step.group == held.group for step in steps),
            transfer.table if transfer else None,
        )

    def unit_view(number: int) -> UnitView:
        unit = state.units[number]
        place = sum(state.units[at].kind == unit.kind for at in own if at <= number)
        is_finished = bool(unit.cards) and unit.until <= state.period
        return UnitView(
            number,
            unit.kind,
            f"{_(KINDS[unit.kind])} {place}",
            [shown(each, is_finished=is_finished) for each in unit.cards],
            unit.until,
            is_finished,
            unit.is_lost(state.period),
            number in free and offered_card(scenario, state, number, plan) is not None,
        )

    heads = {state.cards[card].group: card for card in reversed(queue)}.values()
    in_view = {*queue[:_CARDS_SHOWN], *takeable, *(heads if plan else ())}
    colours = Counter(rules.colour_of(scenario, state, card) for card in queue)
    return TableView(
        table,
        table_name(table),
        [shown(card) for card in queue if card in in_view],
        len(queue),
        [(colour, _(name), colours[colour]) for colour, name in COLOURS.items() if colours[colour]],
        [unit_view(number) for number in own],
        table in game.ready_tables,
        is_automatic,
        *_plan_lines(game, table),
    )


def tables_for(game: Game, watcher: int | None) -> list[TableView]:
    """The tables that a table's player may see, their own first. None stands for staff."""
    tables = (
        game.scenario.tables
        if watcher is None
        else visible_tables(game.scenario, game.mode, watcher)
    )
    seats = Seat.objects.filter(
        role__station__segment=game.segment_id, role__station__team=game.team
    )
    human = set(seats.values_list("role__station__table", flat=True)) - set(game.delegated_tables)
    return [_table(game, table, table not in human) for table in tables]


def standing(game: Game) -> dict[str, int]:
    """For staff and the control centre: it is about every table."""
    deaths, traumas = losses(game.scenario, game.state)
    admitted = sum(card.started[FIRST_HOSPITAL] is not None for card in game.state.cards)
    return {
        "deaths": deaths,
        "traumas": traumas,
        "admitted": admitted,
        "patients": len(game.state.cards),
    }


def oversees(station: Station, game: Game) -> bool:
    return station.table == CONTROL and game.mode == Mode.SUPERVISED


def mode_labels() -> dict[Mode, str]:
    return {mode: _(label) for mode, label in MODES.items()}


def teams_of(run: Run) -> range:
    return range(1, get_object_or_404(Segment, design=run.design_id).team_count + 1)


def team_rows(run: Run) -> list[dict[str, Any]]:
    games = list(games_of(run))
    rows = []
    for team in teams_of(run):
        own = [game for game in games if game.team == team]
        standings = [(game, standing(game)) for game in own]
        is_playing = not all(game.is_over for game in own)
        rows.append({"team": team, "games": standings, "is_playing": is_playing})
    return rows
