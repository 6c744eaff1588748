"""The mail's part of a run's summary."""

from statistics import median
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.messaging.engine.summary import tally
from exercises import charts
from exercises.models import Run
from exercises.registry import ReportPart, Section, activities
from exercises.templatetags.components import duration

_TYPES = ("inject.sent", "message.sent", "message.read", "clock.ended")


def _worked_out(run: Run) -> dict[str, Any]:
    log = run.events.filter(type__in=_TYPES).values_list("seq", "exercise_ms", "type", "payload")
    traffic = tally(log.iterator())
    is_unused = not traffic.message_times_ms and not run.design.injects.exists()
    if is_unused and any(activity.scores.is_scored(run.design) for activity in activities()):
        return {}  # empty charts would only push the game's own down the page
    names = [
        role.name
        for role in run.design.roles.all()
        if not role.is_environment or traffic.sent[role.name] or traffic.received[role.name]
    ]
    talkers = [name for name in names if traffic.sent[name] or traffic.received[name]]
    read_ms = [r.read_after_ms for r in traffic.responses if r.read_after_ms is not None]
    answer_ms = [r.answered_after_ms for r in traffic.responses if r.answered_after_ms is not None]
    total = len(traffic.message_times_ms)
    by_role = [
        charts.Bar(name, traffic.sent[name], f"{traffic.sent[name] / (total or 1):.0%}")
        for name in sorted(names, key=lambda name: -traffic.sent[name])
    ]
    over_time = {_("Messages"): traffic.message_times_ms, _("Injects"): traffic.inject_times_ms}
    return {
        "message_count": total,
        "inject_count": len(traffic.inject_times_ms),
        "responses": traffic.responses,
        "answered_count": len(answer_ms),
        "median_read_ms": median(read_ms) if read_ms else None,
        "median_answer_ms": median(answer_ms) if answer_ms else None,
        "by_role": charts.bars(by_role),
        "over_time": charts.histogram(over_time, run.clock.read_ms(timezone.now())),
        "pairs": charts.heat_map(talkers, talkers, traffic.pairs),
    }


def mail_summary(run: Run) -> list[Section]:
    context = _worked_out(run)
    return [Section("messaging/summary.html", context)] if context else []


def mail_report(run: Run) -> list[ReportPart]:
    if not (found := _worked_out(run)):
        return []
    answered = {"n": found["answered_count"], "all": len(found["responses"])}
    figures = [
        (_("Messages sent by roles"), str(found["message_count"])),
        (_("Injects sent"), str(found["inject_count"])),
        (_("Inject deliveries answered"), _("%(n)s of %(all)s") % answered),
        (_("Median time to read"), duration(found["median_read_ms"])),
        (_("Median time to answer"), duration(found["median_answer_ms"])),
    ]
    by_role = [(_("Messages sent, by role"), found["by_role"])] if found["message_count"] else []
    return [ReportPart(_("Messages and injects"), figures, by_role)]
