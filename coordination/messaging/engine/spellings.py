"""One cell of an event list's Time or Date column, in the spellings that planners use."""

import re
import unicodedata
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from exercises.engine.text import gettext as _
from exercises.tables.sheets import Cell
from exercises.tables.values import as_text

DAY_S = 86_400
_EXCEL_EPOCH = datetime(1899, 12, 30)
_FIRST_SERIAL_DATE = 20_000  # 1954; smaller numbers are times such as 615
_UNIT_S = {"d": DAY_S, "j": DAY_S, "h": 3600, "m": 60, "s": 1}
_MONTH_NAMES = (
    "jan ene", "feb fev", "mar mrz", "apr avr abr", "may mai", "jun juin", "jul juil",
    "aug aou ago", "sep", "oct okt", "nov", "dec dez dic",
)  # fmt: skip
_WEEKDAY = r"\b(mon|tue(s)?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[.,]?"
_ZONE = r"(?:\s?(?:l|z|lt|local|utc|gmt|bst|ist|[ecmp][sd]?t|cest?|cet|hrs?|hours|uhr|h)\.?)*"
_NO_TIME = re.compile(
    r"-+|\?+|tb[dac]|n/?a|none|manual|on (call|request|demand|cue)|(as|if|when) (needed|required)"
)
_UNIT = r"(days?|d|hours?|hrs?|h|minutes?|mins?|mn|m|seconds?|secs?|s)"
_NUMBER = r"(\d+(?:[.,]\d+)?)"


@dataclass(frozen=True)
class WrittenDate:
    year: int | None
    month: int
    day: int
    is_order_open: bool = False  # 5/3/27, held as day 5 of month 3 until the column settles it


@dataclass(frozen=True)
class Moment:
    """What one cell says about when. Most cells give only some of this."""

    date: WrittenDate | None = None
    day_number: int | None = None  # "Day 2"
    clock_s: int | None = None  # since midnight
    elapsed_s: int | None = None  # since the start: "T+00:15"
    bare_amount: float | None = None  # "H+15", which could be hours or minutes
    is_duration_cell: bool = False
    shows_h_is_hours: bool = False  # "H+2 M-5"


def read_time(cell: Cell) -> Moment | None:
    """None for a cell that leaves the time open. Raises ValueError for a mistyped one."""
    try:
        return _native_time(cell) if not isinstance(cell, str) else _typed_time(_plain(cell))
    except (ValueError, OverflowError):
        raise ValueError(_("“%(value)s” is not a time.") % {"value": as_text(cell)}) from None


def read_date(cell: Cell) -> Moment | None:
    try:
        if isinstance(cell, str):
            text = _plain(cell)
            if re.fullmatch(r"\d{1,2}|\d{5}", text):
                return read_date(int(text))
            if re.fullmatch(r"(19|20)\d{6}", text):
                return Moment(date=_checked(int(text[:4]), int(text[4:6]), int(text[6:])))
            if day := re.fullmatch(r"[dj] ?([+-] ?\d{1,3})?", text):
                return Moment(day_number=int((day[1] or "0").replace(" ", "")) + 1)
            if text in ('"', "ditto", "same"):
                return None
            moment = _typed_time(text)
        elif isinstance(cell, int) and 0 <= cell < 100:
            return Moment(day_number=cell)
        else:
            moment = _native_time(cell)
        if moment and moment.date is None and moment.day_number is None:
            raise ValueError
    except (ValueError, OverflowError):
        raise ValueError(_("“%(value)s” is not a date.") % {"value": as_text(cell)}) from None
    return moment


def read_elapsed_s(text: str) -> int:
    """An exercise time as typed in a form, where a lone number is minutes."""
    plain = _plain(text)
    has_sign = re.match(r"(t ?)?[+-]", plain)
    moment = _elapsed(plain if has_sign else f"+{plain}")
    if moment is None:
        raise ValueError(text)
    if moment.bare_amount is not None:
        return round(moment.bare_amount * 60)
    return moment.elapsed_s or 0


