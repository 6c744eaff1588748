"""The two sheets of a role configuration: who owns what, and who may contact whom."""

import re
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from exercises.engine.limits import MAX_HOLDING, MAX_NAME_CHARS
from exercises.engine.text import gettext as _
from exercises.engine.text import name_key, shorten, tidy
from exercises.tables.headings import Layout, Record, Table
from exercises.tables.sheets import Problem
from exercises.tables.values import as_count, is_total

HOLDINGS = Layout(
    {
        "role": ["Role Name", "Role", "Name of Role", "Owner"],
        "type": ["Name of Asset Type", "Asset Type", "Asset", "Asset Name", "Resource"],
        "count": ["Number of Assets", "Count", "Quantity", "Qty", "Units", "Number"],
    },
    is_complete=lambda found: len(found) == 3,
)
CONTACTS = Layout(
    {"sender": ["Contactor", "Contacter"], "recipient": ["Contactee", "Contactees"]},
    is_complete=lambda found: len(found) == 2,
)
_EVERYONE = re.compile(
    r"(all|every(one|body)|tous|todos|alle)"
    r"((the)?(exercise)?(participants?|players?|roles?|teams?|agencies|units|stations))?"
)


class Names:
    """Remembers the first spelling of each name, and gives it for every later one."""

    def __init__(self, known: Iterable[str] = (), merges: Mapping[str, str] | None = None) -> None:
        self._merges = merges or {}
        self.mergeable: dict[str, str] = {}  # by the key that `merges` would give it under
        self._known = {name_key(name): name for name in known}
        self._used: dict[str, str] = {}

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self._known

    def merged(self, written: str) -> str:
        """The name that the user has chosen for this one, or else itself."""
        key = f"role-{zlib.crc32(name_key(written).encode()):x}"
        self.mergeable.setdefault(key, written)
        return tidy(self._merges.get(key, "")) or written

    def use(self, written: str) -> str:
        name = tidy(written).rstrip(" :")
        if len(name) > MAX_NAME_CHARS:
            raise ValueError(
                _("“%(name)s” is too long for a name: the limit is %(n)s characters.")
                % {"name": shorten(name, 40), "n": MAX_NAME_CHARS}
            )
        if not name:
            raise ValueError(_("A name is missing here."))
        key = name_key(name)
        return self._used.setdefault(key, self._known.setdefault(key, name))

    @property
    def used(self) -> list[str]:
        return list(self._used.values())


def means_everyone(name: str) -> bool:
    return _EVERYONE.fullmatch(re.sub(r"\W", "", name.casefold())) is not None


def split_names(text: str, roles: Names) -> list[str]:
    """Several recipients in one cell. A known role with a slash or comma in it stays whole."""
    names = [text]
    for separators in (r"[;\n]", ",", "/"):
        # Not inside brackets: "EOC (planning, logistics)" is one recipient.
        outside_brackets = separators + r"(?![^(]*\))"
        parts: list[str] = []
        for name in names:
            parts += [name] if name in roles else re.split(outside_brackets, name)
        names = parts
    return [tidy(name) for name in names if name_key(name)]


@dataclass(frozen=True)
class HoldingRow:
    role: str
    type: str
    count: int


def read_holdings(
    tables: Sequence[Table], roles: Names, problems: list[Problem]
) -> list[HoldingRow]:
    types = Names()
    counts: dict[tuple[str, str], int] = {}
    for table in tables:
        role = ""
        for record in table.records():
            column = "role"
            try:
                if record.cell("type") is None and is_total(record.text("role")):
                    continue
                if record.cell("role") is not None or not role:  # blank means "as above"
                    role = ""
                    role = roles.use(record.text("role"))
                if record.cell("type") is None and record.cell("count") in (None, 0, "0"):
                    continue  # a role that owns nothing
                column = "type"
                holding = role, types.use(record.text("type"))
                column = "count"
                if record.cell("count") is None:
                    raise ValueError(_("The number of assets is missing."))
                count = as_count(record.cell("count"), MAX_HOLDING - counts.get(holding, 0))
            except ValueError as error:
                problems.append(_left_out(record, column, error))
                continue
            if holding in counts:
                again = _("%(role)s already has %(type)s above. The numbers were added up.")
                problems.append(record.problem("type", again % {"role": role, "type": holding[1]}))
            counts[holding] = counts.get(holding, 0) + count
    return [HoldingRow(role, type_, count) for (role, type_), count in counts.items()]


def read_contacts(
    tables: Sequence[Table], roles: Names, problems: list[Problem]
) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str | None]] = []  # None stands for everyone
    for table in tables:
        sender = ""
        for record in table.records():
            column = "sender"
            try:
                if record.cell("sender") is not None or not sender:
                    sender = ""
                    sender = roles.use(record.text("sender"))
                column = "recipient"
                recipients = [
                    None if means_everyone(name) else roles.use(name)
                    for name in split_names(record.text("recipient"), roles) or [""]
                ]
                if recipients == [sender]:
                    raise ValueError(_("%(role)s cannot be its own contact.") % {"role": sender})
            except ValueError as error:
                problems.append(_left_out(record, column, error))
                continue
            pairs += [(sender, recipient) for recipient in recipients]
    expanded = []
    for sender, named in pairs:
        everyone_meant = [named] if named else roles.used
        expanded += [(sender, recipient) for recipient in everyone_meant if recipient != sender]
    return list(dict.fromkeys(expanded))


def _left_out(record: Record, column: str, error: ValueError) -> Problem:
    return record.problem(column, _("%(cause)s The row was left out.") % {"cause": error})
