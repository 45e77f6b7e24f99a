"""The matching tables that a new study starts with: Bae and Kim's figures 3 to 5."""

from typing import Any

from regional.sheets import CLASS_MATCHES, ROAD_MATCHES, TRAFFIC_MATCHES
from regional.terms import CROSSING, INTERNAL

_TRUCK_SIZES = {
    "truck_small": ("mini", "small"),
    "truck_medium": ("medium",),
    "truck_large": ("large",),
    "truck": (None,),
}
_TRAFFIC = (
    ("car", "passenger", None),
    # The national O/D data counts taxis and vans among its cars (the paper's table 2).
    *(("car", "van", size) for size in ("mini", "small", "medium")),
    ("taxi", "passenger", None),
    *(("bus", "van", size) for size in ("large", "intercity", "all_routes")),
    *(
        (traffic_class, vehicle_type, size)
        for traffic_class, sizes in _TRUCK_SIZES.items()
        for vehicle_type in ("truck", "special")
        for size in sizes
    ),
)
_ROADS = {
    "expressway": "urban_expressway",
    "national": "main_arterial",
    "funded_provincial": "minor_arterial",
    "provincial": "minor_arterial",
}

DEFAULTS: dict[str, list[dict[str, Any]]] = {
    TRAFFIC_MATCHES.name: [
        {"traffic_class": traffic_class, "vehicle_type": vehicle_type, "size": size}
        for traffic_class, vehicle_type, size in _TRAFFIC
    ],
    CLASS_MATCHES.name: [
        {"vehicle_type": "special", "factor_type": "truck"},
        *(
            {"vehicle_type": "van", "size": size, "trips": trips, "factor_size": bus}
            for size in ("large", "intercity", "all_routes")
            for trips, bus in ((CROSSING, "intercity"), (INTERNAL, "urban"))
        ),
    ],
    ROAD_MATCHES.name: [{"road": road, "speed_class": to} for road, to in _ROADS.items()],
}
