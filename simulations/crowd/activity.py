from django.utils.translation import gettext_lazy as _

from exercises.registry import Activity, Tab, register
from simulations.crowd.actions import TASKS
from simulations.crowd.engine.streets import SETTINGS
from simulations.planning import areas
from simulations.planning.kinds import Simulation, Starter, add_simulation

register(
    Activity(
        "crowd",
        tasks=TASKS,
        has_bulk_tasks=True,
    )
)
add_simulation(
    Simulation(
        areas.KIND,
        20,
        _("Crowds"),
        "people",
        _(
            "Clear a danger zone of people and cars, with and without a cordon or a "
            "diversion. It uses the roads loaded for dispatch."
        ),
        starters=[
            Starter(
                "crowd", _("Try the generated town"), _("Generated town"), areas.fill_town, "crowd"
            )
        ],
        tabs=[Tab(_("Crowds"), "people", "crowd", 30)],
        tables=[SETTINGS],
    )
)
