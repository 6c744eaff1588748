"""The card game: a state and a move go in; a new state or a refusal comes out."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from coordination.segment.engine.scenario import (
    COLOURS,
    FIRST_HOSPITAL,
    STAGES,
    TRANSPORT,
    Scenario,
    SecondStrike,
    stage_of,
    suits,
    table_name,
)
from exercises.engine.refusal import Refusal
from exercises.engine.text import gettext as _

Item = TypeVar("Item")
_NOT_YET: tuple[int | None, ...] = (None,) * 4


@dataclass(frozen=True)
class Card:
    """A patient. The tuples have an entry for each stage."""

    group: int
    arrived: tuple[int | None, ...] = _NOT_YET  # in the stage's waiting area
    started: tuple[int | None, ...] = _NOT_YET
    units: tuple[int | None, ...] = _NOT_YET
    hospital: int | None = None  # as a table


@dataclass(frozen=True)
class Unit:
    table: int
    kind: str
    cards: tuple[int, ...] = ()
    began: int = 0
    until: int = 0  # the period in which its cards can be released
    lost_from: int | None = None

    def is_lost(self, period: int) -> bool:
        return self.lost_from is not None and self.lost_from <= period


@dataclass(frozen=True)
class State:
    """Cards and units are named by their place in these tuples."""

    period: int
    cards: tuple[Card, ...]
    queues: tuple[tuple[int, ...], ...]  # each table's waiting area, in order of arrival
    units: tuple[Unit, ...]

    @property
    def is_over(self) -> bool:
        return all(card.started[FIRST_HOSPITAL] is not None for card in self.cards)

    def units_at(self, table: int) -> list[int]:
        return [number for number, unit in enumerate(self.units) if unit.table == table]

    def finished_at(self, table: int) -> list[int]:
        """The cards that the table can release."""
        units = (unit for unit in self.units if unit.table == table and unit.until <= self.period)
        return [card for unit in units for card in unit.cards]

    def as_known(self) -> "State":
        """Without the strikes that are still to come."""
        units = (u if u.is_lost(self.period) else replace(u, lost_from=None) for u in self.units)
        return replace(self, units=tuple(units))

    def dump(self) -> dict[str, Any]:
        rows = {
            name: [list(vars(each).values()) for each in getattr(self, name)]
            for name in ("cards", "units")
        }
        return {"period": self.period, "queues": self.queues, **rows}

    @classmethod
    def load(cls, document: Mapping[str, Any]) -> "State":
        def frozen(row: Sequence[Any]) -> list[Any]:
            return [tuple(each) if isinstance(each, list) else each for each in row]

        return cls(
            document["period"],
            tuple(Card(*frozen(row)) for row in document["cards"]),
            tuple(frozen(document["queues"])),
            tuple(Unit(*frozen(row)) for row in document["units"]),
        )


def _put(items: tuple[Item, ...], index: int, item: Item) -> tuple[Item, ...]:
    return (*items[:index], item, *items[index + 1 :])


def colour_of(scenario: Scenario, state: State, card: int) -> str:
    return scenario.groups[state.cards[card].group].colour


def deal(scenario: Scenario) -> State:
    """Cards are numbered from the most urgent, and stacked in an order that the seed gives."""
    cards = tuple(
        Card(group, arrived=_put(_NOT_YET, scenario.first_stage(group), 1))
        for group in reversed(range(len(scenario.groups)))
        for _patient in range(scenario.groups[group].count)
    )
    draw = random.Random(scenario.seed).random  # the one method whose results Python keeps stable
    order = sorted(range(len(cards)), key=lambda card: draw())
    queues = tuple(
        tuple(card for card in order if scenario.first_stage(cards[card].group) == table)
        for table in scenario.tables
    )
    state = State(1, cards, queues, tuple(Unit(table, kind) for table, kind in scenario.units))
    require_possible(scenario, state)
    for each in sorted(scenario.strikes, key=lambda each: each.period):
        state = strike(scenario, state, each)
    return state


def require_possible(scenario: Scenario, state: State) -> None:
    """Every patient must have a way through that no strike will close."""
    lasting = {(stage_of(unit.table), unit.kind) for unit in state.units if unit.lost_from is None}
    needs = {
        (stage, scenario.groups[card.group].colour)
        for card in state.cards
        for stage in range(scenario.first_stage(card.group), len(STAGES))
        if card.started[stage] is None
    }
    for stage, colour in sorted(needs):
        if not any(at == stage and suits(kind, colour) for at, kind in lasting):
            lacking = [
                _("no rescue team"),
                _("no medical team"),
                _("no ambulance"),
                _("no shock room") if colour == "red" else _("no room"),
            ]
            reason = _(
                "%(colour)s patients could never be treated: %(lacking)s would be left for them."
            )
            raise Refusal(reason % {"colour": _(COLOURS[colour]), "lacking": lacking[stage]})


def strike(scenario: Scenario, state: State, blow: SecondStrike) -> State:
    """The table's last units are the ones lost."""
    period = max(blow.period, state.period)
    standing = [
        number
        for number in state.units_at(blow.table)
        if blow.kind in ("", state.units[number].kind) and not state.units[number].is_lost(period)
    ]
    if not standing or blow.count < 1:
        raise Refusal(_("%(table)s has none of those to lose.") % {"table": table_name(blow.table)})
    units = state.units
    for number in standing[-blow.count :]:
        units = _put(units, number, replace(units[number], lost_from=period))
    state = replace(state, units=units)
    require_possible(scenario, state)
    return _diverted(scenario, state)


