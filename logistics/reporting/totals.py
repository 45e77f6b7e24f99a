"""Totals and intensities of freight lines, whole and broken down (GLEC section 2, chapter 1)."""

from typing import Any

import polars as pl

col = pl.col

Rows = list[dict[str, Any]]

_HUB = col("mode") == "hub"
_BY_TKM = col("tkm").is_not_null()
_HUB_T = pl.when(_HUB).then("mass_t")
CHAIN = pl.when(col("asset").is_null()).then("record").alias("alone")
"""Beside `asset`, what tells chains apart: a leg with no shipment is a chain by itself."""


def _ratio(emissions: pl.Expr, activity: pl.Expr, scale: float) -> pl.Expr:
    return pl.when(activity.sum() > 0).then(emissions.sum() / activity.sum() * scale)


def _sums(*, hubs_in_tkm: bool = False) -> dict[str, pl.Expr]:
    """An intensity leaves out legs that lack its activity, such as post counted by the item."""
    per_tkm = _BY_TKM | _HUB if hubs_in_tkm else _BY_TKM
    sums = {
        "legs": pl.len(),
        "tkm": col("tkm").sum(),
        "hub_t": _HUB_T.sum(),
        "teu_km": (col("teu") * col("distance_km")).sum(),
        "item_count": col("items").filter(col("unit") == "item").sum(),
        "distance_types": col("distance_type").drop_nulls().unique().sort().str.join(" "),
        **{name: col(name).sum() for name in ("wtt_t", "ttw_t", "wtw_t", "co2e_t")},
    }
    for part in ("wtw", "ttw"):
        tonnes = col(f"{part}_t")
        sums[f"{part}_g_per_tkm"] = _ratio(tonnes.filter(per_tkm), col("tkm"), 1e6)
        sums[f"{part}_kg_per_t"] = _ratio(tonnes.filter(_HUB_T.is_not_null()), _HUB_T, 1e3)
    return sums


def _with_shares(table: pl.LazyFrame) -> Rows:
    share = (col("wtw_t") / col("wtw_t").sum()).fill_nan(None)
    return table.with_columns(share=share).collect().to_dicts()


def total(lines: pl.LazyFrame) -> dict[str, Any]:
    """The overall intensity is the chains' emissions, hubs included, over their tkm."""
    chains = pl.struct("asset", CHAIN).n_unique()
    return lines.select(**_sums(hubs_in_tkm=True), chains=chains).collect().row(0, named=True)


def by(lines: pl.LazyFrame, *columns: str, most: int | None = None) -> Rows:
    """The largest first."""
    groups = lines.group_by(columns).agg(**_sums())
    ordered = groups.sort("wtw_t", *columns, descending=[True] + [False] * len(columns))
    return _with_shares(ordered)[:most]


def by_energy_carrier(lines: pl.LazyFrame) -> Rows:
    """A leg of a category with several carriers is split as that category's emissions are."""
    shares = pl.coalesce("energy_shares", col("fuel") + "=1").str.split(" ")
    return _with_shares(
        lines.group_by("fuel", "energy_shares")
        .agg(col("wtw_t").sum())
        .select("wtw_t", part=shares)
        .explode("part")
        .select(
            "wtw_t", col("part").str.split_exact("=", 1).struct.rename_fields(["fuel", "share"])
        )
        .unnest("part")
        .group_by("fuel")
        .agg((col("wtw_t") * col("share").cast(pl.Float64)).sum())
        .sort("wtw_t", "fuel", descending=[True, False])
    )


def by_code(lines: pl.LazyFrame, column: str) -> Rows:
    """The legs and tonnes behind each assumption or factor row."""
    return (
        lines.group_by(column)
        .agg(col("wtw_t").sum(), legs=pl.len())
        .with_columns(code=col(column).str.extract_all(r"\S+").list.unique())
        .explode("code")
        .drop_nulls("code")
        .group_by("code")
        .agg(col("wtw_t", "legs").sum())
        .sort("wtw_t", "code", descending=[True, False])
        .collect()
        .to_dicts()
    )


def intensities(lines: pl.LazyFrame, *columns: str) -> Rows:
    """Each group's activity and mean intensity, in the unit that its intensity is stated in."""
    grams = col("amount") * col("wtw_g_per_unit")
    return (
        lines.group_by(*columns, "unit_label")
        .agg(col("amount", "wtw_t").sum(), legs=pl.len(), grams=_ratio(grams, col("amount"), 1))
        .sort("wtw_t", *columns, descending=[True] + [False] * len(columns))
        .collect()
        .to_dicts()
    )


def in_order(lines: pl.LazyFrame) -> pl.LazyFrame:
    return lines.sort("asset", "leg", "record", nulls_last=True)


def largest_chains(lines: pl.LazyFrame, most: int) -> Rows:
    ends = {
        "origin": col("origin").drop_nulls().first(),
        "destination": col("destination").drop_nulls().last(),
    }
    return (
        in_order(lines.select(*("asset", "leg", "record", "date", "tkm", "wtw_t"), *ends, CHAIN))
        .group_by("asset", "alone")
        .agg(
            col("record").first(),
            col("date").min(),
            col("tkm", "wtw_t").sum(),
            **ends,
            legs=pl.len(),
        )
        .top_k(most, by=["wtw_t", "record"])
        .sort("wtw_t", "record", descending=True)
        .collect()
        .to_dicts()
    )


def shipped_t(lines: pl.LazyFrame) -> float:
    """Each chain's freight once, however many legs it has."""
    heaviest = lines.group_by("asset", CHAIN).agg(col("mass_t").max())
    return heaviest.select(col("mass_t").sum()).collect().item()


def transfers_without_hub(lines: pl.LazyFrame) -> tuple[int, float]:
    """How often a chain changes its mode with no hub between, and the tonnes moved there."""
    changes = (col("asset") == col("asset").shift()) & (col("mode") != col("mode").shift())
    return (
        in_order(lines.select("asset", "leg", "record", "mode", "mass_t"))
        .filter(changes & ~_HUB & ~_HUB.shift())
        .select(pl.len(), col("mass_t").sum())
        .collect()
        .row(0)
    )
