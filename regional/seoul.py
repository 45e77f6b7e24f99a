"""Seoul in 2010, from the tables of Bae and Kim (2014).

The paper does not print everything that it used. Each such input is a round figure of ours, chosen
without regard to the paper's result, and its row says so in the column `assumption`.
"""

from typing import Any

import polars as pl

from intake.messages import N_
from regional import matches, sheets
from regional.method.settings import Settings

REGION = "서울 Seoul"
YEAR = 2010
SETTINGS = Settings(
    own_zones=("서울",),
    area_km2=605.25,
    radius_km=18.9,  # the paper's, although its area gives 13.88 km
    registered_km=52_459_493_037,  # of the paper's two figures, the one that gives its L_i
)
NOTES = N_(
    "An example from Bae and Kim (2014). The area, the radius, the registered mileage, the daily "
    "mileages and the flows are the paper's; everything listed under assumptions is ours. The "
    "paper's 9.8361 Mt cannot be reproduced, because its O/D matrix, speeds and 2009 curves are "
    "not printed. Most of the difference is buses: table 7 sends 718,156 a day out of Seoul, which "
    "may well be a count of passengers, and they are taken here as vehicles, as printed."
)

_SPLIT = N_("The paper prints only the total of 2,981,353 vehicles. The split by class is ours.")
_SHARES = N_("The daily mileages are from the paper's tables 4 to 6. The fuel shares are ours.")
_CITY_BUS = N_(
    "Table 5's “Large + Highway bus” is taken as the city bus. Its fuel shares and its 2 km per "
    "Nm3 of CNG are ours."
)
_SPECIAL = N_("The paper prints no mileage for special vehicles. We use the large diesel truck's.")
_ONE_ZONE = N_(
    "The O/D matrix is not printed. Each class of table 7 is taken as one flow over its mean "
    "distance."
)
_ROAD_SHARES = N_("The traffic shares by road type are not printed. These are ours.")
_SPEEDS = N_("The mean speeds are not printed. These are ours.")
_NO_CURVE = N_("This class has no national curve. The match is ours.")

# By class: its vehicles (ours), then for each fuel the paper's km a day and our share.
_FLEET: dict[tuple[str, str], tuple[int, dict[str, tuple[float, float]]]] = {
    ("passenger", "mini"): (130_000, {"gasoline": (27, 1)}),
    ("passenger", "small"): (
        500_000,
        {"gasoline": (26, 0.9), "diesel": (41, 0.05), "lpg": (95, 0.05)},
    ),
    ("passenger", "medium"): (
        1_170_000,
        {"gasoline": (26, 0.6), "diesel": (41, 0.2), "lpg": (100, 0.2), "cng": (78, 0)},
    ),
    ("passenger", "large"): (
        634_000,
        {"gasoline": (27, 0.6), "diesel": (41, 0.3), "lpg": (97, 0.1)},
    ),
    ("van", "small"): (140_000, {"gasoline": (22, 0), "diesel": (35, 0.7), "lpg": (49, 0.3)}),
    ("van", "medium"): (18_000, {"gasoline": (34, 0), "diesel": (63, 1), "lpg": (56, 0)}),
    ("van", "intercity"): (7_000, {"cng": (0, 0), "diesel": (98, 1)}),
    ("van", "urban"): (10_000, {"cng": (167, 0.9), "diesel": (181, 0.1)}),
    ("truck", "small"): (
        300_000,
        {"gasoline": (22, 0), "diesel": (35, 0.9), "lpg": (49, 0.1), "cng": (34, 0)},
    ),
    ("truck", "medium"): (
        50_000,
        {"gasoline": (63, 0), "diesel": (56, 1), "lpg": (98, 0), "cng": (167, 0)},
    ),
    ("truck", "large"): (18_000, {"diesel": (181, 1), "cng": (57, 0)}),
    ("special", "large"): (4_353, {"diesel": (181, 1)}),
}
_MILEAGE_NOTES = {("van", "urban"): _CITY_BUS, ("special", "large"): _SPECIAL}
# Table 7: vehicles and kilometres a day, outbound and then inbound.
_TRAFFIC = {
    "car": ((1_539_220, 55_205_962), (1_383_534, 53_864_140)),
    "bus": ((718_156, 34_669_502), (709_387, 34_240_328)),
    "truck_small": ((140_805, 4_915_468), (192_220, 7_021_944)),
    "truck_medium": ((26_228, 1_781_132), (35_193, 2_382_191)),
    "truck_large": ((15_276, 1_217_584), (13_551, 965_089)),
}
_DIRECTIONS = (("서울", "서울 외"), ("서울 외", "서울"))
# Table 8, whose unit is 10,000 t although it is headed "million ton".
_PUBLISHED = {
    "study": 9_836_100,
    "fuel_sales": 10_480_000,
    "road_links": 8_130_000,
    "registered": 9_503_700,
}

_ROWS: dict[str, list[dict[str, Any]]] = matches.DEFAULTS | {
    sheets.REGISTRATIONS.name: [
        {"vehicle_type": kind, "size": size, "vehicles": vehicles, "assumption": _SPLIT}
        for (kind, size), (vehicles, _) in _FLEET.items()
    ],
    sheets.MILEAGE.name: [
        {"vehicle_type": kind, "size": size, "fuel": fuel, "daily_km": km, "fuel_share": share}
        | {"economy_km_per_l": 2 if (size, fuel) == ("urban", "cng") else None}
        | {"assumption": _MILEAGE_NOTES.get((kind, size), _SHARES)}
        for (kind, size), (_, fuels) in _FLEET.items()
        for fuel, (km, share) in fuels.items()
    ],
    sheets.FLOWS.name: [
        {"origin": origin, "destination": destination, "traffic_class": traffic_class}
        | {"trips_per_day": trips, "distance_km": km / trips, "assumption": _ONE_ZONE}
        for traffic_class, both in _TRAFFIC.items()
        for (origin, destination), (trips, km) in zip(_DIRECTIONS, both, strict=True)
    ],
    sheets.ROAD_SHARES.name: [
        {"road": road, "share": share, "assumption": _ROAD_SHARES}
        for road, share in (("expressway", 0.25), ("national", 0.45), ("provincial", 0.3))
    ],
    sheets.SPEEDS.name: [
        {"speed_class": name, "speed_kmh": speed, "assumption": _SPEEDS}
        for name, speed in (("urban_expressway", 60), ("main_arterial", 25), ("minor_arterial", 20))
    ],
    sheets.CLASS_MATCHES.name: [
        *matches.DEFAULTS[sheets.CLASS_MATCHES.name],
        {"vehicle_type": "van", "fuel": "diesel", "size": "urban", "factor_size": "intercity"}
        | {"assumption": _NO_CURVE},
        {"vehicle_type": "van", "fuel": "diesel", "size": "intercity", "factor_size": "intercity"}
        | {"assumption": _NO_CURVE},
        {"vehicle_type": "truck", "fuel": "lpg", "size": "small", "factor_fuel": "diesel"}
        | {"assumption": _NO_CURVE},
    ],
    sheets.PUBLISHED.name: [
        {"approach": approach, "co2_t": tonnes, "publication": "Bae and Kim (2014), table 8"}
        for approach, tonnes in _PUBLISHED.items()
    ],
}


def tables() -> dict[str, pl.DataFrame]:
    return {name: sheet.frame(_ROWS.get(name, ())) for name, sheet in sheets.SHEETS.items()}
