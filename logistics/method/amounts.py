"""A leg's activity in the unit, and on the kind of distance, that its intensity is stated for."""

import polars as pl

from factors.editions import Factors, cited
from intake.messages import N_
from intake.problems import NO_FACTOR, Rule
from logistics.method.intensity import PER_DISTANCE
from logistics.terms import ACTIVITY_UNITS

col = pl.col

_ACTUAL = col("distance_type") == "actual"
_RATED_ACTUAL = col("intensity_distance_type") == "actual"
_BY_DISTANCE = col("unit").is_in(PER_DISTANCE)

PLANNED_KM = (
    pl.when(_ACTUAL)
    .then((col("distance_km") - col("daf_added_km")) / col("daf_factor"))
    .otherwise("distance_km")
)
RULES = (
    Rule(
        "distance_km",
        col("shortened") & (col("rated_km") < 0),
        N_("A flight's actual distance is at least {least!n} km. Give the great-circle distance."),
        {"least": col("daf_added_km")},
    ),
    Rule(
        "container_size",
        col("amount").is_null() & col("containers").is_not_null() & col("mass_t").is_null(),
        N_("Give the containers' size, their TEU or their mass."),
    ),
    Rule(
        "mass_t",
        col("amount").is_null(),
        N_("This leg's intensity is per {unit!t}, and the row does not give that."),
        {"unit": ACTIVITY_UNITS.label("unit")},
        NO_FACTOR,
    ),
)


def with_dafs(legs: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    dafs = factors["freight_dafs"].select(
        "mode", daf_factor="factor", daf_added_km="added_km", daf_row=cited("freight_dafs")
    )
    return legs.join(dafs, on="mode", how="left", maintain_order="left")


def with_amounts(legs: pl.DataFrame) -> pl.DataFrame:
    """Add `rated_km`, converted once by the distance adjustment factor, and `amount`."""
    adjusts = _BY_DISTANCE & ((col("daf_factor") != 1) | (col("daf_added_km") != 0))
    counts_boxes = col("unit") == "container"
    needs_teu = (col("unit") == "teu_km") | (counts_boxes & col("containers").is_null())
    legs = legs.with_columns(
        lengthened=(adjusts & ~_ACTUAL & _RATED_ACTUAL).fill_null(False),
        shortened=(adjusts & _ACTUAL & ~_RATED_ACTUAL).fill_null(False),
        teu_from_mass=needs_teu & col("teu").is_null(),
        boxes_from_teu=counts_boxes & col("containers").is_null(),
        teu=pl.coalesce("teu", pl.when(needs_teu).then(col("mass_t") / col("t_per_teu"))),
    ).with_columns(
        rated_km=pl.when(col("lengthened"))
        .then(col("distance_km") * col("daf_factor") + col("daf_added_km"))
        .when(col("shortened"))
        .then(PLANNED_KM)
        .otherwise("distance_km"),
        containers=pl.coalesce(
            "containers",
            pl.when(counts_boxes).then(col("teu") / col("teu_per_container").fill_null(1.0)),
        ),
    )
    by_unit = {
        "tkm": col("mass_t") * col("rated_km"),
        "teu_km": col("teu") * col("rated_km"),
        "t": col("mass_t"),
        "container": col("containers"),
        "item": col("items"),
    }
    return legs.with_columns(
        amount=pl.coalesce(pl.when(col("unit") == unit).then(v) for unit, v in by_unit.items()),
        tkm=col("mass_t") * col("distance_km"),
    )
