from django.utils.translation import gettext_lazy as _

from exercises.registry import Activity, Tab, register
from simulations.earthquake.actions import TASKS
from simulations.earthquake.engine.reference import reference
from simulations.earthquake.engine.scenario import TABLES
from simulations.planning.kinds import Simulation, Starter, add_simulation, filled_by

register(
    Activity(
        "earthquake",
        tasks=TASKS,
        has_bulk_tasks=True,
    )
)
add_simulation(
    Simulation(
        "earthquake",
        40,
        _("Earthquake"),
        "quake",
        _(
            "Follow thousands of casualties from the rubble to hospital or shelter, and "
            "find what holds them up."
        ),
        starters=[
            Starter(
                "earthquake",
                _("Start from the reference case"),
                _("Reference earthquake"),
                filled_by(reference),
                "earthquake",
            )
        ],
        tabs=[
            Tab(_("Simulate"), "quake", "earthquake", 10),
            Tab(_("Inputs"), "sliders", "study_tables", 20),
        ],
        tables=TABLES,
    )
)
