"""Electric vehicles. What they draw at the organisation's sites is on those sites' meters."""

import polars as pl

from combustion.method import grid
from fleet.sheets import FLEET
from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, Rule
from ledger import k_ets, lines, priority
from ledger.lines import codes
from ledger.sources import Context, Result

col, lit = pl.col, pl.lit

COLUMNS = ("economy_km_per_kwh", *grid.COLUMNS)
PRIORITY = ("charged", "distance", "cost")

_ON_SITE = (col("charging") == "on_site").fill_null(False)
_BY_DISTANCE = col("basis") == "distance"
_COUNTED = col("counted")
_RULES = (
    Rule(
        "charging",
        _COUNTED & col("charging").is_null(),
        N_(
            "Say where this electric vehicle charges. At your own sites, its electricity is on "
            "their meters already."
        ),
        severity=NO_FACTOR,
    ),
    Rule(
        "electricity_kwh",
        _COUNTED & ~_ON_SITE & col("whole_amount").is_null(),
        N_("Give the kWh charged, or the distance with the vehicle's own km/kWh."),
        severity=NO_FACTOR,
    ),
    grid.lacks_factor(_COUNTED & ~_ON_SITE & col("grid_row").is_null()),
    *priority.warnings("electricity_kwh"),
)


def _with_amounts(logs: pl.DataFrame) -> pl.DataFrame:
    economy = pl.when(col("economy_km_per_kwh") > 0).then("economy_km_per_kwh")
    kwh = [col("electricity_kwh"), col("distance_km") / economy, lit(None, pl.Float64)]
    logs = priority.with_rank(logs, [col("electricity_kwh"), col("distance_km"), col("cost_krw")])
    return priority.with_shares(logs, kwh).with_columns(
        basis=priority.pick([lit(basis) for basis in PRIORITY]),
        amount_unit=lit("kWh"),
        whole_km=col("distance_km"),
    )


def calculate(logs: pl.DataFrame, context: Context) -> Result:
    logs = _with_amounts(grid.with_factors(lines.with_gwp(logs, context), context))
    found = problems.find(logs, FLEET.name, _RULES)
    logs = problems.without_stopped(logs, found).with_columns(
        counted=_COUNTED & ~_ON_SITE,
        counted_amount=pl.when(_ON_SITE).then(0.0).otherwise("counted_amount"),
    )
    logs = k_ets.with_amount(logs, context, ["group"]).with_columns(
        *(pl.when(_COUNTED).then(t).otherwise(0.0).alias(name) for name, t in grid.TONNES.items()),
        scope=pl.when(col("category").is_null()).then(2).otherwise(3),
        method=lit("road_electricity"),
        data_quality=pl.when(col("basis") == "charged")
        .then(lit("primary"))
        .otherwise(lit("modelled")),
        activity=pl.when(_COUNTED).then(col("distance_km") * col("share")).fill_null(0.0),
        physical_quantity=col("amount"),
        physical_unit=lit("kWh"),
        steps=codes(
            (_BY_DISTANCE & col("whole_amount").is_not_null(), "kwh_from_distance"),
            (priority.STEP[0] & ~_ON_SITE, priority.STEP[1]),
            k_ets.STEP,
            (_COUNTED, grid.STEP_CODES),
        ),
        factor_rows=codes((_COUNTED, codes(col("grid_row"), col("gwp_row")))),
        assumptions=codes(
            *priority.ASSUMED,
            (_ON_SITE, "charged_on_site"),
            (_COUNTED & _BY_DISTANCE, "own_economy"),
            (_COUNTED & col("ownership").is_null(), "ownership_unstated"),
        ),
    )
    logs = priority.with_costs(lines.with_co2e(logs), lit(None, pl.Float64), of_use=_BY_DISTANCE)
    return Result(logs, found)
