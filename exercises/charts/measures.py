"""Charts of what a simulation measured."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exercises.charts.scales import percent, round_top, round_values, y_ticks

_Ticks = list[tuple[str, str]]
_TABLE_ROWS = 24


def _x_ticks(top: float, unit: str = "") -> _Ticks:
    return [(percent(n, 4), f"{top * n / 4:g}{unit}") for n in range(5)]


@dataclass(frozen=True)
class Curves:
    series: list[str]
    paths: list[str]  # points in a square of 100
    x_ticks: _Ticks
    y_ticks: _Ticks
    rows: list[tuple[str, list[float]]]
    template = "charts/curves.html"


def curves(series: Mapping[str, Sequence[float]], step: float, unit: str, top: float = 0) -> Curves:
    """Values at every `step` from 0. A series that ends early keeps its last value."""
    count = max(map(len, series.values()))
    padded = {name: [*ys, *[ys[-1]] * (count - len(ys))] for name, ys in series.items()}
    right = round_top(step * (count - 1))
    top = round_top(max(top, *(max(ys) for ys in padded.values())), is_whole=False)
    paths = [
        " ".join(
            f"{100 * n * step / right:.1f},{100 - 100 * y / top:.1f}" for n, y in enumerate(ys)
        )
        for ys in padded.values()
    ]
    shown = sorted({*range(0, count, -(-count // _TABLE_ROWS)), count - 1})
    rows = [(f"{n * step:g} {unit}", [round(ys[n], 1) for ys in padded.values()]) for n in shown]
    return Curves(list(series), paths, _x_ticks(right, f" {unit}"), y_ticks(top), rows)


@dataclass(frozen=True)
class Span:
    start: float
    end: float
    series: int  # from 1
    title: str


@dataclass(frozen=True)
class Gantt:
    series: Sequence[str]
    rows: list[tuple[str, list[tuple[Span, str, str]]]]  # each span with its x and width
    ticks: _Ticks
    template = "charts/gantt.html"


def gantt(rows: Mapping[str, Sequence[Span]], series: Sequence[str], unit: str) -> Gantt:
    top = round_top(max((span.end for row in rows.values() for span in row), default=0))
    placed = [
        (name, [(s, percent(s.start, top), percent(s.end - s.start, top)) for s in row])
        for name, row in rows.items()
    ]
    return Gantt(series, placed, _x_ticks(top, f" {unit}"))


class Extent(NamedTuple):
    x: str
    width: str


@dataclass(frozen=True)
class Range:
    name: str
    dots: list[tuple[str, int]]  # x, and a height that only keeps them apart
    mean: float
    margin: float | None
    mean_x: str
    interval: Extent


@dataclass(frozen=True)
class Ranges:
    rows: list[Range]
    ticks: _Ticks
    digits: int
    template = "charts/ranges.html"


def ranges(
    samples: Mapping[str, tuple[Sequence[float], float, float | None]], digits: int
) -> Ranges:
    """Each sample's values as dots, under its mean and that mean's margin of error."""
    ends = [
        x
        for values, mean, e in samples.values()
        for x in (*values, mean - (e or 0), mean + (e or 0))
    ]
    low, high = min(ends, default=0), max(ends, default=1)
    pad = 0.06 * (high - low) or 1
    low, width = low - pad, high - low + 2 * pad
    rows = [
        Range(
            name,
            [(percent(value - low, width), 5 + n * 7 % 19) for n, value in enumerate(values[:200])],
            mean,
            margin,
            percent(mean - low, width),
            Extent(percent(mean - (margin or 0) - low, width), percent(2 * (margin or 0), width)),
        )
        for name, (values, mean, margin) in samples.items()
    ]
    ticks = [(percent(at - low, width), f"{at:g}") for at in round_values(low, low + width)]
    return Ranges(rows, ticks, digits)
