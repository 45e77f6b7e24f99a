from typing import Any

from django import template
from django.utils.translation import gettext

from intake.messages import N_
from logistics import terms, vehicles

register = template.Library()

_WORDS: dict[str, dict[Any, str]] = {
    "mode": terms.MODES.labels,
    "distance_type": terms.DISTANCE_TYPES.labels,
    "distance_source": {
        None: N_("As recorded"),
        "great_circle": N_("Great-circle distance"),
        "sea_network": N_("Distance over sea lanes"),
        "osrm": N_("Distance by road network (OSRM)"),
        "detour": N_("Modelled: great circle × detour factor"),
    },
    "temperature": terms.TEMPERATURES.labels,
    "hub_type": terms.HUB_TYPES.labels,
    "ownership": terms.OWNERSHIPS.labels,
    "fuel": terms.LINE_FUELS.labels,
    "traffic": terms.TRAFFIC.labels,
    "class": vehicles.CLASSES.labels,
    "unit": terms.ACTIVITY_UNITS.labels,
}


@register.filter
def word(code: Any, kind: str) -> str:
    """A code in the reader's language."""
    return gettext(_WORDS[kind][code]) if code in _WORDS[kind] else code or "–"


@register.filter
def abbreviated(distance_types: str | None) -> str:
    kinds = (distance_types or "").split()
    return (
        ", ".join(gettext("Actual") if kind == "actual" else kind.upper() for kind in kinds) or "–"
    )
