"""Reading a workbook into parts of a design. Each app says which kinds of sheet it knows."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from exercises.engine.refusal import Refusal
from exercises.engine.role_sheets import Names
from exercises.registry import activities
from exercises.sheet_kinds import Question, Reading, SheetKind, SheetSummary
from exercises.tables.encodings import ENCODINGS
from exercises.tables.headings import Table, find_table
from exercises.tables.mapping import remap, repeated_sheet
from exercises.tables.reader import read_sheets
from exercises.tables.sheets import Problem, Sheet


def sheet_kinds() -> list[SheetKind[Any]]:
    return [kind for activity in activities() for kind in activity.documents.sheet_kinds]


def _recognise(sheet: Sheet) -> tuple[SheetKind[Any], Table] | None:
    tables = ((kind, find_table(sheet, kind.layout)) for kind in sheet_kinds())
    found = [(kind, kind.refine(table)) for kind, table in tables if table]
    return max(found, key=lambda match: len(match[1].columns), default=None)


def _guess(sheet: Sheet) -> tuple[SheetKind[Any], Table] | None:
    return next(((kind, table) for kind in sheet_kinds() if (table := kind.guess(sheet))), None)


def _choose_tables(
    sheets: Sequence[Sheet], reading: Reading, only: Collection[str] | None, *, is_choosy: bool
) -> dict[str, list[Table]]:
    tables: dict[str, list[Table]] = {kind.name: [] for kind in sheet_kinds()}
    recognised = [_recognise(sheet) for sheet in sheets]
    for number, (sheet, known) in enumerate(zip(sheets, recognised, strict=True)):
        if not (found := known or _guess(sheet)):
            reading.sheets.append(SheetSummary(sheet.name, len(sheet.rows)))
            continue
        kind = found[0]
        table, columns = remap(found[1], kind.layout, f"column-{number}-", reading.answers)
        repeats = repeated_sheet(table, tables[kind.name])
        # Beside sheets with headings, one without is more often a roster or an agenda.
        is_read = bool(known) or not any(recognised)
        if only is not None:
            is_read = sheet.name in only
        elif is_choosy and (sheet.is_hidden or repeats):
            is_read = False
        rows = sum(1 for _record in table.records())
        reading.sheets.append(
            SheetSummary(sheet.name, rows, kind, is_read, columns, not known, repeats)
        )
        if is_read:
            tables[kind.name].append(table)
            reading.problems += sheet.problems
    return tables


def _ask_about_guesses(reading: Reading) -> None:
    guessed = [sheet for sheet in reading.sheets if sheet.is_read and sheet.is_guessed]
    answer = reading.answers.get("confirmed", "")
    if guessed:
        text = _("The columns were guessed from their contents. Are they right?")
        reading.questions.append(Question("confirmed", text, {"yes": _("Yes, they are")}, answer))
    for sheet in [] if answer else guessed:
        columns = ", ".join(f"{c.letter} {c.fields[c.field]}" for c in sheet.columns if c.field)
        text = _("This sheet has no known headings, so its columns were guessed: %s.") % columns
        reading.problems.append(Problem(sheet.name, None, "", text))


def read_workbook(
    data: bytes,
    file_name: str,
    *,
    known_roles: Iterable[str] = (),
    answers: Mapping[str, str] | None = None,
    only_sheets: Collection[str] | None = None,
    is_choosy: bool = False,
) -> Reading:
    """Unless told which sheets to read, a choosy reading leaves out hidden and repeated ones."""
    reading = Reading(Names(known_roles, answers), answers or {})
    sheets = read_sheets(data, file_name, reading.answers.get("encoding", ""))
    tables = _choose_tables(sheets, reading, only_sheets, is_choosy=is_choosy)
    if not any(summary.kind for summary in reading.sheets):
        raise Refusal(_unrecognised(file_name))
    _ask_about_guesses(reading)
    if guessed := sheets[0].guessed_encoding:
        text = _("The file does not say how its text is encoded. If accents look wrong, choose:")
        reading.questions.append(
            Question("encoding", text, {guessed: guessed} | ENCODINGS, guessed)
        )
    for kind in sheet_kinds():
        reading.parts[kind.name] = kind.read(tables[kind.name], reading)
    order = {sheet.name: index for index, sheet in enumerate(sheets)}
    reading.problems.sort(key=lambda problem: (order[problem.sheet], problem.row or 0))
    return reading


def _unrecognised(file_name: str) -> str:
    expected = "; ".join(
        f"{kind.label}: " + ", ".join(kind.layout.usual_headings[:5]) for kind in sheet_kinds()
    )
    return _(
        "No sheet in %(file)s has a row of headings that Drillhall knows. "
        "It looks for headings such as these. %(expected)s."
    ) % {"file": file_name, "expected": expected}
