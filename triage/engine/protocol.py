"""START for adults and JumpSTART for children, and where a wrong tag left the flowchart."""

from collections.abc import Iterator
from dataclasses import dataclass

from exercises.engine.text import gettext
from exercises.engine.text import gettext_noop as _
from triage.engine.findings import Findings

QUESTIONS = {
    "walk": _("Can they walk?"),
    "breathing": _("Are they breathing?"),
    "airway": _("Do they breathe once the airway is positioned?"),
    "apnoeic_pulse": _("Is there a pulse?"),
    "rescue_breaths": _("Do they breathe after five rescue breaths?"),
    "rate": _("More than 30 breaths a minute?"),
    "child_rate": _("Fewer than 15 or more than 45 breaths a minute?"),
    "perfusion": _("No radial pulse, or refill over 2 seconds?"),
    "child_pulse": _("No palpable pulse?"),
    "commands": _("Unable to follow simple commands?"),
    "child_response": _("Unresponsive, posturing, or a wrong response to pain?"),
}
# Two more places where a trainee can leave: neither is one question of the chart.
NO_RED_FINDING = "no_red_finding"
AUTHORS_KEY = "authors_key"
DEPARTURES = {
    **QUESTIONS,
    NO_RED_FINDING: _("Red, though breathing, circulation and response all pass"),
    AUTHORS_KEY: _("The author's key, which departs from the flowchart"),
}
RED_QUESTIONS = ("rate", "child_rate", "perfusion", "child_pulse", "commands", "child_response")
_NEEDS = {
    "walk": "can_walk",
    "breathing": "is_breathing",
    "airway": "after_airway",
    "apnoeic_pulse": "has_pulse",
    "rescue_breaths": "after_rescue_breaths",
    "rate": "rate",
    "child_rate": "rate",
    "perfusion": "has_pulse",
    "child_pulse": "has_pulse",
    "commands": "obeys",
    "child_response": "response",
}


@dataclass(frozen=True)
class Step:
    question: str
    answer: bool | None  # None: the finding is missing


@dataclass(frozen=True)
class Decision:
    tag: str | None
    steps: list[Step]

    @property
    def missing(self) -> str | None:
        """The field of `Findings` for want of which there is no tag."""
        unanswered = (_NEEDS[step.question] for step in self.steps if step.answer is None)
        return None if self.tag else next(unanswered)

    @property
    def branch(self) -> str:
        """Names one of the flowchart's ends."""
        return f"{self.steps[-1].question}:{self.tag}"


def _either(*answers: bool | None) -> bool | None:
    """Yes if any says so; no if one says no and none says yes."""
    known = [answer for answer in answers if answer is not None]
    return any(known) if known else None


def _not(answer: bool | None) -> bool | None:
    return None if answer is None else not answer


def _is_breathing(found: Findings) -> bool | None:
    if found.is_breathing is not None:
        return found.is_breathing
    if found.after_airway is not None and found.rate is None:
        return False  # the airway is positioned only for those who are not
    return None if found.rate is None else found.rate.value > 0 or found.rate.sign == ">"


def _red_steps(found: Findings) -> Iterator[Step]:
    rate, is_slow_to_refill = found.rate, found.refill.exceeds(2) if found.refill else None
    is_unrousable = (
        None if found.response is None else found.response in ("posturing", "unresponsive")
    )
    if found.is_child:
        bounds = (rate.falls_short_of(15), rate.exceeds(45)) if rate else (None,)
        is_unknown = None in bounds and True not in bounds
        yield Step("child_rate", None if is_unknown else True in bounds)
        yield Step(
            "child_pulse", is_slow_to_refill if found.has_pulse is None else not found.has_pulse
        )
        yield Step(
            "child_response", False if is_unrousable is None and found.obeys else is_unrousable
        )
    else:
        yield Step("rate", rate.exceeds(30) if rate else None)
        yield Step("perfusion", _either(_not(found.has_pulse), is_slow_to_refill))
        is_past_obeying = True if is_unrousable or found.response == "pain" else None
        yield Step("commands", is_past_obeying if found.obeys is None else not found.obeys)


def _not_breathing(found: Findings, steps: list[Step]) -> Decision:
    steps.append(Step("airway", found.after_airway))
    if found.after_airway is not False:
        return Decision("red" if found.after_airway else None, steps)
    if not found.is_child:
        return Decision("black", steps)
    steps.append(Step("apnoeic_pulse", found.has_pulse))
    if not found.has_pulse:
        return Decision(None if found.has_pulse is None else "black", steps)
    steps.append(Step("rescue_breaths", found.after_rescue_breaths))
    return Decision({True: "red", False: "black", None: None}[found.after_rescue_breaths], steps)


def decide(found: Findings) -> Decision:
    """The first match wins. A missing finding matters only if it could change the tag."""
    is_breathing = _is_breathing(found)
    can_walk = False if found.can_walk is None and is_breathing is False else found.can_walk
    steps = [Step("walk", can_walk)]
    if can_walk is not False:
        return Decision("green" if can_walk else None, steps)
    steps.append(Step("breathing", is_breathing))
    if not is_breathing:
        return Decision(None, steps) if is_breathing is None else _not_breathing(found, steps)
    for step in _red_steps(found):
        steps.append(step)
        if step.answer:
            return Decision("red", steps)
    return Decision(None if any(step.answer is None for step in steps) else "yellow", steps)


def cautions(found: Findings) -> list[tuple[str, str]]:
    """(field, sentence) about a case that can be tagged, but that its author should look at."""
    asked = {step.question for step in decide(found).steps}
    notes = []
    if "rate" in asked and str(found.rate) == "30":
        notes.append(
            ("rate", gettext("START leaves exactly 30 breaths open. Drillhall lets it pass."))
        )
    if "perfusion" in asked and str(found.refill) == "2":
        notes.append(
            ("refill", gettext("START leaves exactly 2 seconds open. Drillhall lets it pass."))
        )
    if found.can_walk and _is_breathing(found) is False:
        notes.append(("can_walk", gettext("This casualty walks but does not breathe.")))
    if found.is_breathing and str(found.rate) == "0":
        notes.append(("rate", gettext("This casualty breathes, but at a rate of 0.")))
    if found.age_years is not None and found.age_years < 1:
        notes.append(("age_years", gettext("JumpSTART is meant for ages from about 1 to 8.")))
    return notes


def departure(decision: Decision, key: str, given: str) -> str:
    """The key of `DEPARTURES` at which a wrong tag parts from the chart; empty for a right one."""
    if given == key:
        return ""
    if key != decision.tag:
        return AUTHORS_KEY
    asked = [step.question for step in decision.steps]
    if "green" in (given, key):
        return "walk"
    is_breathing = "airway" not in asked
    if given == ("black" if is_breathing else "yellow"):
        return "breathing"
    return NO_RED_FINDING if key == "yellow" else asked[-1]


_URGENCY = ("black", "green", "yellow", "red")


def verdict(key: str, given: str) -> str:
    """correct, over or under. Black is least urgent: it gets no care at all."""
    gap = _URGENCY.index(given) - _URGENCY.index(key)
    if gap == 0:
        return "correct"
    return "over" if gap > 0 else "under"
