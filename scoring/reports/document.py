"""A report's contents, apart from any format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from exercises.charts import Bars
from exercises.tables.sheets import Cell
from exercises.tables.writer import OutSheet


def shown(cell: Cell) -> str:
    if isinstance(cell, date):
        return date_format(cell, "j M Y")
    if isinstance(cell, float):
        return f"{cell:.1f}".removesuffix(".0")
    return "–" if cell is None or cell == "" else str(cell)


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2
    kind = "heading"


@dataclass(frozen=True)
class Text:
    lines: Sequence[str]
    is_list: bool = False
    is_aside: bool = False
    kind = "text"


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[str, str]]
    kind = "facts"


@dataclass(frozen=True)
class Grid:
    sheet: OutSheet
    widths: Sequence[int]  # in proportion
    kind = "grid"

    @property
    def rows(self) -> list[list[str]]:
        return [[shown(cell) for cell in row] for row in self.sheet.rows]


@dataclass(frozen=True)
class Chart:
    caption: str
    bars: Bars
    kind = "chart"


Block = Heading | Text | Facts | Grid | Chart


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[Block]
    is_wide: bool = False  # on a page turned sideways


@dataclass(frozen=True)
class Report:
    title: str
    kind: str
    dateline: str
    chapters: Sequence[Chapter] = field(default_factory=list)


def as_sheets(report: Report) -> list[OutSheet]:
    """The prose and figures on one sheet, and each table on its own."""
    prose: list[list[Cell]] = []
    tables = []
    for chapter in report.chapters:
        under = {2: "", 3: ""}
        for block in chapter.blocks:
            place = ": ".join(filter(None, under.values()))
            if isinstance(block, Heading):
                under = {**under, 3: "", block.level: block.text}
            elif isinstance(block, Text):
                prose += [[chapter.title, place, None, line] for line in block.lines]
            elif isinstance(block, Facts):
                prose += [[chapter.title, place, *row] for row in block.rows]
            elif isinstance(block, Chart):
                bars = (bar for bar, _width in block.bars.rows)
                prose += [[chapter.title, block.caption, bar.label, bar.value] for bar in bars]
            else:
                tables.append(block.sheet)
    headings = [_("Chapter"), _("Section"), _("Item"), _("Text")]
    return [OutSheet(_("Report"), headings, prose), *tables]
