"""How much of each record counts: once for each facility, fuel and month, by the best figure."""

from collections.abc import Sequence

import polars as pl

from combustion.method.records import FUEL, HAS_QUANTITY
from combustion.sheets import COMBUSTION
from factors.fuels import LIQUID_FUELS
from factors.prices import price_rules, with_prices
from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, WARNING, Rule
from ledger import k_ets, priority
from ledger.lines import with_codes
from ledger.sources import Context

FROM_COST = ("gasoline", "diesel", "kerosene")
PRIORITY = ("metered", "purchased", "cost")
COLUMNS = (
    *("quantity", "unit", "unit_size", "given_amount", "given_unit", "cost_krw"),
    *("price_krw_per_l", "billed_amount", "bill_days", "days_in_year"),
)

col, lit = pl.col, pl.lit
_BY_COST = col("basis") == "cost"
_COUNTED = col("counted")


def _best_overlapping(rank: pl.Expr) -> pl.Expr:
    """The lowest `rank` among the site's records of this fuel whose period overlaps this one's."""
    place, yearly = ("site_key", "fuel"), col("month").is_null()
    for_month = pl.min_horizontal(
        rank.min().over(*place, "month"), pl.when(yearly).then(rank).min().over(place)
    )
    return pl.when(yearly).then(rank.min().over(place)).otherwise(for_month)


_UNNAMED = col("facility").is_null()
_WORST_NAMED = -_best_overlapping(pl.when(~_UNNAMED & _COUNTED).then(-col("rank")))
_OVERLAP_RULES = (
    Rule(
        "facility",
        _UNNAMED & ((col("rank") > _best_overlapping(col("rank"))) | (col("rank") < _WORST_NAMED)),
        N_(
            "This record names no facility, so it was added to another kind of figure for the "
            "same site, fuel and period. If they are the same fuel, name the facility in both."
        ),
        severity=WARNING,
        only=_UNNAMED,
    ),
    Rule(
        "site",
        ~_UNNAMED
        & col("site").is_null()
        & col("site").is_not_null().any().over("facility_key", "fuel"),
        N_(
            "This record names no site, so it was added to those of {asset} that do. If it is the "
            "same facility, give the site."
        ),
        {"asset": col("facility")},
        WARNING,
        only=col("site").is_null(),
    ),
)
_COUNTED_RANK = pl.when(_COUNTED).then("rank")
_LATEST_BEFORE = (
    pl.when(_COUNTED).then("last_day").cum_max().shift().over("group", order_by=("date", "record"))
)
_BILL_RULES = (
    Rule(
        "end_date",
        ~_UNNAMED
        & _COUNTED
        & (col("last_day").dt.month() > col("month"))
        & (_COUNTED_RANK.min().over("group") != _COUNTED_RANK.max().over("group")),
        N_(
            "This bill runs into another month, and {asset} also has another kind of figure. Only "
            "its first month was compared: check that no days are counted twice."
        ),
        {"asset": col("facility")},
        WARNING,
    ),
    Rule(
        "date",
        ~_UNNAMED & _COUNTED & col("last_day").is_not_null() & (col("date") < _LATEST_BEFORE),
        N_("This bill's days overlap those of another for {asset}. Both were counted."),
        {"asset": col("facility")},
        WARNING,
    ),
)
_COST_RULES = (
    Rule(
        "cost_krw",
        _BY_COST & _COUNTED & ~col("fuel").is_in(FROM_COST),
        N_(
            "Only gasoline, diesel and kerosene can be calculated from their cost. Give the "
            "quantity of {fuel!t}."
        ),
        FUEL,
        NO_FACTOR,
    ),
)
_NO_PRICE = Rule(
    "unit_price_krw",
    _BY_COST & _COUNTED & col("price_krw_per_l").is_null(),
    N_("No price of {fuel!t} is known for this period. Give a unit price."),
    FUEL,
    NO_FACTOR,
)


