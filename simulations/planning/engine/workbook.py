"""A study's tables to and from a workbook."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from exercises.engine.refusal import Refusal
from exercises.engine.text import gettext as _
from exercises.engine.text import name_key, shorten
from exercises.tables.headings import Layout, Record, Table, find_table, heading_key
from exercises.tables.reader import read_sheets
from exercises.tables.sheets import Problem, Sheet, column_letter
from exercises.tables.values import is_total
from exercises.tables.writer import OutSheet
from simulations.planning.engine.tables import (
    REQUIRED,
    Column,
    Data,
    Row,
    TableSpec,
    follow_names,
    repeated_name,
)

_SETTINGS = Layout({"name": ["Setting"], "value": ["Value"]}, lambda found: len(found) == 2)
_PROBLEMS_SHOWN = 5


def sheets_of(specs: Sequence[TableSpec], data: Data) -> list[OutSheet]:
    sheets = []
    for spec in specs:
        rows: list[Any]
        if spec.is_settings:
            headings = _SETTINGS.usual_headings
            rows = [
                [_(each.heading), each.write(data[spec.key][each.key])] for each in spec.columns
            ]
        else:
            counted = [each.key for each in spec.count_columns(data)]
            headings = [*(_(each.heading) for each in spec.columns), *counted]
            rows = []
            for row in data[spec.key]:
                cells = [column.write(row[column.key]) for column in spec.columns]
                rows.append(cells + [row["counts"].get(name, 0) for name in counted])
        sheets.append(OutSheet(_(spec.title), headings, rows))
    return sheets


def layout_of(spec: TableSpec) -> Layout:
    needed = {each.key for each in spec.columns if each.default is REQUIRED}
    headings = {each.key: [_(each.heading), each.heading, *each.aliases] for each in spec.columns}
    return Layout(headings, needed.issubset)


@dataclass
class Reader:
    """Collects every problem, so that one upload shows them all."""

    file_name: str
    problems: list[Problem] = field(default_factory=list)

    def cell(self, record: Record, index: int | None, column: Column) -> Any:
        try:
            return column.read(None if index is None else record.row.at(index))
        except ValueError as error:
            letter = "" if index is None else column_letter(index)
            self.problems.append(
                Problem(record.table.sheet.name, record.row.number, letter, str(error))
            )

    def rows(self, table: Table, spec: TableSpec, counted: dict[int, Column]) -> list[Row]:
        rows = []
        records = [  # without remarks
            record
            for record in table.records()
            if any(record.cell(each.key) is not None for each in spec.columns)
        ]
        if records and is_total(records[-1].text(spec.columns[0].key)):
            records.pop()
        for record in records:
            row = {
                each.key: self.cell(record, table.columns.get(each.key), each)
                for each in spec.columns
            }
            if spec.counts_of:
                counts = {each.key: self.cell(record, at, each) for at, each in counted.items()}
                row["counts"] = {name: count for name, count in counts.items() if count}
            rows.append(row)
        if len(rows) > spec.most_rows:
            self.complain(table.sheet, _("The limit is %(n)s rows.") % {"n": spec.most_rows})
        return rows

    def complain(self, sheet: Sheet, message: str) -> None:
        self.problems.append(Problem(sheet.name, None, "", message))

    def require_clean(self) -> None:
        if not self.problems:
            return
        lines = [_("%(file)s cannot be used.") % {"file": self.file_name}]
        for each in self.problems[:_PROBLEMS_SHOWN]:
            cell = _(", cell %(cell)s") % {"cell": f"{each.column}{each.row}"} if each.row else ""
            lines.append(f"{each.sheet}{cell}: {each.message}")
        if len(self.problems) > _PROBLEMS_SHOWN:
            lines.append(_("And %(n)s more.") % {"n": len(self.problems) - _PROBLEMS_SHOWN})
        raise Refusal(" ".join(lines))


def other_columns(table: Table) -> dict[int, str]:
    known = set(table.columns.values())
    cells = enumerate(table.header.cells)
    return {at: table.heading(at) for at, cell in cells if cell is not None and at not in known}


def _read_settings(
    reader: Reader, table: Table, specs: Sequence[TableSpec], data: Data
) -> set[str]:
    known = {
        heading_key(_(column.heading)): (spec, column)
        for spec in specs
        for column in spec.columns
        if spec.is_settings
    }
    found = set()
    for record in table.records():
        if match := known.get(heading_key(record.text("name"))):
            spec, column = match
            data[spec.key][column.key] = reader.cell(record, table.columns["value"], column)
            found.add(spec.key)
        elif record.cell("value") is not None:
            reason = _("No setting is called “%(name)s”.") % {
                "name": shorten(record.text("name"), 50)
            }
            reader.problems.append(record.problem("name", reason))
    return found


def _read_rows(reader: Reader, table: Table, spec: TableSpec, data: Data) -> list[Row]:
    known, counted = {name_key(each.key): each for each in spec.count_columns(data)}, {}
    for at, heading in other_columns(table).items():
        if name_key(heading) in known:
            counted[at] = known[name_key(heading)]
        elif spec.counts_of and any(isinstance(each.row.at(at), int) for each in table.records()):
            reason = _("The column “%(name)s” counts a type that is not defined.")
            reader.complain(table.sheet, reason % {"name": heading})
    rows = reader.rows(table, spec, counted)
    reader.require_clean()
    if name := repeated_name(rows):
        reader.complain(table.sheet, _("“%(name)s” is there twice.") % {"name": name})
    if spec.has_fixed_rows:
        by_name = {name_key(row["name"]): row for row in rows}
        rows = [
            {**by_name.pop(name_key(old["name"]), old), "name": old["name"]}
            for old in data[spec.key]
        ]
        for row in by_name.values():
            reader.complain(table.sheet, _("“%(name)s” is not one of its rows.") % row)
    return rows


def read_workbook(
    content: bytes, file_name: str, specs: Sequence[TableSpec], base: Data
) -> tuple[Data, list[str]]:
    """`base` with the tables that the file has, and the titles of those that it lacks."""
    sheets, reader = read_sheets(content, file_name), Reader(file_name)
    data, found = deepcopy(base), set()
    for sheet in sheets:
        if table := find_table(sheet, _SETTINGS):
            found |= _read_settings(reader, table, specs, data)
    titles = {heading_key(_(spec.title)) for spec in specs}
    unclaimed = [sheet for sheet in sheets if heading_key(sheet.name) not in titles]
    # Those with counts last, since their columns are named by another table's rows.
    for spec in sorted((s for s in specs if not s.is_settings), key=lambda s: bool(s.counts_of)):
        named = [sheet for sheet in sheets if heading_key(sheet.name) == heading_key(_(spec.title))]
        guessable = unclaimed if len(spec.columns) > 1 else []  # names alone would match any sheet
        table = next(
            filter(None, (find_table(s, layout_of(spec)) for s in named or guessable)), None
        )
        if table:
            data[spec.key] = _read_rows(reader, table, spec, data)
            unclaimed = [sheet for sheet in unclaimed if sheet is not table.sheet]
            found.add(spec.key)
        elif named:
            needed = ", ".join(_(each.heading) for each in spec.columns if each.default is REQUIRED)
            reader.complain(named[0], _("It needs the columns %(names)s.") % {"names": needed})
    if not found:
        reader.complain(sheets[0], _("It has none of the template's tables."))
    reader.require_clean()
    for spec in (each for each in specs if not each.is_settings):
        follow_names(specs, data, spec.key, {})
    return data, [_(spec.title) for spec in specs if spec.key not in found]
