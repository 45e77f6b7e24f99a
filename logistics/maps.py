"""Routes on a map, from the positions that a calculation froze."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext

from logistics import places
from logistics.terms import MODES

_ENDS = ("origin", "destination")


def drawn(routes: Iterable[Mapping[str, Any] | None], **size: int) -> dict[str, Any] | None:
    """The context of `logistics/parts/map.html`; None when no leg has two known ends."""
    legs = []
    for route in filter(None, routes):
        start, end = ((route[f"{end}_latitude"], route[f"{end}_longitude"]) for end in _ENDS)
        if route["mode"] != "hub" and None not in (*start, *end) and start != end:
            names = (route["origin_name"], route["destination_name"])
            legs.append(places.Leg(route["mode"], start, end, *names, route["via"]))
    if not legs:
        return None
    modes = dict.fromkeys(leg.mode for leg in legs)
    return {
        "svg": SafeString(places.route_map(legs, gettext("Route map"), **size)),
        "legend": [(gettext(MODES.labels[mode]), places.MODE_COLOURS[mode]) for mode in modes],
    }
