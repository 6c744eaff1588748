"""A casualty to be tagged, and case sheets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exercises.engine.limits import MAX_NAME_CHARS
from exercises.engine.refusal import Refusal
from exercises.engine.text import gettext, tidy
from exercises.engine.text import gettext_noop as _
from exercises.tables.headings import Layout, Record, find_table
from exercises.tables.reader import read_sheets
from exercises.tables.sheets import Cell, Problem
from triage.engine.findings import FINDING_NAMES, RESPONSES, Findings, read_finding, read_tag
from triage.engine.protocol import cautions, decide

MAX_CASE_CHARS = 2000
# Each with its place on the drawn figure, which faces the viewer.
REGIONS = {
    "head": (_("head"), 60, 13), "face": (_("face"), 60, 25), "neck": (_("neck"), 60, 41),
    "chest": (_("chest"), 60, 62), "abdomen": (_("abdomen"), 60, 88),
    "pelvis": (_("pelvis"), 60, 108), "back": (_("back"), 71, 76),
    "right arm": (_("right arm"), 30, 74), "left arm": (_("left arm"), 90, 74),
    "right hand": (_("right hand"), 21, 111), "left hand": (_("left hand"), 99, 111),
    "right thigh": (_("right thigh"), 49, 134), "left thigh": (_("left thigh"), 71, 134),
    "right leg": (_("right leg"), 47, 170), "left leg": (_("left leg"), 73, 170),
    "right foot": (_("right foot"), 45, 195), "left foot": (_("left foot"), 75, 195),
}  # fmt: skip
INJURIES = {
    "wound": _("Wound"),
    "bleeding": _("Heavy bleeding"),
    "fracture": _("Deformity"),
    "burn": _("Burn"),
    "bruise": _("Bruising"),
    "soot": _("Soot or dust"),
}
CASE_SHEET = Layout(
    {
        "reference": ["ID", "Case ID", "Case", "No.", "#", "Patient", "Casualty"],
        "description": ["Description", "Scenario", "Presentation"],
        "age_years": ["Age", "Age in years"],
        "can_walk": ["Can walk", "Walks", "Walking", "Able to walk", "Ambulatory"],
        "is_breathing": ["Breathing", "Breathes", "Spontaneous breathing"],
        "after_airway": [
            "Breathes after airway", "Breathing after airway", "After airway", "Position airway",
            "Breathes after airway opened", "Breathes after positioning", "Airway",
        ],
        "rate": [
            "Respiratory rate", "RR", "Resp rate", "Respirations", "Respiration", "Breathing rate",
        ],
        "has_pulse": [
            "Radial pulse", "Pulse", "Palpable pulse", "Peripheral pulse", "Pulse present",
        ],
        "refill": ["Capillary refill", "Cap refill", "CRT", "Capillary refill time", "Refill"],
        "obeys": [
            "Obeys commands", "Follows commands", "Follows simple commands", "Obeys", "Commands",
            "Mental status",
        ],
        "after_rescue_breaths": [
            "Breathes after rescue breaths", "Rescue breaths", "After rescue breaths",
            "Breathes after 5 rescue breaths", "Breathes after five rescue breaths",
        ],
        "response": ["Response", "AVPU", "Responsiveness", "Response to pain"],
        "key": ["Tag", "Correct tag", "Triage tag", "Category", "Triage category", "Key", "Answer"],
        "key_reason": ["Reason for the tag"],
        "injuries": ["Marks on the figure"],
        "lesson": ["Teaching point"],
    },
    is_complete=lambda found: len(found) >= 2 and bool(found & set(FINDING_NAMES)),
)  # fmt: skip
SHEET_HEADINGS = CASE_SHEET.usual_headings


@dataclass(frozen=True)
class Case:
    reference: str
    description: str
    findings: Findings
    key: str | None  # the author's tag, if given
    key_reason: str = ""  # why it stands, if the flowchart disagrees
    injuries: Sequence[Sequence[str]] = ()  # (region, kind)
    lesson: str = ""

    @property
    def tag(self) -> str | None:
        """The answer that trainees are marked against."""
        return self.key if self.key and self.key_reason else decide(self.findings).tag

    def as_item(self) -> dict[str, Any]:
        found = {
            "findings": self.findings.dump(),
            "injuries": [list(each) for each in self.injuries],
        }
        return {**vars(self), **found, "kind": "case", "key": self.tag}

    def as_row(self) -> list[Cell]:
        values: dict[str, Any] = {**vars(self), **self.findings.dump(), "key": self.tag}
        values["injuries"] = "; ".join(f"{region}: {kind}" for region, kind in self.injuries)
        values["response"] = RESPONSES.get(values.get("response", ""))
        cells = (values.get(name) for name in CASE_SHEET.headings)
        words = {True: "Yes", False: "No"}
        return [words[cell] if isinstance(cell, bool) else cell for cell in cells]


def faults(case: Case) -> list[tuple[str, str]]:
    """(field, sentence) for what stops a case from being used as it is written."""
    decision = decide(case.findings)
    if decision.missing and not case.tag:
        name = gettext(FINDING_NAMES[decision.missing])
        return [
            (decision.missing, gettext("“%(name)s” is needed to decide the tag.") % {"name": name})
        ]
    if case.key and decision.tag not in (None, case.key) and not case.key_reason:
        facts = {
            "key": case.key,
            "tag": decision.tag,
            "chart": "JumpSTART" if case.findings.is_child else "START",
        }
        clash = gettext("The key is %(key)s, but %(chart)s gives %(tag)s.") % facts
        return [("key", f"{clash} {gettext('To keep the key, give a reason.')}")]
    return []


def _injuries(text: str) -> list[tuple[str, str]]:
    marks = []
    for part in filter(None, map(str.strip, re.split(r"[;\n]", text.casefold()))):
        region, _colon, kind = map(tidy, part.partition(":"))
        if region not in REGIONS or (kind or "wound") not in INJURIES:
            raise ValueError(
                gettext("“%(mark)s” is not a mark such as left leg: fracture.") % {"mark": part}
            )
        marks.append((region, kind or "wound"))
    return marks


def _case(record: Record, problems: list[Problem]) -> Case:
    unread: set[str] = set()

    def read(name: str, reader: Any) -> Any:
        try:
            return reader(record.text(name))
        except ValueError as error:
            unread.add(name)
            problems.append(record.problem(name, str(error)))
            return None

    found = {
        name: read(name, lambda text, n=name: read_finding(n, text))
        for name in ("age_years", *FINDING_NAMES)
    }
    if "age_years" in unread:  # the age chooses the flowchart, so only the first question is safe
        found = {"can_walk": found["can_walk"] or None}
    texts = {
        name: record.text(name)[:MAX_CASE_CHARS] for name in ("description", "key_reason", "lesson")
    }
    problems += [
        record.problem(
            name,
            gettext("This is longer than %(n)s characters, and was cut short.")
            % {"n": MAX_CASE_CHARS},
        )
        for name, text in texts.items()
        if text != record.text(name)
    ]
    reference = tidy(record.text("reference"))[:MAX_NAME_CHARS]
    case = Case(
        reference,
        findings=Findings(**found),
        key=read("key", read_tag),
        injuries=read("injuries", _injuries) or (),
        **texts,
    )
    notes = [] if unread and not case.tag else faults(case) + cautions(case.findings)
    problems += [record.problem(name, sentence) for name, sentence in notes]
    return case


def read_cases(
    data: bytes, file_name: str, encoding: str = ""
) -> tuple[list[tuple[int, Case]], list[Problem]]:
    """Every row as a case, with its row number. Those that cannot be tagged have no `tag`."""
    sheets = read_sheets(data, file_name, encoding)
    tables = [table for sheet in sheets if (table := find_table(sheet, CASE_SHEET))]
    if not tables:
        facts = {"file": file_name, "headings": ", ".join(SHEET_HEADINGS[:10])}
        raise Refusal(gettext("%(file)s has no row of headings such as %(headings)s.") % facts)
    cases, problems, seen = [], [], set()
    for table in tables:
        problems += table.sheet.problems
        for record in table.records():
            case = _case(record, problems)
            if case.reference and case.reference in seen:
                problems.append(record.problem("reference", gettext("This ID is used twice.")))
            seen.add(case.reference)
            cases.append((record.row.number, case))
    return cases, problems
