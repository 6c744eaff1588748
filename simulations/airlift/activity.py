from django.utils.translation import gettext_lazy as _

from exercises.registry import Activity, Tab, register
from simulations.airlift.actions import TASKS
from simulations.airlift.engine.scenario import TABLES
from simulations.airlift.engine.wuhan import wuhan
from simulations.planning.kinds import Simulation, Starter, add_simulation, filled_by

register(
    Activity(
        "airlift",
        tasks=TASKS,
        has_bulk_tasks=True,
    )
)
add_simulation(
    Simulation(
        "airlift",
        30,
        _("Airlift"),
        "helicopter",
        _(
            "Base helicopters at airports in several ways, and compare how they move "
            "people and goods."
        ),
        starters=[
            Starter(
                "wuhan",
                _("Start from the Wuhan flood"),
                _("Wuhan flood"),
                filled_by(wuhan),
                "airlift",
            )
        ],
        tabs=[
            Tab(_("Compare"), "helicopter", "airlift", 10),
            Tab(_("Inputs"), "sliders", "study_tables", 20),
        ],
        tables=TABLES,
    )
)
