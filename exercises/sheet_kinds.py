"""How an app describes a kind of sheet that it reads, and what readers share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from django.utils.functional import Promise

from exercises.engine.role_sheets import Names
from exercises.models import Design
from exercises.tables.headings import Layout, Table
from exercises.tables.mapping import Column
from exercises.tables.sheets import Problem, Sheet
from exercises.tables.writer import OutSheet

Part = TypeVar("Part")


@dataclass(frozen=True)
class Question:
    """Something that a file leaves open, for the user to settle."""

    name: str
    text: str
    choices: Mapping[str, str]
    answer: str  # empty while it is open


@dataclass
class Reading:
    """What has been learnt from a workbook. Readers of each kind add to it in turn."""

    roles: Names
    answers: Mapping[str, str]
    sheets: list["SheetSummary"] = field(default_factory=list)
    parts: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


@dataclass(frozen=True)
class SheetKind(Generic[Part]):
    name: str
    label: str | Promise
    layout: Layout
    read: Callable[[Sequence[Table], Reading], Part]
    apply: Callable[[Design, Part], None]
    as_json: Callable[[Part], list[Any]]
    preview_template: str  # gets the part as `part`
    export: Callable[[Design], OutSheet]
    refine: Callable[[Table], Table] = lambda table: table  # its columns, by their contents
    guess: Callable[[Sheet], Table | None] = lambda sheet: None  # without known headings
    effect: Callable[[Design, Part], str] = lambda design, part: ""  # of applying it, in words


@dataclass(frozen=True)
class SheetSummary:
    name: str
    rows: int
    kind: SheetKind[Any] | None = None
    is_read: bool = False
    columns: Sequence[Column] = ()
    is_guessed: bool = False
    repeats: str = ""  # the name of an earlier sheet

    @property
    def needs_a_look(self) -> bool:
        return self.is_guessed or any(column.is_changed for column in self.columns)
