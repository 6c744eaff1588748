"""Charts of counts, moments and links."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from exercises.charts.scales import percent, round_top, y_ticks
from exercises.engine.clock import format_offset
from exercises.engine.text import shorten

_MINUTE_MS = 60_000
_BIN_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 360, 720, 1440)
_MOST_BINS = 20
_HEAT_LEVELS = 4


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    note: str = ""


@dataclass(frozen=True)
class Bars:
    rows: list[tuple[Bar, str]]
    template = "charts/bars.html"


def bars(rows: Sequence[Bar], top: float | None = None) -> Bars:
    top = top or max((row.value for row in rows), default=0)
    return Bars([(row, percent(row.value, top)) for row in rows])


@dataclass(frozen=True)
class Shares:
    parts: list[tuple[str, int, str, str]]  # name, count, x, width
    template = "charts/shares.html"


def shares(counts: Mapping[str, int]) -> Shares:
    """One bar, divided."""
    total, ends = sum(counts.values()), accumulate(counts.values())
    pairs = zip(counts.items(), ends, strict=True)
    return Shares(
        [(name, n, percent(end - n, total), percent(n, total)) for (name, n), end in pairs]
    )


@dataclass(frozen=True)
class Block:
    series: int
    x: str
    y: str
    width: str
    height: str
    title: str


@dataclass(frozen=True)
class Columns:
    series: list[str]
    blocks: list[Block]
    x_ticks: list[tuple[str, str]]
    y_ticks: list[tuple[str, str]]
    rows: list[tuple[str, list[float]]]  # the same numbers as a table
    template = "charts/columns.html"


def columns(labels: Sequence[str], series: Mapping[str, Sequence[float]]) -> Columns:
    """Stacked columns, one for each label."""
    rows = [(label, [values[at] for values in series.values()]) for at, label in enumerate(labels)]
    is_whole = all(value == int(value) for _label, values in rows for value in values)
    top = round_top(max((sum(values) for _label, values in rows), default=0), is_whole=is_whole)
    slots = len(labels)
    blocks = []
    for at, (label, values) in enumerate(rows):
        stacked = 0.0
        for number, (name, value) in enumerate(zip(series, values, strict=True), 1):
            stacked += value
            if value:
                x, width = percent(at + 0.12, slots), percent(0.76, slots)
                y, height = percent(top - stacked, top), percent(value, top)
                blocks.append(Block(number, x, y, width, height, f"{label} · {name}: {value:g}"))
    every = math.ceil(slots / 6) or 1
    x_ticks = [(percent(at + 0.5, slots), labels[at]) for at in range(0, slots, every)]
    return Columns(list(series), blocks, x_ticks, y_ticks(top), rows)


def histogram(times_ms: Mapping[str, Sequence[int]], until_ms: int) -> Columns:
    """How many of each series fell in each stretch of exercise time."""
    needed_minutes = (until_ms + 1) / _MINUTE_MS / _MOST_BINS
    whole_days = math.ceil(needed_minutes / 1440) * 1440
    minutes = next((size for size in _BIN_MINUTES if size >= needed_minutes), whole_days)
    bin_ms = minutes * _MINUTE_MS
    bins = range(max(6, until_ms // bin_ms + 1))
    counts = {name: Counter(at // bin_ms for at in times) for name, times in times_ms.items()}
    return columns(
        [f"{at * minutes // 60}:{at * minutes % 60:02}" for at in bins],
        {name: [counted[at] for at in bins] for name, counted in counts.items()},
    )


@dataclass(frozen=True)
class Mark:
    at_s: int
    title: str
    url: str
    label: str = ""


@dataclass(frozen=True)
class Lanes:
    rows: list[tuple[str, int, list[tuple[Mark, str, int]]]]  # name, height; each mark, x and y
    ticks: list[tuple[str, str]]
    template = "charts/lanes.html"


def lanes(marks: Mapping[str, Sequence[Mark]]) -> Lanes:
    """Marks along exercise time, in time order. Those that would overlap stack downwards."""
    times_s = [mark.at_s for lane in marks.values() for mark in lane] or [0]
    needed_minutes = (max(times_s) - min(0, *times_s)) / 60 / 8
    whole_days = math.ceil(needed_minutes / 1440) * 1440
    step_s = 60 * next((size for size in _BIN_MINUTES if size >= needed_minutes), whole_days)
    first, last = min(0, *times_s) // step_s, max(1, math.ceil(max(times_s) / step_s))
    span_s = (last - first) * step_s
    rows = []
    for name, lane in marks.items():
        free_from_s: list[float] = []
        placed = []
        for mark in lane:
            level = next((n for n, s in enumerate(free_from_s) if s <= mark.at_s), len(free_from_s))
            free_from_s[level : level + 1] = [mark.at_s + span_s * (3 + len(mark.label)) / 125]
            placed.append((mark, percent(mark.at_s - first * step_s, span_s), 16 + 20 * level))
        rows.append((name, 12 + 20 * len(free_from_s), placed))
    ticks = [
        (percent(at - first, last - first), format_offset(at * step_s).removesuffix(":00"))
        for at in range(first, last + 1)
    ]
    return Lanes(rows, ticks)


@dataclass(frozen=True)
class HeatMap:
    columns: Sequence[str]
    rows: list[tuple[str, list[tuple[int, int]]]]  # label, then (value, shade) for each column
    template = "charts/heat_map.html"


def heat_map(
    rows: Sequence[str], columns: Sequence[str], values: Mapping[tuple[str, str], int]
) -> HeatMap:
    top = max(values.values(), default=0) or 1

    def cell(row: str, column: str) -> tuple[int, int]:
        value = values.get((row, column), 0)
        return value, math.ceil(_HEAT_LEVELS * value / top)

    return HeatMap(columns, [(row, [cell(row, column) for column in columns]) for row in rows])


@dataclass(frozen=True)
class Link:
    source: str
    target: str
    is_cut: bool = False


@dataclass(frozen=True)
class Node:
    name: str
    label: str
    initials: str
    x: int
    y: int
    label_x: int
    label_y: int
    anchor: str


@dataclass(frozen=True)
class Network:
    view_box: str
    nodes: list[Node]
    edges: list[tuple[Link, str]]  # with its SVG path
    template = "charts/network.html"


_NODE_RADIUS = 20
_LABEL_ROOM = 165


def initials(name: str) -> str:
    return "".join(word[0] for word in name.split()[:2] if word[0].isalnum()).upper() or name[:1]


def network(names: Sequence[str], links: Sequence[Link]) -> Network:
    """Names on a circle, joined by arrows that bow apart where they run both ways."""
    radius = max(115, len(names) * 12)
    nodes = {}
    for index, name in enumerate(names):
        angle = 2 * math.pi * index / len(names) - math.pi / 2
        across, down = math.cos(angle), math.sin(angle)
        side = "start" if across > 0 else "end"
        anchor = "middle" if abs(across) < 0.1 else side
        reach = radius + _NODE_RADIUS + 12
        nodes[name] = Node(
            name,
            shorten(name, 20),
            initials(name),
            round(radius * across),
            round(radius * down),
            round(reach * across),
            round(reach * down) + 5,
            anchor,
        )
    edges = [(link, _arrow(nodes[link.source], nodes[link.target])) for link in links]
    half_width, half_height = radius + _LABEL_ROOM, radius + 55
    view_box = f"{-half_width} {-half_height} {2 * half_width} {2 * half_height}"
    return Network(view_box, list(nodes.values()), edges)


def _arrow(source: Node, target: Node) -> str:
    start, end = complex(source.x, source.y), complex(target.x, target.y)
    bend = (start + end) / 2 + (end - start) / abs(end - start) * 16j
    start += (bend - start) / abs(bend - start) * (_NODE_RADIUS + 2)
    end += (bend - end) / abs(bend - end) * (_NODE_RADIUS + 5)
    return "M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}".format(
        *(part for point in (start, bend, end) for part in (point.real, point.imag))
    )
