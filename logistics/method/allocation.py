"""Sharing a category's emissions out over all that it carried.

Its emissions fall into three kinds of pool: those that all share, those for one temperature
condition, and those of one round. Each pool is divided by the weight of the activity in it, so what
is allocated sums to what was emitted. A weight is the activity itself, or on a ferry its passenger
equivalents × distance.
"""

from dataclasses import dataclass, replace

import polars as pl

from factors.editions import Factors, cited
from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, WARNING, Rule
from intake.sheets import key_of
from ledger.lines import codes
from ledger.sheets import number_rules
from logistics.method.drawn import DRAWS
from logistics.method.emissions import CATEGORY_RULES, with_category
from logistics.sheets import ACTIVITY, CATEGORIES
from logistics.terms import ACTIVITY_UNITS, FREIGHT_TRAFFIC

col, lit = pl.col, pl.lit

POOLS = {"shared": (), "condition": ("condition",), "round": ("round",)}
"""Each kind of pool, and what names one of them beside its category."""
KEY = ("key", "condition", "round", "carried_in")
VALUES = (*(f"{pool}_{what}" for pool in POOLS for what in ("kg", "weight")), "weight_per_unit")
CONDITION = col("temperature").fill_null("ambient").alias("condition")

_NO_INTENSITIES = pl.Schema(
    {
        **dict.fromkeys((*KEY, "pool_fuel", "energy_shares", "weight_label"), pl.String),
        **dict.fromkeys((*VALUES, "pool_wtw_g", "pool_ttw_g"), pl.Float64),
        **dict.fromkeys(("pool_steps", "pool_rows", "pool_assumptions"), pl.String),
        "pool": pl.UInt32,
        "pool_modelled": pl.Boolean,
    }
).to_frame()
_KILOGRAMS = ("emitted", "unborne", "on_passengers", "on_legs", "on_other_freight")
_NO_BALANCE = pl.Schema({"key": pl.String, **dict.fromkeys(_KILOGRAMS, pl.Float64)}).to_frame()

_IS_FREIGHT = col("traffic").is_in(list(FREIGHT_TRAFFIC.labels))
_BY_PEQ = col("by_peq")
_ACTIVITY_RULES = (
    *number_rules(ACTIVITY),
    *CATEGORY_RULES,
    Rule(
        "count",
        _BY_PEQ & col("weight").is_null(),
        N_(
            "By passenger equivalents, each row needs its kind of passenger or vehicle, their "
            "number and the distance."
        ),
    ),
    Rule(
        "total_activity",
        col("weight").is_null(),
        N_(
            "Give the total activity in {unit!t}, or the mass (for passengers, their number) and "
            "the distance."
        ),
        {"unit": ACTIVITY_UNITS.label("activity_unit")},
    ),
)


def stated_activity(
    table: pl.DataFrame, categories: pl.DataFrame, factors: Factors
) -> tuple[pl.DataFrame, pl.Series, pl.DataFrame]:
    """The activity records with their freight `amount` and `weight`; broken keys; problems."""
    equivalents = factors["freight_passenger_equivalents"]
    passenger_t = equivalents.filter(id="air_passenger")["mass_kg"].sum() / 1000 or None
    unit = col("activity_unit")
    by_count = pl.when(col("traffic") == "passenger").then(col("count") * passenger_t)
    tonnes = pl.coalesce("carried_t", by_count)
    amount = pl.coalesce(
        "total_activity",
        pl.when(unit == "tkm").then(tonnes * col("distance_km")),
        pl.when(unit == "t").then(tonnes),
        pl.when(unit.is_in(["item", "container"]) & _IS_FREIGHT).then("count"),
    )
    ferry = (col("mode") == "sea") & (~_IS_FREIGHT).any().over("key")
    by_peq = (col("mode") != "air") & (col("allocation") == "peq").fill_null(ferry)
    records = (
        with_category(table, categories, "activity_unit", "allocation")
        .with_columns(col("traffic").fill_null("freight"), CONDITION, round=key_of(col("round")))
        .join(
            equivalents.select(
                traffic="id",
                peq="passenger_equivalents",
                row=cited("freight_passenger_equivalents"),
            ),
            on="traffic",
            how="left",
            maintain_order="left",
        )
        .with_columns(by_peq=by_peq)
        .with_columns(
            weight=pl.when(_BY_PEQ)
            .then(col("count") * col("peq") * col("distance_km"))
            .otherwise(amount),
            amount=pl.when(_IS_FREIGHT).then(amount),
            row=pl.when(_BY_PEQ)
            .then("row")
            .when(by_count.is_not_null() & col("carried_t").is_null())
            .then(lit("freight_passenger_equivalents:air_passenger")),
        )
    )
    wrong = problems.find(records, ACTIVITY.name, _ACTIVITY_RULES)
    sound = problems.without_stopped(records, wrong)
    return sound, records.join(sound, on="record", how="anti")["key"].drop_nulls(), wrong


