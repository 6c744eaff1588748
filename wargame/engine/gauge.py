"""A rain gauge's table: when, and how much fell since the row above."""

import re
from datetime import datetime, time, timedelta

from exercises.engine.refusal import Refusal
from exercises.engine.text import gettext as _
from exercises.tables.headings import Layout, Record, find_table
from exercises.tables.reader import read_sheets
from exercises.tables.sheets import Cell
from exercises.tables.values import as_number, as_text

_DAY_MINUTES = 1440
_MOST_MM = 1000
_GAUGE = Layout(
    {
        "time": ["Minute", "Minutes", "Time", "Min", "Date/Time", "Timestamp"],
        "rain": [
            "Rain",
            "Rainfall",
            "mm",
            "Precipitation",
            "Depth",
            "Intensity",
            "Rain mm",
            "mm/h",
        ],
    },
    is_complete=lambda found: len(found) == 2,
)


def _minute(cell: Cell) -> tuple[float, bool]:
    """The minute, and whether it is a time of day."""
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 60, False
    if isinstance(cell, time | datetime):
        return cell.hour * 60 + cell.minute + cell.second / 60, True
    if clock := re.search(r"(\d\d?)[:h](\d\d)(?::\d\d)?\s*([ap])?", as_text(cell).casefold()):
        hour = int(clock[1]) % 12 + 12 * (clock[3] == "p") if clock[3] else int(clock[1])
        return hour * 60 + int(clock[2]), True
    return as_number(cell), False


def _fault(file_name: str, record: Record, column: str, cause: object) -> Refusal:
    problem = record.problem(column, str(cause))
    place = {"file": file_name, **vars(problem)}
    return Refusal(_("%(file)s, row %(row)s, column %(column)s: %(message)s") % place)


def read_gauge(data: bytes, file_name: str) -> list[list[float]]:
    """(minute, mm) pairs. A heading that says mm/h or inches is obeyed."""
    sheets = read_sheets(data, file_name)
    table = next(filter(None, (find_table(sheet, _GAUGE) for sheet in sheets)), None)
    if table is None:
        raise Refusal(
            _("%(file)s needs columns headed Minute (or Time) and Rain.") % {"file": file_name}
        )
    minutes: list[float] = []
    amounts: list[float] = []
    is_clock = False
    for record in table.records():
        column = "time"
        try:
            minute, is_clock = _minute(record.cell("time"))
            if is_clock and minutes:  # past midnight, if it is more than half a day behind
                minute += _DAY_MINUTES * round((minutes[-1] - minute) / _DAY_MINUTES)
            if minute < 0 or (minutes and minute <= minutes[-1]):
                raise ValueError(_("Each time must be later than the one above."))
            column, text = "rain", record.text("rain")
            amount = as_number(record.cell("rain"), decimal_mark="," if "," in text else ".")
            if not 0 <= amount <= _MOST_MM:
                raise ValueError(_("Rain must be from 0 to %(n)s.") % {"n": _MOST_MM})
        except ValueError as error:
            raise _fault(file_name, record, column, error) from None
        minutes.append(minute)
        amounts.append(amount)
    if len(minutes) < 2:
        raise Refusal(_("%(file)s needs at least two readings.") % {"file": file_name})
    # The first reading is taken to cover as long as the second, unless it counts from 0.
    start = 2 * minutes[0] - minutes[1] if is_clock or (not minutes[0] and amounts[0]) else 0
    heading = table.heading(table.columns["rain"]).casefold()
    unit_mm = 25.4 if re.search(r"\bin(ch(es)?)?\b(?! mm)", heading) else 1
    per_minutes = 0  # an amount, and not a rate
    if "/min" in heading:
        per_minutes = 1
    elif re.search("/h|intensity", heading):
        per_minutes = 60
    return [
        [end - start, amount * unit_mm * ((end - begin) / per_minutes if per_minutes else 1)]
        for begin, end, amount in zip([start, *minutes], minutes, amounts, strict=False)
        if end > start
    ]
