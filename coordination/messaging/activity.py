from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.messaging import queries
from coordination.messaging.actions import injects, script, triggers
from coordination.messaging.checks import script_warnings
from coordination.messaging.engine.event_list import (
    InjectRow,
    read_event_list,
)
from coordination.messaging.engine.guessing import guess_table
from coordination.messaging.engine.list_columns import EVENT_LIST, refined
from coordination.messaging.export import event_list_of
from coordination.messaging.regions import REGIONS
from coordination.messaging.rows import pushed_rows
from coordination.messaging.summary import mail_report, mail_summary
from exercises.models import Event
from exercises.queries.access import Viewer
from exercises.registry import (
    Activity,
    Documents,
    Line,
    Log,
    Pages,
    Schedule,
    Scoring,
    Section,
    Tab,
    Topic,
    register,
    says,
)
from exercises.sheet_kinds import Question, Reading, SheetKind
from exercises.tables.headings import Table

_UP_NEXT = ("inject.replies", "inject.cues", "inject.upcoming")


def _mail_line(event: Event) -> Line:
    payload = event.payload
    headline = f"{payload['from']} → {', '.join(payload['to']) or _('nobody')}"
    return Line(headline, payload["subject"], payload["body"], payload["files"])


def _read_line(event: Event) -> Line:
    return Line(_("%(role)s read a message") % event.payload, event.payload["subject"])


def _unread_marks(viewer: Viewer) -> list[Section]:
    return [Section("messaging/unread.html", {"seqs": queries.unread_seqs(viewer)})]


def _read_injects(tables: Sequence[Table], reading: Reading) -> list[InjectRow]:
    rows, open_names = read_event_list(tables, reading.roles, reading.answers, reading.problems)
    questions = {
        "date_order": (
            _("In dates such as 5/3/27, which comes first?"),
            {"day-first": _("The day (5 March)"), "month-first": _("The month (May 3)")},
        ),
        "bare_unit": (
            _("In times such as H+15, what does the number count?"),
            {"minutes": _("Minutes"), "hours": _("Hours")},
        ),
    }
    for name in sorted(open_names):
        reading.questions.append(Question(name, *questions[name], reading.answers.get(name, "")))
    if any(row.channel_by_method and not row.channel for row in rows):
        choices = {
            "mail": _("As mail, labelled with their method"),
            "method": _("Calls are read out by a controller, and news is public"),
        }
        answer = reading.answers.get("delivery") or "mail"
        text = _("How should phone, radio and news injects arrive?")
        reading.questions.append(Question("delivery", text, choices, answer))
        if answer == "method":
            rows = [replace(row, channel=row.channel or row.channel_by_method) for row in rows]
    return rows


def _row_as_json(row: InjectRow) -> dict[str, Any]:
    fields = {
        name: value for name, value in asdict(row).items() if name not in ("unsaid", "excepted")
    }
    return {**fields, "to": list(row.to), "status": row.status}


_EVENT_LISTS = SheetKind(
    "injects",
    gettext_lazy("Injects"),
    EVENT_LIST,
    read=_read_injects,
    apply=script.import_injects,
    as_json=lambda rows: [_row_as_json(row) for row in rows],
    preview_template="messaging/preview.html",
    export=event_list_of,
    refine=refined,
    guess=guess_table,
    effect=script.import_effect,
)

_TOPICS = [
    Topic("messages", gettext_lazy("Messages"), "mail", {"message.sent": _mail_line}),
    Topic("injects", gettext_lazy("Injects"), "bolt", {"inject.sent": _mail_line}),
    Topic(
        "inject-control",
        gettext_lazy("Inject control"),
        "sliders",
        {
            "inject.held": says(gettext_lazy("Held: %(title)s")),
            "inject.skipped": says(gettext_lazy("Skipped: %(title)s")),
            "inject.released": says(gettext_lazy("Back on schedule: %(title)s")),
            "inject.cued": says(gettext_lazy("Ready to be read out: %(title)s")),
            "inject.armed": says(gettext_lazy("Its trigger has come: %(title)s")),
            "inject.lapsed": says(gettext_lazy("No longer needed: %(title)s")),
            "inject.shifted": says(
                gettext_lazy("%(count)s injects were shifted by %(minutes)+g min")
            ),
            "inject.improvised": says(gettext_lazy("Improvised: %(title)s")),
        },
        is_routine=True,
    ),
    Topic(
        "reading",
        gettext_lazy("Reading"),
        "eye",
        {"message.read": _read_line},
        is_routine=True,
    ),
]

register(
    Activity(
        "messaging",
        pages=Pages(
            design_tabs=[Tab(gettext_lazy("Injects"), "bolt", "injects", 40)],
            staff_tabs=[Tab(gettext_lazy("Injects"), "bolt", "run_injects", 20)],
            role_tabs=[Tab(gettext_lazy("Mail"), "mail", "inbox", 10)],
            design_counts=lambda design: [(_("Injects"), design.injects.count(), "injects")],
            design_warnings=script_warnings,
            control_sections=lambda viewer: [Section.of_region(name) for name in _UP_NEXT],
            projector_sections=lambda viewer: [Section.of_region("inject.news")],
            summary_sections=mail_summary,
            role_sections=_unread_marks,
            waiting_by_role_id=queries.unread_by_role_id,
            regions=REGIONS,
            pushes={"message.sent": pushed_rows, "inject.sent": pushed_rows},
        ),
        log=Log(
            topics=_TOPICS,
            react=triggers.react,
        ),
        clock=Schedule(
            untimed_events=["message.sent", "message.read"],
            next_due_ms=injects.next_due_ms,
            due_by=injects.due_by,
            fire_due=injects.fire_due,
        ),
        documents=Documents(
            dump=script.dump_injects,
            load=script.load_injects,
            sheet_kinds=[_EVENT_LISTS],
            design_files=queries.inject_files,
            viewer_files=queries.mailed_files,
        ),
        scores=Scoring(
            report_parts=mail_report,
            prompts=queries.prompts_of,
        ),
    )
)
