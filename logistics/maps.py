"""Routes on a map, from the positions that a calculation froze."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext

from logistics import places
from logistics.terms import MODES

_ENDS = ("origin", "destination")
_LONG_NAME = re.compile(r".{20,} \(([A-Z]{3,5})\)")
LARGE, SMALL = (540, 340), (420, 280)
"""Sizes at which the labels come out about as large as the text around them."""


def _label(name: str | None) -> str:
    """An airport's full name would span a continent, so its code stands for it."""
    return long[1] if (long := _LONG_NAME.fullmatch(name or "")) else name or ""


def drawn(
    routes: Iterable[Mapping[str, Any] | None], size: tuple[int, int] = LARGE
) -> dict[str, Any] | None:
    """The context of `logistics/parts/map.html`; None when no leg has two known ends."""
    legs = []
    for route in filter(None, routes):
        start, end = ((route[f"{end}_latitude"], route[f"{end}_longitude"]) for end in _ENDS)
        if route["mode"] != "hub" and None not in (*start, *end) and start != end:
            names = (_label(route["origin_name"]), _label(route["destination_name"]))
            legs.append(places.Leg(route["mode"], start, end, *names, route["via"]))
    if not legs:
        return None
    modes = dict.fromkeys(leg.mode for leg in legs)
    return {
        "svg": SafeString(places.route_map(legs, gettext("Route map"), *size)),
        "legend": [(gettext(MODES.labels[mode]), places.MODE_COLOURS[mode]) for mode in modes],
    }
