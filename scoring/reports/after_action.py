"""The after-action report and improvement plan, laid out as HSEEP's template is."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import tzinfo
from statistics import fmean

from django.utils.translation import gettext as _

from exercises import charts
from exercises.engine.clock import format_offset
from exercises.models import Run
from exercises.registry import activities
from exercises.tables.sheets import Cell
from exercises.tables.writer import OutSheet
from scoring import evaluation
from scoring.evaluation import Expectation
from scoring.models import ActionMark, Feedback, Objective
from scoring.queries import run_score
from scoring.reports.document import Block, Chapter, Chart, Facts, Grid, Heading, Report, Text
from scoring.reports.texts import EditableText, finding_headings, texts_of

_OVERVIEW = ("dates", "scope", "hazard", "scenario", "sponsor", "participants", "contact")
Texts = Mapping[str, EditableText]


def _rating(objective: Objective) -> str:
    return (
        f"{objective.rating}: {objective.get_rating_display()}"
        if objective.rating
        else _("Not rated")
    )


def _summary(texts: Texts, objectives: Sequence[Objective]) -> Iterator[Block]:
    yield Text(texts["summary"].lines)
    if objectives:
        rows = [[each.title, each.capability, _rating(each)] for each in objectives]
        headings = [_("Objective"), _("Capability"), _("Rating")]
        yield Grid(OutSheet(_("Ratings"), headings, rows), [8, 5, 6])


def _overview(run: Run, texts: Texts, objectives: Sequence[Objective]) -> Iterator[Block]:
    facts = [(texts[key].label, texts[key].text) for key in _OVERVIEW]
    facts.insert(2, (_("Objectives"), "\n".join(f"{n}. {o}" for n, o in enumerate(objectives, 1))))
    yield Facts([(_("Exercise name"), run.design.title), *(row for row in facts if row[1])])


def _findings(texts: Texts, key: str) -> Iterator[Block]:
    for kind, label in finding_headings().items():
        if lines := texts[f"{kind}-{key}"].lines:
            yield Heading(label, 3)
            yield Text(lines, is_list=True)


def _analysis(
    texts: Texts, objectives: Sequence[Objective], expected: Sequence[Expectation]
) -> Iterator[Block]:
    for number, objective in enumerate(objectives, 1):
        tested = [
            f"{each.prompt.expected_action} ({each.verdict_label.lower() or _('not marked')})"
            for each in expected
            if each.prompt.key in objective.prompt_keys
        ]
        facts = [
            (_("Capability"), objective.capability),
            (_("Rating"), _rating(objective)),
            (_("Critical tasks"), "\n".join(objective.task_list)),
            (_("Expected actions"), "\n".join(tested)),
        ]
        yield Heading(_("Objective %(n)s: %(title)s") % {"n": number, "title": objective.title})
        yield Facts([row for row in facts if row[1]])
        yield from _findings(texts, str(objective.pk))
    if others := list(_findings(texts, "other")):
        yield Heading(_("Other observations"))
        yield from others


def _results(run: Run, expected: Sequence[Expectation]) -> Iterator[Block]:
    if score := run_score(run):
        headings = [f"{label} ({percent:.0f}%)" for label, _total, percent in score.activities]
        rows: list[list[Cell]] = [[name, *scores] for name, scores in score.roles]
        rows.append([_("Weighted total"), *(total for _label, total, _part in score.activities)])
        yield Heading(_("Score: %(n).1f out of 100") % {"n": score.total})
        yield Grid(OutSheet(_("Scores"), [_("Role"), *headings], rows), [3, *[2] * len(headings)])
        method = _(
            "Roles are weighted within an activity, and activities by the shares in brackets."
        )
        yield Text([method], is_aside=True)
    if verdicts := Counter(each.verdict for each in expected if each.verdict):
        bars = [charts.Bar(str(label), verdicts[key]) for key, label in ActionMark.Verdict.choices]
        yield Chart(_("Expected actions, as evaluators marked them"), charts.bars(bars))
    for part in (part for activity in activities() for part in activity.scores.report_parts(run)):
        yield Heading(part.title)
        yield Facts(part.figures)
        yield from (Chart(*each) for each in part.charts)


def _feedback(run: Run) -> Iterator[Block]:
    given = list(Feedback.objects.filter(person__run=run))
    if not given:
        return
    bars = [
        charts.Bar(str(statement), round(fmean(each.agreement[key] for each in given), 1))
        for key, statement in evaluation.STATEMENTS.items()
    ]
    caption = _("Mean agreement from 1 to 5 (replies: %(n)s)") % {"n": len(given)}
    yield Chart(caption, charts.bars(bars, top=5))
    for name, label in (
        ("went_well", _("What went well")),
        ("to_improve", _("What should change")),
    ):
        # Sorted, so that their order does not tell who wrote them.
        if comments := sorted(filter(None, (getattr(each, name) for each in given))):
            yield Heading(label, 3)
            yield Text(comments, is_list=True)


def _plan(run: Run) -> Iterator[Block]:
    headings = [
        _("Capability"), _("Issue"), _("Corrective action"), _("Responsible organisation"),
        _("Owner"), _("Start"), _("Completion"), _("State"),
    ]  # fmt: skip
    rows: list[list[Cell]] = [
        [
            each.capability, each.issue, each.action, each.organisation, each.owner,
            each.starts_on, each.due_on, _("Closed") if each.closed_on else _("Open"),
        ]
        for each in run.corrective_actions.all()
    ]  # fmt: skip
    if rows:
        yield Grid(OutSheet(_("Improvement plan"), headings, rows), [7, 12, 12, 7, 7, 6, 6, 4])
    else:
        yield Text([_("No corrective action has been recorded.")])


def _expected_actions(expected: Sequence[Expectation]) -> Iterator[Block]:
    rows = [
        [
            format_offset(each.prompt.sent.exercise_ms // 1000),
            each.prompt.title,
            ", ".join(role.name for role in each.prompt.roles),
            each.prompt.expected_action,
            each.verdict_label,
        ]
        for each in expected
        if each.prompt.sent
    ]
    if rows:
        headings = [_("Sent"), _("Inject"), _("To"), _("Expected action"), _("Verdict")]
        yield Grid(OutSheet(_("Expected actions"), headings, rows), [3, 8, 5, 9, 2])


def after_action_report(run: Run, zone: tzinfo) -> Report:
    texts, expected = texts_of(run, zone), evaluation.expectations(run)
    objectives = list(run.design.objectives.all())
    plan = list(_plan(run))
    chapters = [
        Chapter(_("Summary"), list(_summary(texts, objectives))),
        Chapter(_("Exercise overview"), list(_overview(run, texts, objectives))),
        Chapter(_("Analysis"), list(_analysis(texts, objectives, expected))),
        Chapter(_("Results"), list(_results(run, expected))),
        Chapter(_("Participants' feedback"), list(_feedback(run))),
        Chapter(_("Improvement plan"), plan, is_wide=isinstance(plan[0], Grid)),
        Chapter(_("Appendix: expected actions"), list(_expected_actions(expected)), is_wide=True),
    ]
    dateline = _("Run %(n)s") % {"n": run.number} + f" · {texts['dates'].text}"
    return Report(
        run.design.title,
        _("After-action report and improvement plan"),
        dateline if run.has_ended else f"{dateline} · {_('Draft: the run has not ended')}",
        [chapter for chapter in chapters if chapter.blocks],
    )
