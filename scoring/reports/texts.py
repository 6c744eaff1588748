"""The report's prose: drafted from the log and the evaluation, unless someone has rewritten it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from exercises.engine.clock import format_offset
from exercises.engine.text import shorten, tidy
from exercises.models import Run
from exercises.queries.people import roster
from exercises.queries.timeline import entries_of
from exercises.templatetags.components import duration
from scoring import evaluation
from scoring.models import Objective, Observation
from scoring.queries import run_score


@dataclass(frozen=True)
class EditableText:
    key: str
    label: str
    text: str

    @property
    def lines(self) -> list[str]:
        return [line for line in self.text.splitlines() if line.strip()]


def period_of(run: Run, zone: tzinfo) -> str:
    marks = run.events.filter(type__in=["clock.started", "clock.ended"])
    moments = [moment.astimezone(zone) for moment in marks.values_list("wall_at", flat=True)]
    if not moments:
        return _("Not started")

    def written(moment: datetime) -> str:
        return date_format(moment, "j F Y, H:i")

    if len(moments) == 1:
        return _("From %(start)s") % {"start": f"{written(moments[0])} {moments[0].tzname()}"}
    start, end = moments
    until = f"{end:%H:%M}" if start.date() == end.date() else written(end)
    return _("%(start)s to %(end)s") % {"start": written(start), "end": f"{until} {end.tzname()}"}


def finding_headings() -> dict[str, str]:
    """By the kind of observation."""
    return {
        "strength": _("Strengths"),
        "improvement": _("Areas for improvement"),
        "note": _("Notes"),
    }


def _finding(observation: Observation) -> str:
    line = tidy(observation.text)
    evidence = [
        f"{format_offset(entry.event.exercise_ms // 1000)} "
        + (f"“{shorten(entry.line.subject, 80)}”" if entry.line.subject else entry.line.headline)
        for entry in entries_of(observation.evidence.all())
    ]
    line = f"{observation.role.name}: {line}" if observation.role else line
    return f"{line} ({_('Evidence')}: {'; '.join(evidence)})" if evidence else line


def _findings(key: str, about: str, observations: Sequence[Observation]) -> Iterator[EditableText]:
    for kind, label in finding_headings().items():
        text = "\n".join(_finding(each) for each in observations if each.kind == kind)
        yield EditableText(f"{kind}-{key}", f"{about}: {label}", text)


def _summary(run: Run, objectives: Sequence[Objective]) -> str:
    sentences = []
    if objectives:
        rated = Counter(each.rating for each in objectives)
        outcomes = [
            f"{rated[rating]} {str(label).lower()}"
            for rating, label in [*Objective.Rating.choices, ("", _("Not rated"))]
            if rated[rating]
        ]
        tested = ngettext(
            "The exercise tested %(n)s objective: %(outcomes)s.",
            "The exercise tested %(n)s objectives: %(outcomes)s.",
            len(objectives),
        )
        sentences.append(tested % {"n": len(objectives), "outcomes": ", ".join(outcomes)})
    expected = evaluation.expectations(run)
    if verdicts := Counter(each.verdict_label.lower() for each in expected if each.verdict):
        found = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
        marked = _("Evaluators marked %(n)s of the %(all)s expected actions: %(found)s.")
        sentences.append(marked % {"n": verdicts.total(), "all": len(expected), "found": found})
    if score := run_score(run):
        sentences.append(_("The run scored %(n).1f out of 100.") % {"n": score.total})
    if count := run.corrective_actions.count():
        planned = ngettext(
            "The improvement plan has %(n)s corrective action.",
            "The improvement plan has %(n)s corrective actions.",
            count,
        )
        sentences.append(planned % {"n": count})
    return " ".join(sentences) or _("This run has not been evaluated.")


def texts_of(run: Run, zone: tzinfo) -> dict[str, EditableText]:
    design, people = run.design, roster(run)
    objectives, observations = list(design.objectives.all()), list(evaluation.observations(run))
    taking_part = [
        f"{role.name}: {', '.join(each.person.name for each in attendees)}"
        for role, attendees in people.by_role
        if attendees
    ]
    length = duration(run.clock.read_ms(timezone.now()))
    scope = _("%(length)s of exercise time.") % {"length": length}
    if count := len(people.people):
        took_part = ngettext("%(n)s person took part.", "%(n)s people took part.", count)
        scope += " " + took_part % {"n": count}
    drafts = [
        EditableText("summary", _("Summary"), _summary(run, objectives)),
        EditableText("dates", _("Dates"), period_of(run, zone)),
        EditableText("scope", _("Scope"), scope),
        EditableText("hazard", _("Threat or hazard"), ""),
        EditableText("scenario", _("Scenario"), design.situation),
        EditableText("sponsor", _("Sponsor"), ""),
        EditableText("participants", _("Participants"), "\n".join(taking_part)),
        EditableText("contact", _("Point of contact"), run.exercise.owner.name),
    ]
    for objective in objectives:
        own = [each for each in observations if each.objective_id == objective.pk]
        drafts += _findings(str(objective.pk), shorten(objective.title, 60), own)
    drafts += _findings(
        "other", _("Other observations"), [o for o in observations if not o.objective]
    )
    rewritten = dict(run.report_texts.values_list("key", "text"))
    return {each.key: replace(each, text=rewritten.get(each.key, each.text)) for each in drafts}
