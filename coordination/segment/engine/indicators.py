"""What a game came to, from the history on its cards."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean

from coordination.segment.engine.game import Card, State
from coordination.segment.engine.scenario import COLOURS, FIRST_HOSPITAL, STAGES, Scenario, stage_of


@dataclass(frozen=True)
class Use:
    """Unit-periods of one stage, from the first period to the last treatment's end."""

    busy: int
    idle: int

    @property
    def busy_percent(self) -> float:
        return 100 * self.busy / (self.busy + self.idle or 1)


def is_late(scenario: Scenario, card: Card, period: int) -> bool:
    """Whether it has missed, or can no longer meet, its deadline for entering a room."""
    return (card.started[FIRST_HOSPITAL] or period) > scenario.groups[card.group].deadline


def losses(scenario: Scenario, state: State) -> tuple[int, int]:
    """Deaths and traumas so far."""
    late = Counter(
        scenario.groups[card.group].colour
        for card in state.cards
        if is_late(scenario, card, state.period)
    )
    return late["red"] + late["yellow"], late["green"]


def weighted_sum(scenario: Scenario, state: State) -> int:
    """Equation 1 of the rule book: period × class × duration, over every stage of every patient."""
    return sum(
        period * (card.group + 1) * scenario.duration(card.group, stage)
        for card in state.cards
        for stage, period in enumerate(card.started)
        if period is not None
    )


def completion(scenario: Scenario, card: Card) -> int | None:
    """The last period of its treatment in hospital."""
    entered = card.started[FIRST_HOSPITAL]
    return entered and entered + scenario.duration(card.group, FIRST_HOSPITAL) - 1


def mean_completion(scenario: Scenario, state: State) -> dict[str, float | None]:
    ends: dict[str, list[int]] = {colour: [] for colour in COLOURS}
    for card in state.cards:
        if end := completion(scenario, card):
            ends[scenario.groups[card.group].colour].append(end)
    return {colour: fmean(periods) if periods else None for colour, periods in ends.items()}


def last_period(scenario: Scenario, state: State) -> int:
    return max([state.period, *(completion(scenario, card) or 0 for card in state.cards)])


def resource_use(scenario: Scenario, state: State) -> list[Use]:
    last = last_period(scenario, state)
    worked: set[tuple[int, int]] = set()
    for card in state.cards:
        for stage, (used, start) in enumerate(zip(card.units, card.started, strict=True)):
            if used is None or start is None:
                continue
            end = min(last + 1, start + scenario.duration(card.group, stage))
            worked.update((used, period) for period in range(start, end))
    counts: Counter[tuple[int, bool]] = Counter(
        (stage_of(unit.table), (number, period) in worked)
        for number, unit in enumerate(state.units)
        for period in range(1, last + 1)
        if (number, period) in worked or not unit.is_lost(period)
    )
    return [Use(counts[stage, True], counts[stage, False]) for stage in range(len(STAGES))]


def queue_lengths(state: State) -> list[list[int]]:
    """For each stage, how many were left waiting at the end of each period."""
    lengths = [[0] * state.period for _stage in STAGES]
    for card in state.cards:
        for stage, (arrived, started) in enumerate(zip(card.arrived, card.started, strict=True)):
            if arrived is not None:
                for period in range(arrived, started or state.period + 1):
                    lengths[stage][period - 1] += 1
    return lengths
