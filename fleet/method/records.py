"""A log's rows joined to their vehicles, and checked before any factor is looked up."""

import polars as pl

from factors.curves import CLASS, FASTEST_KMH, SLOWEST_KMH
from fleet.method import classes, routes
from fleet.sheets import ATTRIBUTES, FLEET, VEHICLES
from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from intake.sheets import key_of
from ledger import lines
from ledger.sheets import number_rules
from ledger.sources import Tables

col, lit = pl.col, pl.lit

SPEEDS_KMH = {"urban": 50.0, "highway": 80.0}
SCOPE_3_CATEGORIES = {
    "leased": 8,
    "leased_out": 13,
    "hired_upstream": 4,
    "hired_downstream": 9,
    "sold": 11,
}
FIGURES = ("distance_km", "fuel_l", "fuel_nm3", "electricity_kwh", "cost_krw")

_NAMES = [column.name for column in ATTRIBUTES]
_PLATE = {"plate": col("vehicle")}
_IS_CNG = col("fuel") == "cng"
_DRIVEN = pl.any_horizontal(col(name) > 0 for name in FIGURES)

RULES = (
    *number_rules(FLEET),
    Rule(
        "distance_km",
        pl.all_horizontal(figure.is_null() for figure in routes.FIGURES.values())
        & (col("fuel_nm3").fill_null(0) == 0)
        & (col("electricity_kwh").fill_null(0) == 0)
        & ~(classes.IS_ELECTRIC & (col("electricity_kwh") == 0)).fill_null(False),
        N_("Give a distance, a fuel volume or a cost."),
    ),
    Rule(
        "vehicle",
        col("register_is_wrong"),
        N_("{plate} has a problem in the vehicle register. Mend it there."),
        _PLATE,
    ),
    Rule(
        "vehicle",
        col("vehicle").is_not_null() & col("vehicle_type").is_null(),
        N_(
            "{plate} is not in the vehicle register. Add the register first, or give the vehicle "
            "type, size class and fuel in this row."
        ),
        _PLATE,
    ),
    *classes.CLASS_RULES,
    Rule(
        "speed_kmh",
        _DRIVEN & ~classes.IS_ELECTRIC & ~col("speed_kmh").is_between(SLOWEST_KMH, FASTEST_KMH),
        N_("The national curves hold from {low} to {high} km/h; this record has {speed!n}."),
        {"low": lit(SLOWEST_KMH), "high": lit(FASTEST_KMH), "speed": col("speed_kmh")},
    ),
    Rule(
        "fuel_l",
        classes.IS_ELECTRIC & ((col("fuel_l") > 0) | (col("fuel_nm3") > 0)),
        N_("An electric vehicle takes no fuel. Give the electricity charged, in kWh."),
    ),
    Rule(
        "electricity_kwh",
        ~classes.IS_ELECTRIC & (col("electricity_kwh") > 0),
        N_(
            "Give a plug-in hybrid's charging as a record of its own, with electricity as its fuel."
        ),
    ),
    Rule(
        "fuel_nm3",
        ~_IS_CNG & (col("fuel_nm3") > 0),
        N_("Only CNG is measured in Nm3. Give this vehicle's fuel in litres."),
    ),
    Rule(
        "fuel",
        col("differs_from_register"),
        N_(
            "This row's vehicle type, size class or fuel differs from that of {plate} in the "
            "register. The row's was used."
        ),
        _PLATE,
        WARNING,
    ),
)


def _described_by_own_rows(log: pl.DataFrame) -> pl.DataFrame:
    """A register for plates that only the log knows: what all of a plate's rows agree on."""
    return (
        log.filter(col("key").is_not_null())
        .group_by("key")
        .agg(
            col("vehicle").min(),
            *(
                pl.when(col(name).drop_nulls().n_unique() == 1).then(col(name).max()).alias(name)
                for name in _NAMES
            ),
        )
    )


def register_of(tables: Tables) -> pl.DataFrame:
    """One row for each plate's `key`, from the register, else from the log's own rows."""
    return _register(tables[VEHICLES.name], _keyed(tables[FLEET.name]))


def _keyed(table: pl.DataFrame) -> pl.DataFrame:
    return table.with_columns(key=key_of(col("vehicle")))


def _register(vehicles: pl.DataFrame, keyed_log: pl.DataFrame) -> pl.DataFrame:
    register = _keyed(vehicles).unique("key", keep="first", maintain_order=True)
    unregistered = keyed_log.join(register, on="key", how="anti")
    return pl.concat([register, _described_by_own_rows(unregistered)], how="diagonal")


def _joined(tables: Tables, register_problems: pl.DataFrame) -> pl.DataFrame:
    wrong = register_problems.filter(problems.STOPS)["record"].implode()
    log = _keyed(tables[FLEET.name])
    register = _register(tables[VEHICLES.name], log).select(
        "key",
        pl.col("vehicle", *_NAMES).name.prefix("registered_"),
        registered_class=classes.SIZE,
        register_is_wrong=col("record").is_in(wrong),
        group=pl.int_range(pl.len()),
    )
    # A hybrid's receipts say gasoline.
    hybrid = (col("registered_fuel") == "hybrid") & (col("fuel") == "gasoline")
    records = (
        log.join(register, on="key", how="left", maintain_order="left")
        .with_columns(fuel=pl.when(hybrid).then(None).otherwise("fuel"))
        .with_columns(pl.coalesce(name, f"registered_{name}") for name in _NAMES)
        .with_columns(own_size=classes.SIZE)
    )
    differs = [col(name) != col(f"registered_{name}") for name in CLASS if name != "size"]
    differs.append(col("registered_class") != classes.OWN_SIZE)
    return records.with_columns(
        asset=col("registered_vehicle"),
        differs_from_register=pl.any_horizontal(differs),
    ).drop("key", pl.selectors.starts_with("registered_"))


def prepared(tables: Tables) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The sound records, each with its class, speed and scope; and both sheets' problems."""
    register_problems = classes.check_register(tables[VEHICLES.name])
    records = _joined(tables, register_problems)
    log_problems = problems.find(records, FLEET.name, RULES)
    measured = col("speed_kmh").is_between(SLOWEST_KMH, FASTEST_KMH).fill_null(False)
    road_speed = col("road").fill_null("urban").replace_strict(SPEEDS_KMH, return_dtype=pl.Float64)
    category = col("ownership").replace_strict(
        SCOPE_3_CATEGORIES, default=None, return_dtype=pl.Int8
    )
    records = problems.without_stopped(records, log_problems).with_columns(
        lines.MONTH,
        size=classes.OWN_SIZE,
        size_derived=col("size").is_null(),
        speed_measured=measured,
        speed_kmh=pl.when(measured).then("speed_kmh").otherwise(road_speed),
        category=category,
        scope=pl.when(category.is_null()).then(1).otherwise(3),
    )
    return records, problems.combine([register_problems, log_problems])
