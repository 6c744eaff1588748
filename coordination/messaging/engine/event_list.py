"""Master scenario events lists, as practitioners keep them."""

import datetime
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from coordination.messaging.engine.conditions import Condition, read_condition
from coordination.messaging.engine.delivery import CHANNELS, is_startex
from coordination.messaging.engine.list_columns import EXACT_TIME, EXACT_TO
from coordination.messaging.engine.list_days import day_in, days_of
from coordination.messaging.engine.schedule import When, schedule
from coordination.messaging.engine.spellings import Moment, read_date, read_time
from exercises.engine.limits import MAX_NAME_CHARS, MAX_TEXT_CHARS, MAX_TITLE_CHARS
from exercises.engine.role_sheets import Names, means_everyone, split_names
from exercises.engine.text import gettext as _
from exercises.engine.text import name_key, shorten, tidy
from exercises.tables.headings import Record, Table
from exercises.tables.sheets import Problem

_SKIPPED = re.compile(r"omit|cancel|skip|delete|remove|withdrawn|do not (use|send)|annul")
_CHANNELS_BY_METHOD = {"script": r"phone|radio|call|voice", "news": r"news|media|tv|broadcast"}
_OPTIONAL = {
    "sender": "from", "to": "to", "to_everyone": "to", "expected_action": "expected_action",
    "method": "method", "body": "body", "state": "status",
}  # fmt: skip
_DITTO = ('"', "“", "”", "〃", "''", "ditto", "idem", "same")
_ALL_BUT = re.compile(r"(?:all|everyone)(?: \w+)? \(?(?:except|but|less) (.+?)\)?", re.IGNORECASE)
_NOBODY = ("n/a", "na", "none", "-", "–", "—", "tbd")
_DERIVED_TITLE_CHARS = 80


@dataclass(frozen=True)
class InjectRow:
    sheet: str
    row: int
    number: str
    offset_s: int | None
    sender: str
    to: tuple[str, ...]
    to_everyone: bool
    title: str
    body: str
    expected_action: str
    method: str
    is_skipped: bool
    extra: Mapping[str, str]
    channel: str = ""  # these three are empty unless the list gives them
    key: str = ""
    condition: Condition | None = None
    excepted: tuple[str, ...] = ()  # name keys, if it is for all roles but these
    unsaid: tuple[str, ...] = ()  # the fields above for which its sheet has no column

    @property
    def channel_by_method(self) -> str:
        method = self.method.casefold()
        return next((c for c, words in _CHANNELS_BY_METHOD.items() if re.search(words, method)), "")

    @property
    def status(self) -> str:
        if self.is_skipped:
            return "skipped"
        return "manual" if self.offset_s is None else "scheduled"


def means_skipped(status: str) -> bool:
    return _SKIPPED.match(unicodedata.normalize("NFKC", status).casefold()) is not None


def read_event_list(
    tables: Sequence[Table], roles: Names, answers: Mapping[str, str], problems: list[Problem]
) -> tuple[list[InjectRow], set[str]]:
    """The injects, and the names of the questions that the list leaves open."""
    records: list[Record] = []
    injects: list[InjectRow] = []
    whens: list[When] = []
    for table, carried_day in zip(tables, days_of(tables), strict=True):
        first = len(whens)
        for record in table.records():
            inject = _inject(record, roles, problems)
            if inject is None:
                carried_day = _divider(record, problems) or carried_day
                continue
            if injects and record.text("to").casefold() in _DITTO:
                inject = replace(inject, to=injects[-1].to, to_everyone=injects[-1].to_everyone)
            when = _when(record, inject, problems)
            whens.append(replace(when, day=when.day or carried_day))
            carried_day = None
            records.append(record)
            injects.append(inject)
        if doubt := _doubt(whens[first:], is_later_sheet=first > 0):
            problems.append(Problem(table.sheet.name, table.header.number or None, "", doubt))
    timed = schedule(whens, answers)
    problems += [_manual(records[index], "time", fault) for index, fault in timed.faults.items()]
    afternoon = _("This is read as an afternoon time, since it follows a later hour.")
    problems += [records[index].problem("time", afternoon) for index in timed.read_as_pm]
    return [
        replace(inject, offset_s=offset_s, to=_recipients(inject, roles))
        for inject, offset_s in zip(injects, timed.offsets_s, strict=True)
    ], timed.open_questions


def _doubt(whens: Sequence[When], *, is_later_sheet: bool) -> str:
    times = [when.time for when in whens if when.time]
    if len(whens) > 2 and not times:
        return _("No row has a time, so all will be sent by hand. Check the Time column.")
    is_dated = any(when.day for when in whens) or any(
        t.date or t.day_number is not None for t in times
    )
    if is_later_sheet and not is_dated and any(each.clock_s is not None for each in times):
        return _(
            "Nothing says which day this sheet is, so it shares the day of the one before. "
            "If that is wrong, put the day in each sheet's name, as in Day 2."
        )
    return ""


