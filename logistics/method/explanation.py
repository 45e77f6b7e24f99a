"""What each line records about itself: its steps, its factor rows and its assumptions."""

import polars as pl

from ledger.lines import codes, once_a_case
from logistics.terms import VIAS

col = pl.col

_BY_TEU = col("mass_from_teu") | col("teu_from_mass")
_REGIONAL = col("mode").is_in(["road", "rail"]) & col("basis").is_in(["default", "electric_truck"])
_ADJUSTED = col("lengthened") | col("shortened")
_FLAGS = {
    "cleaned": col("tank_cleanings") > 0,
    "has_tkm": col("tkm").is_not_null(),
    "sized": col("teu_per_container").is_not_null(),
}
_CODES = {
    "steps": codes(
        pl.lit("distance_") + col("distance_source"),
        (col("teu_from_containers"), "teu_from_containers"),
        (col("mass_from_teu"), "mass_from_teu"),
        (col("teu_from_mass"), "teu_from_mass"),
        (col("has_tkm"), "tkm"),
        (col("lengthened"), "daf_to_actual"),
        (col("shortened"), "daf_to_planned"),
        ((col("unit") == "tkm") & _ADJUSTED, "rated_tkm"),
        (col("unit") == "teu_km", "teu_km"),
        col("case_steps"),
        col("pool_steps"),
        (col("cleaned"), "cleaning"),
        pl.when(col("cleaned")).then(pl.lit("wtw_cleaned")).otherwise(pl.lit("wtw")),
        "split",
    ),
    "factor_rows": codes(
        col("case_rows"),
        col("pool_rows"),
        (_ADJUSTED, col("daf_row")),
        (_BY_TEU, col("teu_mass_row")),
        (col("teu_from_containers") | col("boxes_from_teu"), col("size_row")),
        (col("cleaned"), "freight_tank_cleaning:tank_cleaning"),
    ),
    "assumptions": codes(
        (col("distance_source") == "detour", "distance_modelled"),
        ((col("distance_source") == "detour") & col("off_the_map"), "off_the_map"),
        *(
            (col("distance_source").is_not_null() & col("passages").str.contains(via), f"by_{via}")
            for via in VIAS.labels
        ),
        ((col("distance_source") == "osrm") & (col("mode") == "rail"), "rail_by_road"),
        (_ADJUSTED, "daf"),
        (_BY_TEU, "teu_mass"),
        (col("boxes_from_teu") & ~col("sized"), "container_is_teu"),
        (col("other_units"), "other_units"),
        (col("by_carrier"), "category_by_carrier"),
        (_REGIONAL, col("region_source")),
        (col("lane_from_ports") & (col("unit") == "teu_km") & (col("basis") == "default"), "lane"),
        (col("basis") == "default", "default_used"),
        col("case_assumptions"),
        col("pool_assumptions"),
        (col("unit") == "item", "by_item"),
        (col("cleaned"), "default_cleaning"),
        (col("ownership_unstated"), "ownership_unstated"),
        (~col("counted"), "counted_elsewhere"),
        (col("counted") & (col("scope") == 1), "operation_only"),
    ),
}
_DECIDED_BY = {
    **dict.fromkeys(("case_steps", "case_rows", "case_assumptions"), "case"),
    **dict.fromkeys(("unit", "basis", "mode", "daf_row", "teu_mass_row"), "case"),
    **dict.fromkeys(("pool_steps", "pool_rows", "pool_assumptions"), "pool"),
}


def explained(lines: pl.DataFrame) -> pl.DataFrame:
    """The codes are joined once for each distinct explanation, and the lines share the text."""
    lines = lines.with_columns(**_FLAGS)
    read = {name for code in _CODES.values() for name in code.meta.root_names()}
    key = sorted({_DECIDED_BY.get(name, name) for name in read})
    return lines.hstack(once_a_case(lines[sorted({*read, *key})], key, **_CODES))
