"""What can be found out about a casualty, and the spellings that case sheets use for it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from exercises.engine.text import gettext
from exercises.engine.text import gettext_noop as _

TAGS = {"red": _("Immediate"), "yellow": _("Delayed"), "green": _("Minor"), "black": _("Deceased")}
COLOURS = {"red": _("Red"), "yellow": _("Yellow"), "green": _("Green"), "black": _("Black")}
RESPONSES = {
    "alert": _("Alert"),
    "voice": _("Responds to voice"),
    "pain": _("Responds fittingly to pain"),
    "posturing": _("Postures, or responds wrongly to pain"),
    "unresponsive": _("Unresponsive"),
}
FINDING_NAMES = {
    "can_walk": _("Can walk"),
    "is_breathing": _("Breathing"),
    "after_airway": _("Breathes after airway"),
    "after_rescue_breaths": _("Breathes after rescue breaths"),
    "rate": _("Respiratory rate"),
    "has_pulse": _("Radial pulse"),
    "refill": _("Capillary refill"),
    "obeys": _("Obeys commands"),
    "response": _("Response"),
}
OLDEST_CHILD_YEARS = 8
_BLANK = re.compile(
    r"|-+|–|—|n/?a|n\.a\.?|\?|unknown|not (assessed|checked|recorded|done|applicable)"
)
_YES = re.compile(
    r"(y|yes|true|t|1|1\.0|x|✓|✔|present|palpable|weak|thready|strong|normal|able|oui|ja|si"
    r"|vrai|wahr|spontaneous|breathing|breathes|resumes|walks|walking|ambulatory|obeys|follows)(?!\w)"
)
_NO = re.compile(
    r"(n|no|false|f|0|0\.0|absent|none|nil|not|non|nein|faux|falsch|unable|cannot|can't"
    r"|does ?n[o']t|impalpable|apno?eic|apno?ea|unresponsive|unconscious)(?!\w)"
)
_TAG_WORDS = {
    "red": "red r immediate p1 t1 priority1",
    "yellow": "yellow y delayed urgent p2 t2 priority2",
    "green": "green g minor minimal walking walkingwounded p3 t3 priority3",
    "black": "black b deceased dead expectant morgue p0 p4 t4",
}
_RESPONSE_WORDS = (
    ("unresponsive", r"u$|unres|uncon|none|no resp"),
    ("posturing", r".*(postur|inappropriate|wrongly|decerebrate|decorticate)"),
    ("alert", r"a$|alert|awake"),
    ("voice", r"v$|.*(voice|verbal)"),
    ("pain", r".*(appropriate|fittingly|localis|localiz|withdraw)"),
)


@dataclass(frozen=True)
class Measure:
    """A number, or a bound on one such as `>2`."""

    value: float
    sign: str = ""

    def __str__(self) -> str:
        return f"{self.sign}{self.value:g}"

    def exceeds(self, limit: float) -> bool | None:
        """None if the bound leaves it open."""
        if self.sign == ">":
            return True if self.value >= limit else None
        if self.sign == "<":
            return False if self.value <= limit else None
        return self.value > limit

    def falls_short_of(self, limit: float) -> bool | None:
        mirrored = Measure(-self.value, {">": "<", "<": ">", "": ""}[self.sign])
        return mirrored.exceeds(-limit)


@dataclass(frozen=True)
class Findings:
    """None is a finding that was not recorded."""

    age_years: float | None = None
    can_walk: bool | None = None
    is_breathing: bool | None = None
    after_airway: bool | None = None
    after_rescue_breaths: bool | None = None
    rate: Measure | None = None  # breaths a minute
    has_pulse: bool | None = None
    refill: Measure | None = None  # seconds
    obeys: bool | None = None
    response: str | None = None

    @property
    def is_child(self) -> bool:
        return self.age_years is not None and self.age_years < OLDEST_CHILD_YEARS + 1

    def dump(self) -> dict[str, Any]:
        known = {name: value for name, value in vars(self).items() if value is not None}
        return {name: str(v) if isinstance(v, Measure) else v for name, v in known.items()}

    @classmethod
    def load(cls, document: Mapping[str, Any]) -> "Findings":
        measures = {
            name: read_finding(name, document[name])
            for name in ("rate", "refill")
            if name in document
        }
        return cls(**{**document, **measures})


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".!")


def _unknown(text: str, expected: str) -> ValueError:
    facts = {"value": text, "expected": expected}
    return ValueError(gettext("“%(value)s” is not understood. Write %(expected)s.") % facts)


def _measure(name: str, text: str, plain: str) -> Measure:
    worded = {
        "refill": {"normal": "<2", "brisk": "<2", "delayed": ">2", "prolonged": ">2", "slow": ">2"}
    }
    plain = worded.get(name, {}).get(plain, plain)
    if name == "rate" and _NO.fullmatch(plain):
        return Measure(0)
    for words, sign in (
        ("over|above|(more|greater) than", ">"),
        ("under|below|less than|<=|≤", "<"),
    ):
        plain = re.sub(f"^({words})", sign, plain)
    unit = (
        r"(/ ?m(in(ute)?)?|bpm|rpm|(breaths?)? ?(per |a |/)?min(ute)?|breaths?)"
        if name == "rate"
        else r"s(ec(ond)?s?)?"
    )
    match = re.fullmatch(rf"(?:rr|crt)? ?([<>])? ?(\d+(?:[.,]\d+)?)(\+)? ?({unit})?", plain)
    if match is None or (value := float(match[2].replace(",", "."))) > (
        150 if name == "rate" else 30
    ):
        raise _unknown(
            text,
            gettext("breaths a minute, such as 24")
            if name == "rate"
            else gettext("seconds, such as 2 or >2"),
        )
    return Measure(value, match[1] or (">" if match[3] else ""))


def _age_years(text: str, plain: str) -> float | None:
    if plain in ("adult", "elderly"):
        return None
    match = re.fullmatch(
        r"(\d+(?:[.,]\d+)?) ?-?(months?|mos?|mths?|weeks?|wks?|y.*|ans?|[mf]|s)?( old)?", plain
    )
    if match is None or (amount := float(match[1].replace(",", "."))) > 120:
        raise _unknown(text, gettext("years, such as 34, or 18 months"))
    unit = match[2] or ""
    units_a_year = 1
    if unit.startswith("w"):
        units_a_year = 52
    elif unit.startswith(("mo", "mt")):
        units_a_year = 12
    return round(amount / units_a_year, 2)


def read_finding(name: str, text: str) -> Any:
    """The value of one of `Findings`' fields. Raises ValueError with a reason."""
    plain = _plain(text)
    if _BLANK.fullmatch(plain):
        return None
    if name == "age_years":
        return _age_years(text, plain)
    if name in ("rate", "refill"):
        return _measure(name, text, plain)
    if name == "response":
        for response, pattern in _RESPONSE_WORDS:
            if re.match(pattern, plain):
                return response
        # A bare P does not say whether the response was fitting, on which JumpSTART turns.
        raise _unknown(text, gettext("Alert, Voice, Pain appropriate, Posturing or Unresponsive"))
    if name == "obeys" and re.match(r"alert|orient|awake", plain):  # under "Mental status"
        return not re.search(r"\b(not|but|confused)\b", plain) or None
    if _NO.match(plain) or _YES.match(plain):
        return not _NO.match(plain)
    raise _unknown(text, gettext("yes or no"))


def read_tag(text: str) -> str | None:
    plain = _plain(text)
    if _BLANK.fullmatch(plain):
        return None
    words = {plain.replace(" ", ""), *re.findall(r"\w{2,}", plain)}
    named = [tag for tag, spellings in _TAG_WORDS.items() if words & set(spellings.split())]
    if len(named) != 1:
        raise _unknown(text, gettext("green, yellow, red or black"))
    return named[0]
