"""What one role did and was told, in the manner of the ICS-214 Activity Log."""

from datetime import tzinfo

from django.db.models import Q
from django.utils.translation import gettext as _

from exercises.audience import Audiences
from exercises.engine.clock import format_offset
from exercises.models import Role
from exercises.queries.access import Viewer
from exercises.queries.timeline import Entry, entries_of
from exercises.tables.writer import OutSheet
from scoring.reports.document import Chapter, Facts, Grid, Report
from scoring.reports.texts import period_of

_UNREMARKABLE = ("people", "reading")


def _activity(entry: Entry) -> str:
    line = entry.line
    headline = f"{line.headline}: {line.subject}" if line.subject else line.headline
    return f"{headline}\n{line.text}" if line.text not in ("", line.subject) else headline


def log_sheet(viewer: Viewer, role: Role, zone: tzinfo) -> OutSheet:
    events = viewer.events().filter(Audiences.of_role(role.pk).condition() | Q(actor_role=role))
    rows = [
        [
            f"{entry.event.wall_at.astimezone(zone):%Y-%m-%d %H:%M}",
            format_offset(entry.event.exercise_ms // 1000),
            _activity(entry),
        ]
        for entry in entries_of(events)
        if entry.topic.slug not in _UNREMARKABLE
    ]
    return OutSheet(
        role.name, [_("Date and time"), _("Exercise time"), _("Notable activities")], rows
    )


def activity_log(viewer: Viewer, role: Role, zone: tzinfo) -> Report:
    run = viewer.run
    holdings = role.holdings.values_list("count", "asset_type__name")
    facts = [
        (_("1. Incident name"), run.design.title),
        (_("2. Operational period"), period_of(run, zone)),
        (_("3. Name"), ", ".join(role.seats.values_list("person__name", flat=True))),
        (_("4. ICS position"), role.name),
        (_("5. Home agency"), ""),
        (_("6. Resources assigned"), "\n".join(f"{count} × {name}" for count, name in holdings)),
    ]
    signing = [(_("Name"), ""), (_("Position"), role.name), (_("Signature and date"), "")]
    chapters = [
        Chapter(_("Assignment"), [Facts(facts)]),
        Chapter(_("7. Activity log"), [Grid(log_sheet(viewer, role, zone), [3, 2, 9])]),
        Chapter(_("8. Prepared by"), [Facts(signing)]),
    ]
    return Report(role.name, _("Activity log (ICS-214)"), run.design.title, chapters)
