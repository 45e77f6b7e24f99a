"""A vehicle's size class from its specification, by the limits in WinCL's vehicle table."""

import polars as pl

from fleet.sheets import ATTRIBUTES, SIZES, VEHICLE_TYPES, VEHICLES
from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from intake.sheets import key_of
from ledger.sheets import number_rules

col, lit = pl.col, pl.lit

SIZES_OF = {
    "passenger": ("mini", "small", "medium", "large"),
    "van": ("small", "medium", "intercity", "urban", "all_routes"),
    "truck": ("small", "medium", "large"),
}

IS_ELECTRIC = col("fuel") == "electricity"

_cc = col("displacement_cc")
_PASSENGER = (
    pl.when(_cc >= 2000)
    .then(lit("large"))
    .when(_cc >= 1600)
    .then(lit("medium"))
    .when(_cc >= 1000)
    .then(lit("small"))
    .when(_cc > 0)
    .then(lit("mini"))
)
_length, _seats = col("length_m"), col("seats")
_VAN = (
    pl.when((_length >= 9) | (_seats >= 36))
    .then(lit("intercity"))
    .when((_length > 4.7) | (col("width_m") > 1.7) | (col("height_m") > 2) | (_seats >= 16))
    .then(lit("medium"))
    .when((_length > 0) | (_seats > 0))
    .then(lit("small"))
)
_payload, _gross = col("payload_t"), col("gross_weight_t")
_TRUCK = (
    pl.when((_payload >= 5) | (_gross >= 10))
    .then(lit("large"))
    .when((_payload > 1) | (_gross > 3.5))
    .then(lit("medium"))
    .when((_payload > 0) | (_gross > 0))
    .then(lit("small"))
)
_type = col("vehicle_type")
DERIVED_SIZE = (
    pl.when(_type == "passenger")
    .then(_PASSENGER)
    .when(_type == "van")
    .then(_VAN)
    .when(_type == "truck")
    .then(_TRUCK)
)
# Registration papers call a bus a large van; the factor table calls it intercity.
_STATED_SIZE = (
    pl.when((_type == "van") & (col("size") == "large")).then(lit("intercity")).otherwise("size")
)
SIZE = pl.coalesce(_STATED_SIZE, DERIVED_SIZE)
OWN_SIZE = col("own_size")
"""`SIZE` as a column, which `CLASS_RULES` need: it is too slow to work out for each of them."""

# Beyond these, a figure is in another unit (mm, kg, litres, mg), and would give a wrong result.
_LIMITS = {
    "displacement_cc": (50, 30_000),
    "length_m": (1, 30),
    "width_m": (0.5, 4),
    "height_m": (0.5, 5),
    "seats": (1, 200),
    "payload_t": (0.05, 80),
    "gross_weight_t": (0.2, 100),
    "economy_km_per_l": (0.3, 100),
    "economy_km_per_kwh": (0.2, 20),
    "co2_g_per_km": (5, 5000),
    "ch4_g_per_km": (0, 50),
    "n2o_g_per_km": (0, 1),
}


def _range_rule(name: str, low: float, high: float) -> Rule:
    unit = VEHICLES.column(name).unit
    # Registers hold 0 for "does not apply", such as a car's payload.
    return Rule(
        name,
        (col(name) > 0) & ~col(name).is_between(low, high),
        N_("{value!n} is outside {low!n}–{high!n} {unit}. Check the unit.")
        if unit
        else N_("{value!n} is outside {low!n}–{high!n}."),
        {"value": col(name), "low": lit(low), "high": lit(high), "unit": lit(unit)},
    )


def _size_needed(vehicle_type: str, template: str) -> Rule:
    return Rule("size", (_type == vehicle_type) & OWN_SIZE.is_null() & ~IS_ELECTRIC, template)


CLASS_RULES = (
    *(_range_rule(name, *limits) for name, limits in _LIMITS.items()),
    Rule(
        "co2_g_per_km",
        (col("co2_g_per_km") == 0) & ~IS_ELECTRIC,
        N_(
            "A vehicle that burns fuel cannot emit 0 g/km. Leave this empty to use the national "
            "curve."
        ),
    ),
    Rule("vehicle_type", _type.is_null(), N_("Give the vehicle type.")),
    Rule("fuel", col("fuel").is_null(), N_("Give the vehicle's fuel.")),
    _size_needed("passenger", N_("Give the size class, or the engine displacement.")),
    _size_needed("van", N_("Give the size class, or the length or seats.")),
    _size_needed("truck", N_("Give the size class, or the payload or gross weight.")),
    Rule(
        "size",
        ~pl.any_horizontal(
            (_type == kind) & OWN_SIZE.is_in(sizes) for kind, sizes in SIZES_OF.items()
        ),
        N_("“{size!t}” is not a size class of “{type!t}”."),
        {"size": SIZES.label("size"), "type": VEHICLE_TYPES.label("vehicle_type")},
    ),
)


def check_register(vehicles: pl.DataFrame) -> pl.DataFrame:
    """The register's own problems. A plate may repeat only if its rows agree."""
    described = pl.struct(column.name for column in ATTRIBUTES)
    is_bus = col("size").is_in(("urban", "all_routes")) & (DERIVED_SIZE == "intercity")
    rules = (
        *number_rules(VEHICLES),
        Rule(
            "vehicle",
            described.n_unique().over(key_of(col("vehicle"))) > 1,
            N_("{plate} is in the register more than once, with different details."),
            {"plate": col("vehicle")},
        ),
        *CLASS_RULES,
        Rule(
            "size",
            (_STATED_SIZE != DERIVED_SIZE) & ~is_bus,
            N_(
                "{plate} is entered as “{size!t}”, which was used, but its specification gives "
                "“{derived!t}”."
            ),
            {
                "plate": col("vehicle"),
                "size": SIZES.label("size"),
                "derived": DERIVED_SIZE.replace(SIZES.labels),
            },
            WARNING,
        ),
    )
    return problems.find(vehicles.with_columns(own_size=SIZE), VEHICLES.name, rules)
