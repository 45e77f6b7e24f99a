"""Places, the distances between them and a map of the way, all without a network."""

from logistics.places.countries import glec_region
from logistics.places.drawing import MODE_COLOURS, Leg, route_geometry, route_map
from logistics.places.legs import LEG_SCHEMA, locate, measure_legs
from logistics.places.routing import DETOUR_FACTORS, OWN_PLACES_SCHEMA, VIAS, Routing

__all__ = [
    "DETOUR_FACTORS",
    "LEG_SCHEMA",
    "MODE_COLOURS",
    "OWN_PLACES_SCHEMA",
    "VIAS",
    "Leg",
    "Routing",
    "glec_region",
    "locate",
    "measure_legs",
    "route_geometry",
    "route_map",
]