def _plain(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    letters = "".join(each for each in decomposed if not unicodedata.combining(each))
    return " ".join(re.sub("[−–—]", "-", letters).lstrip("'").split())


def _native_time(cell: Cell) -> Moment | None:
    if cell is None:
        return None
    if isinstance(cell, timedelta):
        return Moment(elapsed_s=round(cell.total_seconds()), is_duration_cell=True)
    if isinstance(cell, time):
        return Moment(clock_s=_seconds(cell))
    if isinstance(cell, datetime):
        if cell.year <= 1900:  # how 26:00 comes back from a cell formatted as a time of day
            days = (cell.date() - date(1899, 12, 31)).days
            return Moment(clock_s=max(0, days) * DAY_S + _seconds(cell.time()))
        return Moment(WrittenDate(cell.year, cell.month, cell.day), clock_s=_seconds(cell.time()))
    if isinstance(cell, date):
        return Moment(WrittenDate(cell.year, cell.month, cell.day))
    if isinstance(cell, bool | str) or cell < 0:
        raise ValueError
    if cell >= _FIRST_SERIAL_DATE:
        return _native_time(_EXCEL_EPOCH + timedelta(seconds=round(cell * DAY_S)))
    if isinstance(cell, int):
        return Moment(clock_s=_clock_s(cell // 100, cell % 100))
    if cell < 1:
        return Moment(clock_s=round(cell * DAY_S))
    raise ValueError


def _seconds(moment: time) -> int:
    whole_s = moment.hour * 3600 + moment.minute * 60 + moment.second
    return whole_s + round(moment.microsecond / 1e6)


def _clock_s(hours: int, minutes: int, seconds: int = 0, latest_hour: int = 24) -> int:
    if hours > latest_hour or minutes > 59 or seconds > 59:
        raise ValueError
    return hours * 3600 + minutes * 60 + seconds


def _typed_time(text: str) -> Moment | None:
    if not text or _NO_TIME.fullmatch(text):
        return None
    if len(text) > 80:
        raise ValueError
    if moment := _elapsed(text) or _date_time_group(text):
        return moment
    if re.fullmatch(r"\d{5}([.,]\d+)?|0[.,]\d{3,}", text):  # a serial number saved as text
        return _native_time(float(text.replace(",", ".")))
    if day := re.fullmatch(r"(?:day|jour|dia|tag|d) ?(\d{1,3})\b[ ,:@-]*(.*)", text):
        return Moment(day_number=int(day[1]), clock_s=_clock(day[2]) if day[2] else None)
    text = re.sub(_WEEKDAY, "", text).strip()
    try:
        return Moment(clock_s=_clock(text))
    except ValueError:
        written, rest = _leading_date(text)
    rest = re.sub(r"^[ ,t@-]*(at |a )?|(?<=:\d\d)(\.\d+)?([+-]\d\d:?\d\d)?$", "", rest)
    return Moment(written, clock_s=_clock(rest) if rest else None)


def _elapsed(text: str) -> Moment | None:
    """`T+00:15`, `+15 min`, `T+1h30`, `J+1 H+2 M-5`, `J+1 09h00`."""
    if re.fullmatch(r"[tjh] ?0?|[dh][- ](day|hour)|startex", text):
        return Moment(elapsed_s=0)
    if signed := re.fullmatch(r"(?:t|h|e|startex)? ?([+-]) ?(.+)", text):
        sign = -1 if signed[1] == "-" else 1
        if re.fullmatch(_NUMBER, signed[2]) and not re.fullmatch(r"0\d{3}", signed[2]):
            amount = sign * float(signed[2].replace(",", "."))
            return Moment(bare_amount=amount) if amount else Moment(elapsed_s=0)
        if (length_s := _length_s(signed[2])) is not None:
            return Moment(elapsed_s=sign * length_s)
    terms = re.fullmatch(
        r"(?:[jd] ?(?P<j>[+-] ?\d+)?)? ?(?:h ?(?P<h>[+-] ?\d+))? ?(?:m ?(?P<m>[+-] ?\d+))?"
        r"(?: (?P<clock>\d.*))?",
        text,
    )
    if terms and text[0] in "jdhm" and (text[0] == "j" or terms["j"] or terms["h"] or terms["m"]):
        total_s = sum(int(terms[u].replace(" ", "")) * _UNIT_S[u] for u in "jhm" if terms[u])
        total_s += _clock(terms["clock"]) if terms["clock"] else 0
        return Moment(elapsed_s=total_s, shows_h_is_hours=bool(terms["h"] or terms["m"]))
    if re.fullmatch(rf"(\d+ ?h\w* ?)?{_NUMBER} ?(minutes?|mins?|mn)", text):
        return Moment(elapsed_s=_length_s(text))
    return None


def _length_s(text: str) -> int | None:
    colons = re.fullmatch(r"(\d+):(\d\d?)(?::(\d\d))?", text) or re.fullmatch(
        r"(\d\d)(\d\d)()", text
    )
    if colons:
        return _clock_s(int(colons[1]), int(colons[2]), int(colons[3] or 0), latest_hour=99_999)
    text = re.sub(r"(h ?\d\d?)$", r"\1m", text)  # 1h30
    if not re.fullmatch(rf"({_NUMBER} ?{_UNIT}\.? ?)+", text):
        return None
    amounts = re.findall(rf"{_NUMBER} ?{_UNIT}", text)
    return round(sum(float(n.replace(",", ".")) * _UNIT_S[unit[0]] for n, unit in amounts))


def _clock(text: str) -> int:
    """`0600`, `0700L`, `1:15 PM`, `14h05`. Of a span such as `09:00-09:15`, the start."""
    text = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}.get(text, text)
    if span := re.fullmatch(r"(.{3,}?) ?(?:-|to) ?(\d.{2,})", text):
        start_s, end_s = _clock(span[1]), _clock(span[2])
        is_shared_pm = "p" in span[2] and "m" not in span[1] and start_s + DAY_S // 2 <= end_s
        return start_s + (DAY_S // 2 if is_shared_pm else 0)
    half = r"(?: ?(?P<half>[ap])\.? ?m?\.?)?"
    match = (
        re.fullmatch(r"(\d\d?)(?::|\.| ?h ?)(\d\d)(?:[:.](\d\d))?" + half + _ZONE, text)
        or re.fullmatch(r"(\d\d?)(\d\d)()" + half + _ZONE, text)
        or re.fullmatch(r"(\d\d?)()()(?= ?[aph])" + half + _ZONE, text)
    )
    if match is None:
        raise ValueError
    hours, minutes, seconds = (int(match[group] or 0) for group in (1, 2, 3))
    if match["half"] and (hours <= 12 or match["half"] == "a"):
        if hours > 12:
            raise ValueError
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    # 26:00 is a way to write the next day; 2600 and 75:00 are slips.
    return _clock_s(hours, minutes, seconds, 47 if ":" in text and not match["half"] else 24)


def _month(name: str) -> int:
    for number, prefixes in enumerate(_MONTH_NAMES, 1):
        if name.startswith(tuple(prefixes.split())):
            return number
    raise ValueError


def _year(digits: str | None) -> int | None:
    if not digits:
        return None
    return 2000 + int(digits) if len(digits) == 2 else int(digits)


def _checked(year: int | None, month: int, day: int) -> WrittenDate:
    date(year or 2000, month, day)
    return WrittenDate(year, month, day)


def _date_time_group(text: str) -> Moment | None:
    """The military `050800MAR2027`: day, time, an optional zone letter, month and year."""
    match = re.fullmatch(r"(\d\d) ?(\d\d)(\d\d) ?[a-z]? ?([a-z]{3}) ?(\d{4}|\d\d)?", text)
    if match is None:
        return None
    written = _checked(_year(match[5]), _month(match[4]), int(match[1]))
    return Moment(written, clock_s=_clock_s(int(match[2]), int(match[3])))


def _leading_date(text: str) -> tuple[WrittenDate, str]:
    """The date at the start of the text, and what follows it."""
    ordinal = r"(?:st|nd|rd|th|er)?"
    # After a space only 19xx and 20xx are years: in "4 Mar 0900" the number is the time.
    year = r"(?:[ ,./-]*((?:19|20)\d\d)\b(?![:h])|[./-]?(\d\d)\b(?![:h.])| (\d\d)(?= \d|$))?"
    if m := re.match(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
        written = _checked(int(m[1]), int(m[2]), int(m[3]))
    elif m := re.match(rf"(\d\d?){ordinal}[ ./-]*(?:of |de )?([a-z]{{3,}})\.?{year}", text):
        written = _checked(_year(m[3] or m[4] or m[5]), _month(m[2]), int(m[1]))
    elif m := re.match(rf"([a-z]{{3,}})[ ./-]*(\d\d?){ordinal}\b{year}", text):
        written = _checked(_year(m[3] or m[4] or m[5]), _month(m[1]), int(m[2]))
    elif m := re.match(r"(\d\d?)([/.-])(\d\d?)(?:\2(\d{4}|\d\d))?(?![\d:])", text):
        first, second, full_year = int(m[1]), int(m[3]), _year(m[4])
        if m[2] == "." and not full_year:
            raise ValueError
        _checked(full_year, min(first, second), max(first, second))
        written = replace(WrittenDate(full_year, second, first), is_order_open=m[2] != ".")
        if m[2] == ".":  # dotted dates are day first wherever they are used
            _checked(full_year, second, first)
    else:
        raise ValueError
    return written, text[m.end() :]
