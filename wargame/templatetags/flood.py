from typing import Any

from django import template
from django.utils.translation import gettext as _

from wargame.engine.setup import INCIDENTS

register = template.Library()


@register.simple_tag
def surface_names() -> dict[str, str]:
    """In the order of the engine's `Surface`."""
    return {
        "paved": _("Paved"),
        "housing": _("Housing"),
        "grass": _("Grass"),
        "woods": _("Woods"),
        "river": _("River"),
    }


@register.simple_tag
def board_words() -> dict[str, Any]:
    """What the board's script says about a hex."""
    return {
        "hex": _("Hex {n}"),
        "surfaces": list(surface_names().values()),
        "shelter": _("Shelter"),
        "hospital": _("Hospital"),
        "depot": _("Depot"),
        "pump_station": _("Pumping station"),
        "substation": _("Substation"),
        "mast": _("Radio mast"),
        "gauge": _("Rain gauge"),
        "road": _("road"),
        "height": _("ground {n} m"),
        "water": _("water {n} m"),
        "dry": _("dry"),
        "places": _("{n} of {of} places taken"),
        "closed": _("not open, room for {n}"),
        "home": _("{n} residents"),
        "warned": _("warned"),
        "walking": _("{n} walking to shelter"),
        "cut_off": _("{n} stranded"),
        "injured": _("{n} injured"),
        "missing": _("{n} missing"),
        "barrier": _("barrier {n} m"),
        "breach": _("inflow {n} m³/s"),
        "outages": _("out of order"),
        "debris": _("blocked by debris"),
        "closed_roads": _("road closed"),
        "secured": _("secured"),
        "pumping_stations": _("switched on"),
        "pieces": _("{n} pieces"),
        "incident": _("{kind} in round {round}"),
        "incidents": {kind: _(label) for kind, label in INCIDENTS.items()},
        "now": _("Now"),
        "past": _("Round {round}: {sheltered} in shelters, {stranded} stranded, {lost} lost"),
        "previewed": _(
            "After round {round}: deepest {deepest_m} m, {flooded_km2} km² flooded, "
            "{stranded} stranded"
        ),
    }
