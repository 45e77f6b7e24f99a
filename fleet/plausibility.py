"""What no vehicle does. A log's rows come with `series`, which names their vehicle."""

import polars as pl

from intake.messages import N_
from intake.problems import WARNING, Rule
from ledger.plausibility import DAYS

MOST_KM_A_DAY = 1500
KM_PER_LITRE = (0.5, 60)
KRW_PER_LITRE = (300, 10_000)

col = pl.col
_DAILY = col("distance_km") / DAYS
_PRICE = col("cost_krw") / col("fuel_l")
# A refill pays for more than its own day's driving, so distance and fuel meet by the month.
_MONTH = ("series", col("date").dt.truncate("1mo"))
_KM, _LITRES = (
    pl.when(col("series").is_null()).then(name).otherwise(col(name).sum().over(_MONTH))
    for name in ("distance_km", "fuel_l")
)
_ECONOMY = _KM / _LITRES

RULES = (
    Rule(
        "distance_km",
        _DAILY > MOST_KM_A_DAY,
        N_("This is {km!n} km a day, more than a vehicle can drive. Is it an odometer reading?"),
        {"km": _DAILY.round()},
        WARNING,
    ),
    Rule(
        "fuel_l",
        (col("fuel_l") > 0) & (_ECONOMY > 0) & ~_ECONOMY.is_between(*KM_PER_LITRE),
        N_(
            "This period's distance and fuel are outside {low!n}–{high!n} km per litre. Check both."
        ),
        {"low": pl.lit(KM_PER_LITRE[0]), "high": pl.lit(KM_PER_LITRE[1])},
        WARNING,
    ),
    Rule(
        "cost_krw",
        (col("cost_krw") > 0) & (col("fuel_l") > 0) & ~_PRICE.is_between(*KRW_PER_LITRE),
        N_("The cost and the volume come to {price!n} KRW per litre. Check their units."),
        {"price": _PRICE.round_sig_figs(4)},
        WARNING,
    ),
)
