from collections import defaultdict
from statistics import fmean

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from exercises.models import Event, Run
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
    Signal,
    SiteLink,
    Tab,
    Topic,
    register,
    says,
)
from triage import queries
from triage.actions import design, drills
from triage.engine.items import CHECKS
from triage.models import Drill
from triage.regions import REGIONS
from triage.results import Results


def _answered(event: Event) -> Line:
    story = (
        _("%(name)s tagged %(tag)s after %(took_s)s s")
        if event.payload["tag"]
        else _("%(name)s answered after %(took_s)s s")
    )
    return Line(story % event.payload)


def _sat(run: Run) -> list[Results]:
    return [Results(drill) for drill in run.design.drills.exclude(state=Drill.State.WAITING)]


def _role_scores(run: Run) -> dict[int, float]:
    by_role = defaultdict(list)
    for results in _sat(run):
        for role_id, tally in results.by_role_id.items():
            by_role[role_id].append(tally.score_percent / 100)
    return {role_id: fmean(scores) for role_id, scores in by_role.items()}


def _projected(viewer: Viewer) -> list[Section]:
    if not queries.has_drills(viewer.run.design):
        return []
    return [
        Section("triage/projected.html", {}),
        Section.of_region("drill.projected-ranking", is_aside=True),
    ]


_CLOSING = Signal(
    "triage.closed",
    gettext_lazy("A drill closes"),
    ["triage.closed"],
    fault=lambda design, subject: "" if queries.has_drills(design) else _("There is no drill."),
)

_TOPICS = [
    Topic(
        "drills",
        gettext_lazy("Drills"),
        "tag",
        {
            "triage.started": says(gettext_lazy("The drill “%(title)s” began")),
            "triage.closed": says(gettext_lazy("The drill “%(title)s” was closed")),
        },
    ),
    Topic(
        "drill-answers",
        gettext_lazy("Drills: answers"),
        "check",
        {
            "triage.shown": says(gettext_lazy("Item %(number)s was put to the room")),
            "triage.revealed": says(gettext_lazy("Answers closed for item %(number)s")),
            "triage.presented": says(gettext_lazy("%(name)s went on to the next item")),
            "triage.checked": lambda e: Line(
                f"{e.payload['name']}: {_(CHECKS[e.payload['check']])}"
            ),
            "triage.answered": _answered,
            "triage.lapsed": says(gettext_lazy("%(name)s ran out of time")),
        },
        is_routine=True,
    ),
]

register(
    Activity(
        "triage",
        label=gettext_lazy("Drills"),
        pages=Pages(
            site_links=[
                SiteLink(
                    gettext_lazy("Triage cases"),
                    "tag",
                    "triage_cases",
                    lambda user: user.may_facilitate,
                ),
                SiteLink(gettext_lazy("Practise"), "star", "practice", lambda user: True),
            ],
            design_tabs=[Tab(gettext_lazy("Drills"), "tag", "drills", 54)],
            staff_tabs=[Tab(gettext_lazy("Drills"), "tag", "run_drills", 18, queries.has_drills)],
            role_tabs=[Tab(gettext_lazy("Drill"), "tag", "drill_sit", 7, queries.has_drills)],
            projector_sections=_projected,
            summary_sections=lambda run: [
                Section("triage/summary.html", {"results": each, "standing": each.standing})
                for each in _sat(run)
            ],
            regions=REGIONS,
        ),
        log=Log(
            topics=_TOPICS,
            signals=[_CLOSING],
            end_run=drills.close_any,
        ),
        clock=Schedule(
            # An answer only puts off what is due, and the ticker finds that out by itself.
            untimed_events=["triage.answered", "triage.checked"],
            next_due_ms=drills.next_due_ms,
            fire_due=drills.fire_due,
        ),
        documents=Documents(
            dump=design.dump_drills,
            load=design.load_drills,
            portable=design.portable_drills,
            design_files=queries.drill_media,
            viewer_files=queries.shown_media,
        ),
        scores=Scoring(
            is_scored=queries.has_drills,
            role_scores=_role_scores,
            report_parts=lambda run: [results.report_part() for results in _sat(run)],
        ),
    )
)
