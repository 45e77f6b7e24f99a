"""Refrigerants as the gases that they are made of."""

from collections.abc import Callable

import polars as pl

from factors.editions import cited

col = pl.col


def parts(table_of: Callable[[str], pl.DataFrame], gwp: str) -> pl.DataFrame:
    """A row for each gas of each refrigerant (`fuel`), with its warming potential in one set."""
    gases = table_of("refrigerant_gases").filter(gwp_set=gwp)
    return (
        table_of("refrigerant_parts")
        .select("gas", "mass_pct", fuel="refrigerant", part_row=cited("refrigerant_parts"))
        .join(
            gases.select(
                "gas",
                gwp="gwp_t_co2e_per_t",
                kyoto=col("kind") == "hfc",
                gas_row=cited("refrigerant_gases"),
            ),
            on="gas",
            how="left",
            maintain_order="left",
        )
    )


def fluorinated(
    summary: pl.DataFrame, table_of: Callable[[str], pl.DataFrame], gwp: str
) -> pl.DataFrame:
    """A summary's refrigerants by `gas`: `tonnes`, `co2e_t`, and whether `kyoto` counts it."""
    tonnes = col("physical_quantity") / 1000 * col("mass_pct") / 100
    return (
        summary.filter(method="refrigerant")
        .join(parts(table_of, gwp), on="fuel")
        .group_by("gas", "kyoto")
        .agg(tonnes=tonnes.sum(), co2e_t=(tonnes * col("gwp")).sum())
        .sort("kyoto", "co2e_t", "gas", descending=True)
    )