def can_treat(scenario: Scenario, state: State, table: int, card: int) -> bool:
    colour = colour_of(scenario, state, card)
    return any(
        unit.table == table and suits(unit.kind, colour) and not unit.is_lost(state.period)
        for unit in state.units
    )


def _arrive(scenario: Scenario, state: State, card: int, table: int) -> State:
    """No table can refuse a card. One that a hospital has no room left for goes to another."""
    held = state.cards[card]
    if table >= FIRST_HOSPITAL:
        choices = (table, *scenario.hospital_tables)
        table = next(each for each in choices if can_treat(scenario, state, each, card))
        held = replace(held, hospital=table)
    if held.arrived[stage_of(table)] is None:
        held = replace(held, arrived=_put(held.arrived, stage_of(table), state.period))
    queues = _put(state.queues, table, (*state.queues[table], card))
    return replace(state, cards=_put(state.cards, card, held), queues=queues)


def _without(state: State, table: int, card: int) -> State:
    queue = tuple(other for other in state.queues[table] if other != card)
    return replace(state, queues=_put(state.queues, table, queue))


def _diverted(scenario: Scenario, state: State) -> State:
    for table in scenario.hospital_tables:
        if any(unit.table == table and unit.is_lost(state.period) for unit in state.units):
            for card in state.queues[table]:
                if not can_treat(scenario, state, table, card):
                    state = _arrive(scenario, _without(state, table, card), card, table)
    return state


def has_room(scenario: Scenario, state: State, number: int) -> bool:
    """An MPV takes more cards during the period in which it is loaded."""
    unit = state.units[number]
    is_loading = unit.began == state.period and len(unit.cards) < scenario.seats(unit.kind)
    return not unit.is_lost(state.period) and (not unit.cards or is_loading)


def next_in_line(
    scenario: Scenario, state: State, number: int, group: int | None = None
) -> int | None:
    """The first waiting card that the unit may take; with a plan, the first of a group."""
    unit = state.units[number]
    for card in state.queues[unit.table]:
        is_named = group is None or state.cards[card].group == group
        if is_named and suits(unit.kind, colour_of(scenario, state, card)):
            return card
    return None


def free_unit_for(scenario: Scenario, state: State, table: int, card: int) -> int | None:
    """The unit that spares the most for others: an MPV or visiting room before the rest."""
    fitting = [
        number
        for number in state.units_at(table)
        if has_room(scenario, state, number)
        and suits(state.units[number].kind, colour_of(scenario, state, card))
    ]
    return min(
        fitting,
        key=lambda at: (not state.units[at].cards, state.units[at].kind not in ("mpv", "visiting")),
        default=None,
    )


def assign(scenario: Scenario, state: State, card: int, number: int, *, has_plan: bool) -> State:
    unit, held = state.units[number], state.cards[card]
    if card not in state.queues[unit.table]:
        raise Refusal(_("That patient is not waiting at this table."))
    if not has_room(scenario, state, number):
        raise Refusal(
            _("That one has been lost.") if unit.is_lost(state.period) else _("That one is taken.")
        )
    if not suits(unit.kind, colour_of(scenario, state, card)):
        reason = _("The MPV carries only green patients.")
        raise Refusal(reason if unit.kind == "mpv" else _("A red patient needs a shock room."))
    first = next_in_line(scenario, state, number, held.group if has_plan else None)
    if first is not None and first != card:
        raise Refusal(_("Patient %(n)03d arrived earlier, and must go first.") % {"n": first + 1})
    stage = stage_of(unit.table)
    until = state.period + scenario.duration(held.group, stage)
    held = replace(
        held, started=_put(held.started, stage, state.period), units=_put(held.units, stage, number)
    )
    unit = replace(unit, cards=(*unit.cards, card), began=state.period, until=until)
    state = _without(state, unit.table, card)
    return replace(
        state, cards=_put(state.cards, card, held), units=_put(state.units, number, unit)
    )


def release(
    scenario: Scenario, state: State, table: int, card: int, hospital: int | None = None
) -> State:
    """Pass a card to the next table, where it can be taken in the same period."""
    number = next((at for at in state.units_at(table) if card in state.units[at].cards), None)
    if number is None:
        raise Refusal(_("That patient is not being treated at this table."))
    unit = state.units[number]
    if unit.until > state.period:
        raise Refusal(_("That patient is not ready until period %(n)s.") % {"n": unit.until})
    if table == TRANSPORT and hospital not in scenario.hospital_tables:
        raise Refusal(_("Choose the hospital."))
    emptier = replace(unit, cards=tuple(other for other in unit.cards if other != card))
    state = replace(state, units=_put(state.units, number, emptier))
    if table >= FIRST_HOSPITAL:
        return state
    return _arrive(
        scenario, state, card, hospital if hospital and table == TRANSPORT else table + 1
    )


def next_period(scenario: Scenario, state: State) -> State:
    return _diverted(scenario, replace(state, period=state.period + 1))
