from collections.abc import Iterator
from functools import partial
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from exercises import charts
from exercises.attachables import Attachable
from exercises.models import Event, Run, User
from exercises.registry import (
    Activity,
    Documents,
    Line,
    Log,
    Pages,
    ReportPart,
    Schedule,
    Scoring,
    Section,
    Signal,
    Tab,
    Topic,
    register,
    says,
)
from exercises.templatetags.components import duration
from simulations.planning.kinds import Simulation, Starter, add_simulation, filled_by
from simulations.planning.models import Study
from simulations.planning.queries import studies_for
from simulations.walkthrough import queries
from simulations.walkthrough.actions import buildings, play
from simulations.walkthrough.engine import shipped
from simulations.walkthrough.models import Sortie
from simulations.walkthrough.regions import REGIONS


def _ended(event: Event) -> Line:
    missed = "; ".join(event.payload["missed"])
    headline = gettext("“%(mission)s” ended with %(percent)s%%") % event.payload
    return Line(headline, text=missed and gettext("Missed: %s") % missed)


def _finished(run: Run) -> list[Sortie]:
    return list(queries.sorties_in(run).exclude(ended_ms=None))


def _report(run: Run) -> Iterator[ReportPart]:
    for sortie in {each.mission_id: each for each in _finished(run)}.values():  # the last of each
        figures = [
            (gettext("Score"), f"{sortie.percent}%"),
            (gettext("Time taken"), duration((sortie.ended_ms or 0) - sortie.began_ms)),
            (gettext("Tries"), str(sortie.mission.sorties.count())),
        ]
        met = [charts.Bar(each["label"], each["percent"]) for each in queries.verdicts_of(sortie)]
        yield ReportPart(
            sortie.mission.title, figures, [(gettext("Objectives met (%)"), charts.bars(met, 100))]
        )


def _model(study_id: int) -> dict[str, Any]:
    return queries.walked_model(queries.space_of(Study.objects.get(pk=study_id).data), False)


def _attachables(user: User) -> list[Attachable]:
    found = studies_for(user).filter(kind="building").values_list("pk", "design__title")
    return [
        Attachable(f"building-{pk}", "plan", title, gettext("Building"), partial(_model, pk))
        for pk, title in found
    ]


_RESULTS = {
    "mission.entered": says(_("%(name)s went in: %(mission)s")),
    "mission.found": says(_("%(name)s found a casualty: %(item)s")),
    "mission.shut": says(_("%(name)s shut off: %(item)s")),
    "mission.reached": says(_("%(name)s reached: %(item)s")),
    "mission.called": says(_("%(name)s called in: %(service)s")),
    "mission.ended": _ended,
}
_BARRIERS = {
    "mission.barrier": says(_("%(name)s set a barrier")),
    "mission.lifted": says(_("%(name)s picked a barrier up")),
}
_TOPICS = [
    Topic("missions", _("Missions"), "building", _RESULTS),
    Topic("barriers", _("Missions: barriers"), "building", _BARRIERS, is_routine=True),
]

register(
    Activity(
        "walkthrough",
        label=_("Missions"),
        pages=Pages(
            design_tabs=[Tab(_("Missions"), "building", "missions", 56)],
            staff_tabs=[Tab(_("Missions"), "building", "run_missions", 19, queries.has_missions)],
            role_tabs=[Tab(_("Mission"), "building", "role_missions", 8, queries.has_missions)],
            summary_sections=lambda run: [
                Section("walkthrough/summary.html", queries.debrief(each))
                for each in _finished(run)[-6:]
            ],
            regions=REGIONS,
        ),
        log=Log(
            topics=_TOPICS,
            signals=[
                Signal(
                    "mission.ended",
                    _("A mission ends"),
                    ["mission.ended"],
                    fault=lambda design, subject: (
                        "" if queries.has_missions(design) else gettext("There is no mission.")
                    ),
                )
            ],
            end_run=play.end_all,
        ),
        clock=Schedule(
            next_due_ms=play.next_due_ms,
            fire_due=play.fire_due,
        ),
        documents=Documents(
            dump=buildings.dump_missions,
            load=buildings.load_missions,
            portable=buildings.portable_missions,
            attachables=_attachables,
        ),
        scores=Scoring(
            is_scored=queries.has_missions,
            role_scores=queries.role_scores,
            report_parts=_report,
        ),
        tasks={buildings.PREVIEW: buildings.preview, buildings.TRACE: buildings.trace},
    )
)
add_simulation(
    Simulation(
        "building",
        50,
        _("Buildings"),
        "building",
        _("Turn a floor plan into a building that you can walk through, and set missions in it."),
        starters=[
            Starter(
                "office",
                _("Try the office"),
                _("Smoke-filled office"),
                filled_by(shipped.office),
                "building",
            ),
            Starter(
                "mall", _("Try the mall"), _("Mall and square"), filled_by(shipped.mall), "building"
            ),
            Starter(
                "building",
                _("Use your own plan"),
                _("New building"),
                filled_by(buildings.empty_building),
                "building_plan",
            ),
        ],
        tabs=[
            Tab(_("Walk"), "eye", "building", 10),
            Tab(_("Edit"), "edit", "building_edit", 20),
            Tab(_("Missions"), "star", "building_missions", 30),
            Tab(_("Import a plan"), "upload", "building_plan", 40),
        ],
    )
)
