"""Tier 3 of the paper's table 1: distance × the speed curve, plus cold starts."""

import polars as pl

from factors.curves import GASES
from fleet.method.curves import with_curves
from ledger import lines
from ledger.lines import codes
from ledger.sources import Context, Tables
from regional.method.checks import CLASS
from regional.method.matching import EMITS, FACTOR_CLASS, SUBSTITUTED, rules_for
from regional.method.settings import DAYS
from regional.sheets import COLD_STARTS
from regional.terms import COLD_START, INTERNAL

col, lit = pl.col, pl.lit

TONNES = (*(f"{gas}_t" for gas in GASES), "co2e_t")


def with_co2e(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    return lines.with_co2e(lines.with_gwp(rows, context))


def driven(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Add each gas to rows that have a factor class, `speed_kmh` and `distance_km`."""
    cases = rows.select(
        "speed_kmh",
        *(
            pl.when(EMITS).then(of).alias(name)
            for name, of in zip(CLASS, FACTOR_CLASS, strict=True)
        ),
    )
    curves = with_curves(cases, context.factors["vehicle_curves"]).drop(cases.columns)
    rows = rows.with_columns(curves.get_columns()).with_columns(
        pl.when(EMITS).then(f"{gas}_curve_g_per_km").otherwise(0.0).alias(f"{gas}_g_per_km")
        for gas in GASES
    )
    tonnes = {f"{gas}_t": col("distance_km") * col(f"{gas}_g_per_km") / 1e6 for gas in GASES}
    return with_co2e(rows.with_columns(**tonnes), context).drop("^.*_curve_g_per_km$")


def explained(rows: pl.DataFrame) -> pl.DataFrame:
    internal = col("flow") == INTERNAL
    by_curve = [f"{gas}_curve {gas}_by_distance" for gas in GASES]
    return rows.with_columns(
        steps=codes(
            (internal, "internal_share"),
            (~internal, "registration_share"),
            "road_share",
            (EMITS, " ".join([*by_curve, "co2e"])),
        ),
        factor_rows=codes(*(col(f"{gas}_curve_row") for gas in GASES), (EMITS, col("gwp_row"))),
        assumptions=codes(
            (~EMITS, "no_exhaust"),
            (EMITS & SUBSTITUTED, "class_matched"),
            (EMITS & (col("road") != col("speed_class")), "road_matched"),
            (pl.any_horizontal(f"{gas}_floored" for gas in GASES), "curve_floored"),
        ),
    )


def cold_starts(tables: Tables, registered: pl.DataFrame, context: Context) -> pl.DataFrame:
    """The term C: what the region's own vehicles emit beyond the curves while they warm up."""
    rules = tables[COLD_STARTS.name].to_dicts()
    figures = ("starts_per_day", *(f"{gas}_g_per_start" for gas in GASES))
    rows = [
        row | {name: fitting[0][name] for name in figures}
        for row in registered.filter(EMITS).select(*CLASS, "vehicles").iter_rows(named=True)
        if (fitting := rules_for(row, rules))
    ]
    schema = dict.fromkeys(CLASS, pl.String()) | dict.fromkeys(("vehicles", *figures), pl.Float64())
    starts = pl.DataFrame(rows, schema=schema).with_columns(
        flow=lit(COLD_START), starts=DAYS * col("vehicles") * col("starts_per_day")
    )
    tonnes = {f"{gas}_t": col("starts") * col(f"{gas}_g_per_start") / 1e6 for gas in GASES}
    return with_co2e(starts.with_columns(**tonnes), context).with_columns(
        steps=lit(" ".join(["starts", *(f"{gas}_by_starts" for gas in GASES), "co2e"])),
        factor_rows="gwp_row",
        assumptions=lit("starts_inside"),
    )