@dataclass(frozen=True)
class Sharing:
    emitted: pl.DataFrame
    stated: pl.DataFrame
    weights: pl.DataFrame
    """`key`, `condition`, `round`, `weight`, and `in_whole` unless another row includes it."""

    @classmethod
    def of(cls, emitted: pl.DataFrame, stated: pl.DataFrame, legs: pl.DataFrame) -> "Sharing":
        """A category, or a round, with no activity of its own carried just its legs."""
        whole = stated.filter(col("round").is_null())["key"].implode()
        from_legs = (
            legs.group_by("key", "condition", "round")
            .agg(weight=col("amount").sum())
            .join(stated, on=["key", "round"], how="anti", nulls_equal=True)
        )
        weights = pl.concat([stated.select(from_legs.columns), from_legs]).with_columns(
            in_whole=col("round").is_null() | ~col("key").is_in(whole)
        )
        return cls(emitted.with_columns(condition="applies_to"), stated, weights)

    def without_rounds(self) -> "Sharing":
        """As if every round's emissions were shared by all, which gives the category's mean."""
        unnamed = lit(None, pl.String)
        return replace(self, emitted=self.emitted.with_columns(round=unnamed))

    def emitted_in(self, pool: str) -> pl.DataFrame:
        in_round, for_some = col("round").is_not_null(), col("condition").is_not_null()
        kinds = {"shared": ~in_round & ~for_some, "condition": for_some, "round": in_round}
        return self.emitted.filter(kinds[pool])

    def pools(self, pool: str) -> pl.DataFrame:
        """Each pool of one kind: its kilograms, WTW and TTW, and the weight that bears them."""
        key = ["key", *POOLS[pool]]
        bearing = self.weights if pool == "round" else self.weights.filter("in_whole")
        return (
            self.emitted_in(pool)
            .group_by(key)
            .agg(kg=col("wtw_kg").sum(), ttw_kg=col("ttw_kg").sum())
            .join(bearing.group_by(key).agg(col("weight").sum()), on=key, how="left")
            .with_columns(weight=pl.when(col("weight") > 0).then("weight"))
        )

    def _with_weight_per_unit(self, cases: pl.DataFrame) -> pl.DataFrame:
        loaded = self.stated.filter(col("amount") > 0)
        ratio = col("weight").sum() / col("amount").sum()
        of_kind = loaded.group_by("key", carried_in="traffic").agg(of_kind=ratio)
        of_all = loaded.group_by("key").agg(of_all=ratio)
        notes = self.stated.group_by("key").agg(
            _BY_PEQ.any(),
            with_passengers=(~_IS_FREIGHT).any(),
            traffic_rows=col("row").drop_nulls().unique().sort().str.join(" ").replace("", None),
        )
        cases = (
            cases.join(of_kind, on=["key", "carried_in"], how="left")
            .join(of_all, on="key", how="left")
            .join(notes, on="key", how="left")
        )
        by_peq = pl.when(col("carried_in").fill_null("freight") == "freight").then("of_all")
        return cases.with_columns(
            weight_per_unit=pl.when(_BY_PEQ).then(pl.coalesce("of_kind", by_peq)).otherwise(1.0)
        )

    def _sources(self, cases: pl.DataFrame) -> pl.DataFrame:
        """For each case: its emissions' shares by energy carrier, their rows and assumptions."""
        parts = pl.concat(
            self.emitted_in(pool)
            .group_by("key", *by, "fuel", "factor_rows", "assumptions", "modelled")
            .agg(col("wtw_kg").sum())
            .join(cases, on=["key", *by])
            .select(
                *("pool", "fuel", "factor_rows", "assumptions", "modelled"),
                grams=col("wtw_kg") / col(f"{pool}_weight"),
            )
            for pool, by in POOLS.items()
        )

        def distinct(name: str) -> pl.Expr:
            joined = col(name).drop_nulls().str.join(" ").str.split(" ")
            return joined.list.unique().list.sort().list.join(" ").replace("", None)

        share = (col("grams") / col("grams").sum()).fill_nan(0.0).round(12)
        carriers = (
            parts.group_by("pool", "fuel")
            .agg(col("grams").sum())
            .sort("fuel")
            .group_by("pool")
            .agg(
                pool_fuel=pl.when(pl.len() == 1).then(col("fuel").first()).otherwise(lit("mixed")),
                energy_shares=pl.format("{}={}", col("fuel"), share).str.join(" "),
            )
        )
        return (
            parts.group_by("pool")
            .agg(
                pool_modelled=col("modelled").any(),
                pool_rows=distinct("factor_rows"),
                pool_assumptions=distinct("assumptions"),
            )
            .join(carriers, on="pool")
        )

    def intensities(self, cases: pl.DataFrame) -> pl.DataFrame:
        """For rows of `KEY`: the grams per unit, null if a pool has no activity to bear it."""
        if cases.is_empty():
            return _NO_INTENSITIES
        cases = self._with_weight_per_unit(cases.with_row_index("pool"))
        for pool, by in POOLS.items():
            named = {name: f"{pool}_{name}" for name in ("kg", "ttw_kg", "weight")}
            cases = cases.join(self.pools(pool).rename(named), on=["key", *by], how="left")
        has = {pool: col(f"{pool}_kg").is_not_null() for pool in POOLS}

        def grams(part: str) -> pl.Expr:
            each = [
                pl.when(has[pool]).then(col(f"{pool}_{part}") / col(f"{pool}_weight")).otherwise(0)
                for pool in POOLS
            ]
            total = pl.sum_horizontal(each, ignore_nulls=False) * col("weight_per_unit") * 1000
            return pl.when(pl.any_horizontal(has.values())).then(total)

        return cases.join(self._sources(cases), on="pool", how="left").select(
            *KEY,
            *VALUES,
            "pool",
            "pool_fuel",
            "energy_shares",
            "pool_modelled",
            weight_label=pl.when(_BY_PEQ).then(lit(N_("peq-km"))),
            pool_wtw_g=grams("kg"),
            pool_ttw_g=grams("ttw_kg"),
            pool_steps=codes(
                *((has[pool], f"{pool}_pool") for pool in POOLS),
                (_BY_PEQ, "by_peq"),
                "own_intensity",
            ),
            pool_rows=codes(col("pool_rows"), col("traffic_rows")).replace("", None),
            pool_assumptions=codes(
                col("pool_assumptions"),
                (col("pool_modelled"), "fuel_modelled"),
                (col("by_peq").is_null(), "activity_from_legs"),
                (has["condition"], "by_condition"),
                (has["round"], "by_round"),
                (_BY_PEQ, "by_peq"),
                (~_BY_PEQ & col("with_passengers"), "by_mass"),
            ).replace("", None),
        )

    def balance(self, lines: pl.DataFrame) -> pl.DataFrame:
        """For each category, where the kilograms that it `emitted` went."""
        if self.emitted.is_empty():
            return _NO_BALANCE
        passengers = self.stated.filter(~_IS_FREIGHT)
        pools = pl.concat(
            self.pools(pool)
            .join(
                passengers.group_by("key", *by).agg(theirs=col("weight").sum()),
                on=["key", *by],
                how="left",
            )
            .select("key", "kg", "weight", "theirs")
            for pool, by in POOLS.items()
        )
        on_legs = lines.group_by("key").agg(
            on_legs=(col("amount") * col("wtw_g_per_unit")).sum() / 1000
        )
        return (
            pools.group_by("key")
            .agg(
                emitted=col("kg").sum(),
                unborne=col("kg").filter(col("weight").is_null()).sum(),
                on_passengers=(col("kg") * col("theirs") / col("weight")).sum(),
            )
            .join(on_legs, on="key", how="left")
            .with_columns(col("on_legs").fill_null(0.0))
            .with_columns(
                on_other_freight=col("emitted")
                - pl.sum_horizontal("unborne", "on_passengers", "on_legs")
            )
        )


