"""WinCL's method for road vehicles, with the fuel-based method beside it."""

import polars as pl

from factors.curves import GASES
from factors.prices import price_rules
from fleet.method import classes, electric, lookups, records
from fleet.method.routes import (
    BY_COST,
    BY_DISTANCE,
    DISTANCE,
    DISTANCES,
    FIGURES,
    FUEL,
    ROUTES,
    VOLUMES,
    Route,
)
from fleet.sheets import FLEET
from intake import problems
from ledger import k_ets, lines, priority
from ledger.lines import codes
from ledger.sources import Context, Result, Tables

col, lit = pl.col, pl.lit

INTERMEDIATE = (
    *("vehicle_type", "size", "speed_kmh", "cost_krw", "price_krw_per_l", "economy_km_per_l"),
    *("whole_volume", "whole_km", "volume", "volume_unit", "distance_km"),
    *(f"{gas}_{value}" for gas in GASES for value in ("curve", "g_per_km")),
    *("ncv_mj_per_unit", "density_kg_per_l", "energy_tj"),
    *("carbon_t_per_tj", "co2_kg_per_tj", "ch4_kg_per_tj", "n2o_kg_per_tj"),
    *electric.COLUMNS,
    *priority.COLUMNS,
    *k_ets.COLUMNS,
    *lines.GWP_COLUMNS,
)


def _with_amounts(logs: pl.DataFrame, route: Route, context: Context) -> pl.DataFrame:
    """Decide which figure of each record counts, and express it as both distance and fuel."""

    def ranked(by_basis: dict[str, pl.Expr]) -> list[pl.Expr]:
        return [by_basis[basis] for basis in route.priority]

    def counted(whole: str) -> pl.Expr:
        return pl.when(col("counted")).then(col(whole) * col("share")).otherwise(0.0)

    logs = priority.with_rank(logs, ranked(FIGURES))
    logs = priority.with_shares(logs, ranked(route.amounts))
    return (
        k_ets.with_amount(logs, context, ["group", "fuel", "scope"])
        .with_columns(
            basis=priority.pick([lit(basis) for basis in route.priority]),
            amount_unit=route.amount_unit,
            whole_km=priority.pick(ranked(DISTANCES)),
            whole_volume=priority.pick(ranked(VOLUMES)),
        )
        .with_columns(
            counted_km=counted("whole_km"),
            volume=col("amount") if route is FUEL else counted("whole_volume"),
        )
        .with_columns(energy_tj=col("volume") * col("mj_per_volume") / 1e6)
    )


def _emissions(logs: pl.DataFrame, route: Route, regulated: bool) -> pl.DataFrame:
    counted = col("counted")
    by_distance, by_fuel = lines.co2e(*DISTANCE.tonnes), lines.co2e(*FUEL.tonnes)
    compared = counted & ~BY_DISTANCE & by_distance.is_not_null() & by_fuel.is_not_null()
    modelled = BY_COST | route.converts_by_economy
    # Under the fuel method, a measured distance beside the litres is better than a derived one.
    measured_km = pl.when(counted & (col("distance_km") > 0)).then(
        col("distance_km") * col("share")
    )
    logs = logs.with_columns(
        *(
            pl.when(counted).then(tonnes).otherwise(0.0).alias(f"{gas}_t")
            for gas, tonnes in zip(GASES, route.tonnes, strict=True)
        ),
        method=lit("road_k_ets" if regulated else route.method),
        physical_quantity=col("amount"),
        physical_unit=col("amount_unit"),
        gross_energy_tj=col("energy_tj") * col("gross_per_net"),
        data_quality=pl.when(modelled).then(lit("modelled")).otherwise(lit("primary")),
        distance_based_co2e_t=pl.when(compared).then(by_distance),
        fuel_based_co2e_t=pl.when(compared).then(by_fuel),
        distance_km=pl.coalesce(measured_km, "counted_km"),
    )
    logs = lines.with_co2e(logs).with_columns(activity="distance_km")
    return priority.with_costs(logs, col("volume") * col("price_krw_per_l"), of_use=BY_DISTANCE)


def _explained(logs: pl.DataFrame, route: Route) -> pl.DataFrame:
    counted, converted = col("counted"), col("whole_amount").is_not_null()
    by_economy = converted & route.converts_by_economy
    compared = col("fuel_based_co2e_t").is_not_null()
    other = FUEL if route is DISTANCE else DISTANCE
    return lines.with_codes(
        logs,
        steps=(
            (converted & BY_COST, "litres_from_cost"),
            (by_economy & BY_DISTANCE, "volume_from_distance"),
            (by_economy & ~BY_DISTANCE, "distance_from_volume"),
            priority.STEP,
            k_ets.STEP,
            (counted, route.steps),
            (compared, f"compared_with_{other.method}"),
        ),
        factor_rows=(
            (converted & BY_COST, col("price_rows")),
            (by_economy | compared, col("economy_row")),
            (counted, codes(route.factor_rows, col("gwp_row"))),
            (compared, other.factor_rows),
        ),
        assumptions=(
            *priority.ASSUMED,
            (counted & BY_COST, col("price_assumptions")),
            (counted & by_economy & col("economy_row").is_not_null(), "national_economy"),
            (counted & by_economy & col("economy_row").is_null(), "own_economy"),
            (counted, route.assumptions),
            (counted & col("size_derived"), "size_derived"),
            (counted & col("ownership").is_null(), "ownership_unstated"),
        ),
    )


def _joined(burned: Result, charged: Result) -> Result:
    known = (name for name in INTERMEDIATE if name in charged.lines.columns)
    both = pl.concat([burned.lines, lines.finish(charged.lines, known)], how="diagonal")
    return Result(both.sort("record"), problems.combine([burned.problems, charged.problems]))


def calculate(tables: Tables, context: Context) -> Result:
    route = ROUTES[context.options["fleet_method"]]
    logs, wrong = records.prepared(tables)
    charged, logs = logs.filter(classes.IS_ELECTRIC), logs.filter(~classes.IS_ELECTRIC)
    logs = _with_amounts(lookups.with_factors(logs, context), route, context)
    open_points = problems.find(
        logs, FLEET.name, [*route.rules(), *price_rules(BY_COST), *priority.warnings("distance_km")]
    )
    logs = _emissions(problems.without_stopped(logs, open_points), route, k_ets.applies(context))
    logs = _explained(logs, route).with_columns(
        lit(None, pl.Float64).alias(name) for name in electric.COLUMNS
    )
    burned = Result(lines.finish(logs, INTERMEDIATE), problems.combine([wrong, open_points]))
    return _joined(burned, electric.calculate(charged, context)) if charged.height else burned