def _with_prices(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Prices are per litre, and LPG's is the pump's, so only liquid fuels have one."""
    liquid = col("fuel").is_in(list(LIQUID_FUELS.labels))
    records = records.with_columns(
        priced=pl.when(liquid).then("fuel"), unit_price_krw=pl.when(liquid).then("unit_price_krw")
    )
    fixed = context.options["prices"] == "methodology"
    return with_prices(records, "priced", context.factors, year=context.year, fixed=fixed)


def counted(records: pl.DataFrame, context: Context, billed: pl.Expr) -> pl.DataFrame:
    """Decide which figures count. `billed` is a record's whole quantity in its `amount_unit`."""
    metered = col("basis") == "metered"
    figures = [
        pl.when(metered).then("quantity"),
        pl.when(~metered).then("quantity"),
        # A meter that reads zero is a reading: a cost beside it filled the tank.
        pl.when(~(metered & HAS_QUANTITY)).then("cost_krw"),
    ]
    # An unstated basis ranks as a purchase, so that it never displaces a meter reading.
    records = records.with_columns(
        basis_assumed=col("basis").is_null(),
        basis=col("basis").fill_null("purchased"),
        group=pl.concat_str("site_key", "facility_key", "fuel", separator="\t").rank("dense"),
    )
    bought = pl.when(col("fuel").is_in(FROM_COST)).then(col("cost_krw") / col("price_krw_per_l"))
    kinds = [pl.when(metered).then(billed), pl.when(~metered).then(billed), bought]
    records = priority.with_rank(_with_prices(records, context), figures)
    return priority.with_shares(records, [kind * col("in_year") for kind in kinds]).with_columns(
        basis=priority.pick([lit(basis) for basis in PRIORITY]), billed_amount=priority.pick(kinds)
    )


def checked(
    records: pl.DataFrame, lacks_factor: Sequence[Rule]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The records that can be calculated, and what is open about any."""
    rules = [*_COST_RULES, *lacks_factor, _NO_PRICE, *price_rules(_BY_COST)]
    rules += [*priority.warnings("quantity"), *_OVERLAP_RULES]
    rules += _BILL_RULES if records["last_day"].is_not_null().any() else ()
    found = problems.find(records, COMBUSTION.name, rules)
    return problems.without_stopped(records, found), found


def explained(
    lines: pl.DataFrame,
    *,
    steps: pl.Expr,
    factor_rows: pl.Expr,
    assumptions: pl.Expr,
    conversion: pl.Expr | None = None,
) -> pl.DataFrame:
    """Add the cost and the account of the amount, followed by the method's own if it counts."""
    known = col("whole_amount").is_not_null()
    converted, split = _BY_COST & known, col("in_year") < 1
    plain = (col("unit_size") == 1) | col("unit").is_in(("kL", "t"))
    lines = lines.with_columns(
        physical_quantity=col("amount"),
        physical_unit=col("amount_unit"),
        data_quality=pl.when(_BY_COST).then(lit("modelled")).otherwise(lit("primary")),
    )
    lines = with_codes(
        lines,
        steps=(
            (converted, "litres_from_cost"),
            (~_BY_COST & plain, "quantity"),
            (~_BY_COST & ~plain, "converted"),
            *([] if conversion is None else [(~_BY_COST, conversion)]),
            (split & known, "by_days"),
            priority.STEP,
            k_ets.STEP,
            (_COUNTED, steps),
        ),
        factor_rows=((converted, col("price_rows")), (_COUNTED, factor_rows)),
        assumptions=(
            *priority.ASSUMED,
            (_COUNTED & _BY_COST, col("price_assumptions")),
            (_COUNTED & col("basis_assumed") & ~_BY_COST, "basis_unstated"),
            (_COUNTED & split, "bill_by_days"),
            (_COUNTED & (assumptions != ""), assumptions),
        ),
    )
    estimate = col("counted_amount") * col("price_krw_per_l")
    lines = priority.with_costs(lines, estimate, of_use=col("basis") == "metered")
    return lines.with_columns(col("recorded_cost_krw") * col("in_year"))
