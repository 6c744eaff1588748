"""Runs of one exercise, side by side."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from exercises import charts
from exercises.models import Run
from exercises.registry import activities
from exercises.templatetags.components import duration
from scoring.models import ActionMark
from scoring.queries import RunScore, run_score


def _figures(run: Run, score: RunScore | None) -> Iterator[tuple[str, str, str]]:
    """(group, name, value)."""
    yield _("The run"), _("Participants"), str(run.people.filter(is_removed=False).count())
    yield _("The run"), _("Exercise time"), duration(run.clock.read_ms(timezone.now()))
    for label, total, _percent in score.activities if score else []:
        yield _("Scores"), label, f"{total:.1f}"
    for objective in run.design.objectives.all():
        yield _("Objectives"), objective.title, objective.rating
    verdicts = Counter(run.action_marks.values_list("verdict", flat=True))
    for verdict, name in ActionMark.Verdict.choices if verdicts else []:
        yield _("Expected actions"), str(name), str(verdicts[verdict])
    for part in (part for activity in activities() for part in activity.scores.report_parts(run)):
        yield from ((part.title, *figure) for figure in part.figures)


def compared(runs: Sequence[Run]) -> dict[str, Any]:
    groups: dict[str, dict[str, list[str]]] = {}
    bars = []
    for column, run in enumerate(runs):
        score = run_score(run)
        for group, name, value in _figures(run, score):
            groups.setdefault(group, {}).setdefault(name, [""] * len(runs))[column] = value
        if score:
            bars.append(charts.Bar(_("Run %(n)s") % {"n": run.number}, round(score.total, 1)))
    return {
        "groups": [(group, list(rows.items())) for group, rows in groups.items()],
        "totals": charts.bars(bars, top=100),
    }
