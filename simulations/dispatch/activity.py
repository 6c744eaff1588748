from django.utils.translation import gettext_lazy as _

from exercises.registry import Activity, Documents, Tab, register
from simulations.dispatch import actions
from simulations.dispatch.attachables import saved_dispatches
from simulations.planning import areas
from simulations.planning.engine.areas import TABLES
from simulations.planning.kinds import Simulation, Starter, add_simulation

register(
    Activity(
        "dispatch",
        documents=Documents(attachables=saved_dispatches),
        tasks={actions.IMPORT: actions.import_roads},
    )
)
add_simulation(
    Simulation(
        areas.KIND,
        10,
        _("Dispatch"),
        "truck",
        _(
            "Route vehicles from their stations to an incident, close roads, and see what "
            "a new station would cover."
        ),
        starters=[
            Starter(
                "town",
                _("Try the generated town"),
                _("Generated town"),
                areas.fill_town,
                "dispatch",
            ),
            Starter("area", _("Use your own roads"), _("New area"), areas.fill_empty, "area_roads"),
        ],
        tabs=[
            Tab(_("Dispatch"), "truck", "dispatch", 10),
            Tab(_("Coverage"), "clock", "area_coverage", 20),
            Tab(_("Guide"), "book", "area_guide", 40),
            Tab(_("Places"), "pin", "area_places", 50),
            Tab(_("Roads"), "map", "area_roads", 60),
            Tab(_("Tables"), "sliders", "study_tables", 70),
        ],
        tables=TABLES,
    )
)