def _recipients(inject: InjectRow, roles: Names) -> tuple[str, ...]:
    if inject.to_everyone or inject.excepted:
        return tuple(name for name in roles.used if name_key(name) not in inject.excepted)
    return inject.to


def _names(record: Record, roles: Names) -> tuple[list[str], list[str]]:
    """The recipients written, and those named after "All except"."""
    written = record.text("to")
    if name_key(written) in (*_NOBODY, *_DITTO):
        return [], []
    but = None if written in roles else _ALL_BUT.fullmatch(written)
    if record.heading("to") == EXACT_TO:
        names, but = written.splitlines(), None
    else:
        names = []
        for name in split_names(but[1] if but else written, roles):
            # "Police & Fire" is two if both are known, but "Fire & Rescue" is one.
            parts = re.split(r" (?:&|and|\+|et) ", name)
            names += parts if name not in roles and all(p in roles for p in parts) else [name]
    names = [name for name in map(roles.merged, names) if name_key(name) not in _NOBODY]
    return ([], names) if but else (names, [])


def _divider(record: Record, problems: list[Problem]) -> Moment | None:
    """Report a row that has nothing to send, unless all it does is give the day."""
    words = " ".join(str(cell) for cell in record.row.cells if cell is not None)
    day = day_in(words)
    if day is None:
        message = _("“%(text)s” has no subject or message, so it is not an inject.")
        problems.append(record.problem("", message % {"text": shorten(words, 60)}))
    return day


def _inject(record: Record, roles: Names, problems: list[Problem]) -> InjectRow | None:
    def limited(name: str, text: str, limit: int) -> str:
        if len(text) > limit:
            message = _("This is longer than %(n)s characters, and was cut short.") % {"n": limit}
            problems.append(record.problem(name, message))
        return text[:limit]

    title, body = tidy(record.text("title")), record.text("body")
    if not title and not body:
        if record.cell("time") is None or record.cell("to") is None:
            return None
        title = _("(no subject)")
        problems.append(record.problem("title", _("This inject has no subject or message.")))
    if len(title) > MAX_TITLE_CHARS:
        title, body = shorten(title, MAX_TITLE_CHARS), f"{title}\n\n{body}".strip()

    names, excepted = _names(record, roles)
    recipients = []
    for name in names:
        try:
            if name in roles or not means_everyone(name):
                recipients.append(roles.use(name))
        except ValueError as error:
            problems.append(record.problem("to", str(error)))
    status, channel = record.text("status"), record.text("channel").casefold()
    condition = None
    try:
        condition = read_condition(record.text("condition"))
    except ValueError as error:
        problems.append(_manual(record, "condition", str(error)))
    return InjectRow(
        sheet=record.table.sheet.name,
        row=record.row.number,
        number=limited("number", tidy(record.text("number")), MAX_NAME_CHARS),
        offset_s=None,
        sender=limited("from", tidy(record.text("from")), MAX_TITLE_CHARS),
        to=tuple(dict.fromkeys(recipients)),
        to_everyone=any(means_everyone(name) and name not in roles for name in names),
        title=title or shorten(body.splitlines()[0], _DERIVED_TITLE_CHARS),
        body=limited("body", body, MAX_TEXT_CHARS),
        expected_action=limited("expected_action", record.text("expected_action"), MAX_TEXT_CHARS),
        method=limited("method", tidy(record.text("method")), MAX_NAME_CHARS),
        is_skipped=means_skipped(status),
        extra={
            **record.extras(),
            **({_("Status"): status} if status and status != "Skipped" else {}),
        },
        channel=channel if channel in CHANNELS else "",
        key=record.text("key").casefold()[:MAX_NAME_CHARS],
        condition=condition,
        excepted=tuple(map(name_key, excepted)),
        unsaid=tuple(
            name for name, column in _OPTIONAL.items() if column not in record.table.columns
        ),
    )


def _when(record: Record, inject: InjectRow, problems: list[Problem]) -> When:
    sets_zero = is_startex(inject.title) and record.heading("time") != EXACT_TIME
    day = time = None
    column = "date"
    try:
        day = read_date(record.cell("date"))
        column = "time"
        time = _time(record)
        if time is None and day and day.clock_s:  # a Date column that carries the time too
            time = day
    except ValueError as error:
        problems.append(_manual(record, column, str(error)))
    cell = record.cell("time")
    may_be_pm = isinstance(cell, datetime.time) or bool(re.fullmatch(r"[1-7][:.]\d\d", str(cell)))
    return When(inject.sheet, day, time, sets_zero and not inject.is_skipped, may_be_pm)


def _time(record: Record) -> Moment | None:
    heading, text = record.heading("time"), record.text("time")
    if re.search(r"\bmin", heading, re.IGNORECASE) and re.fullmatch(r"[+-]?\d+([.,]\d+)?", text):
        return read_time(f"{text} min")  # "Time (minutes)": 90 is not a mistyped 00:90
    return read_time(record.cell("time"))


def _manual(record: Record, column: str, cause: str) -> Problem:
    return record.problem(
        column, _("%(cause)s The inject will wait to be sent by hand.") % {"cause": cause}
    )