UNBORNE = N_(
    "{unborne!n} kg CO2e of {name} falls on no freight. Give its activity, or name it on its "
    "shipments."
)
UNLISTED = N_(
    "{on_other_freight!n} kg CO2e of {name} falls on freight that is not among the shipments, so "
    "the freight report leaves it out."
)
LEG_RULES = (
    Rule(
        "category",
        (col("basis") == "measured_energy") & col("wtw_g_per_unit").is_null(),
        N_(
            "{name} has no energy, or no freight activity, for this leg's round, temperature or "
            "kind of vehicle. Add it there."
        ),
        {"name": col("category")},
        NO_FACTOR,
    ),
)


def imbalances(balance: pl.DataFrame, categories: pl.DataFrame) -> pl.DataFrame:
    values = {name: col(name).round(0) for name in balance.columns if name != "key"}
    values["name"] = col("category")
    rules = [
        Rule(
            "category",
            col("unborne") > 0,
            UNBORNE,
            values,
            WARNING,
        ),
        Rule(
            "category",
            col("on_other_freight") < col("emitted") * -0.001,
            N_(
                "The shipments of {name} take {on_legs!n} kg CO2e, more than their part of the "
                "{emitted!n} kg that it emitted. Check that its activity covers the whole year."
            ),
            values,
            WARNING,
        ),
        Rule(
            "category",
            (col("ownership").str.starts_with("own") | DRAWS)
            & (col("on_other_freight") > col("emitted") * 0.01),
            UNLISTED,
            values,
            WARNING,
        ),
    ]
    return problems.find(categories.join(balance, on="key").sort("record"), CATEGORIES.name, rules)
