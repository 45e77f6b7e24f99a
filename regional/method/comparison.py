"""The paper's table 8: the same region by four simpler approaches."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

import polars as pl

from factors.curves import GASES
from fleet.method.lookups import road_fuels
from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from ledger.sources import Context, Tables
from regional import terms
from regional.method import emissions, matching, roads
from regional.method.checks import CLASS, CLASS_LABELS, Unworkable, check, passed, problem
from regional.method.emissions import TONNES
from regional.method.matching import EMITS, FACTOR_CLASS
from regional.method.settings import DAYS
from regional.sheets import FUEL_SALES, LINKS, MILEAGE, PUBLISHED
from regional.terms import INTERNAL, OUTBOUND

col, lit = pl.col, pl.lit

LITRES_PER_BARREL: Final = 158.987294928
_UNITS: Final = {
    "L": ("L", 1.0),
    "kL": ("L", 1e3),
    "bbl": ("L", LITRES_PER_BARREL),
    "kg": ("kg", 1.0),
    "t": ("kg", 1e3),
    "Nm3": ("Nm3", 1.0),
}
DETAIL: Final = pl.Schema(
    dict.fromkeys(("approach", *CLASS, "road", "volume_unit"), pl.String())
    | dict.fromkeys(("distance_km", "speed_kmh", "economy_km_per_l", "volume"), pl.Float64())
    | dict.fromkeys(("energy_tj", *TONNES), pl.Float64())
)


@dataclass(frozen=True)
class Basis:
    """What the study has worked out, and the other approaches share."""

    tables: Tables
    context: Context
    registered: pl.DataFrame
    traffic_shares: pl.DataFrame
    classes: pl.DataFrame
    road_shares: pl.DataFrame

    @property
    def registered_by_class(self) -> pl.DataFrame:
        """All the registered mileage, of which the outbound part keeps its own factor classes."""
        parts = {
            INTERNAL: col("remainder_km"),
            OUTBOUND: col("registered_km") - col("remainder_km"),
        }
        rows = pl.concat(
            self.registered.with_columns(flow=lit(flow), class_km=km) for flow, km in parts.items()
        )
        return matching.with_factor_classes(rows.filter(col("class_km") > 0), self.classes)


def _with_fuels(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    rows = rows.join(road_fuels(context), on="pump_fuel", how="left", maintain_order="left")
    if rows["mj_per_volume"].has_nulls():
        lacking = N_("The fuel factors lack a road fuel, so fuel-based figures are left out.")
        raise Unworkable(problem(FUEL_SALES.name, lacking, WARNING))
    is_gas = col("pump_fuel") == "cng"
    return rows.with_columns(volume_unit=pl.when(is_gas).then(lit("Nm3")).otherwise(lit("L")))


def _burned(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    energy = col("volume") * col("mj_per_volume") / 1e6
    tonnes = {f"{gas}_t": energy * col(f"{gas}_kg_per_tj") / 1000 for gas in GASES}
    return emissions.with_co2e(rows.with_columns(energy_tj=energy, **tonnes), context)


def fuel_sales(basis: Basis) -> pl.DataFrame:
    sales = basis.tables[FUEL_SALES.name]
    if sales.is_empty():
        return DETAIL.to_frame()
    passed(check(FUEL_SALES, sales))
    base = col("unit").replace_strict({unit: of[0] for unit, of in _UNITS.items()})
    amount = col("quantity") * col("unit").replace_strict({u: of[1] for u, of in _UNITS.items()})
    sales = _with_fuels(sales.with_columns(pump_fuel="fuel"), basis.context).with_columns(
        volume=pl.when(base == col("volume_unit"))
        .then(amount)
        .when(base == "kg")
        .then(amount / col("density_kg_per_l"))
    )
    unfit = Rule(
        "unit",
        col("volume").is_null(),
        N_("{fuel!t} cannot be converted from {unit!t}. Give it in {needed}."),
        {
            "fuel": CLASS_LABELS["fuel"],
            "unit": terms.SALES_UNITS.label("unit"),
            "needed": col("volume_unit"),
        },
    )
    passed(problems.find(sales, FUEL_SALES.name, [unfit]))
    return _burned(sales, basis.context)


def fuel_use(basis: Basis) -> pl.DataFrame:
    """Registered mileage ÷ fuel economy: the class's own, else that of its factor class."""
    national = basis.context.factors["fuel_economies"].select(
        *(col(name).alias(to) for name, to in zip(CLASS, FACTOR_CLASS, strict=True)),
        national="economy_km_per_l",
    )
    burns_own = col("economy_km_per_l").is_not_null() & (col("fuel") != "other")
    rows = (
        basis.registered_by_class.filter(EMITS)
        .join(national, on=FACTOR_CLASS, how="left", maintain_order="left")
        .with_columns(
            pump_fuel=pl.when(burns_own)
            .then("fuel")
            .otherwise("factor_fuel")
            .replace("hybrid", "gasoline"),
            economy_km_per_l=pl.coalesce("economy_km_per_l", "national"),
            distance_km="class_km",
        )
        .with_columns(volume=col("distance_km") / col("economy_km_per_l"))
    )
    lacking = rows.filter(col("volume").is_null()).unique(CLASS, maintain_order=True)
    if not lacking.is_empty():
        template = N_(
            "The Tier 2 comparison is left out: {type!t}, {size!t}, {fuel!t} has no national fuel "
            "economy. Give one in the mileage table (km/Nm3 for CNG)."
        )
        rule = Rule("economy_km_per_l", col("volume").is_null(), template, CLASS_LABELS, WARNING)
        raise Unworkable(problems.find(lacking.with_columns(record=None), MILEAGE.name, [rule]))
    return _burned(_with_fuels(rows, basis.context), basis.context)


def road_links(basis: Basis) -> pl.DataFrame:
    """Counted traffic × length. A count with no class has the registered mileage's mix."""
    links = basis.tables[LINKS.name]
    if links.is_empty():
        return DETAIL.to_frame()
    passed(check(LINKS, links))
    speeds = roads.road_speeds(basis.tables).select("road", road_kmh="speed_kmh")
    links = links.join(speeds, on="road", how="left", maintain_order="left").with_columns(
        speed_kmh=pl.coalesce("speed_kmh", "road_kmh")
    )
    passed(problems.find(links, LINKS.name, [roads.NO_SPEED]))
    traffic = links.group_by("traffic_class", "road", "speed_kmh", maintain_order=True).agg(
        link_km=(DAYS * col("vehicles_per_day") * col("length_km")).sum()
    )
    classed = col("traffic_class").is_not_null()
    mix = basis.registered.select(
        *CLASS, class_share=col("registered_km") / col("registered_km").sum()
    )
    rows = pl.concat(
        [
            matching.split(traffic.filter(classed), basis.traffic_shares),
            traffic.filter(~classed).join(mix, how="cross", maintain_order="left_right"),
        ]
    ).with_columns(flow=lit(INTERNAL), distance_km=col("link_km") * col("class_share"))
    return emissions.driven(matching.with_factor_classes(rows, basis.classes), basis.context)


def registered(basis: Basis) -> pl.DataFrame:
    rows = roads.by_road(basis.registered_by_class, basis.road_shares)
    return emissions.driven(rows, basis.context)


_APPROACHES: Final[dict[str, Callable[[Basis], pl.DataFrame]]] = {
    "fuel_sales": fuel_sales,
    "fuel_use": fuel_use,
    "road_links": road_links,
    "registered": registered,
}


def other_approaches(basis: Basis) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each approach's rows, and the problems. One that cannot be whole is left out."""
    details, found = [DETAIL.to_frame()], [check(PUBLISHED, basis.tables[PUBLISHED.name])]
    for name, approach in _APPROACHES.items():
        try:
            details.append(approach(basis).with_columns(approach=lit(name)))
        except Unworkable as stopped:
            found.append(stopped.problems)
    rows = pl.concat(details, how="diagonal_relaxed").select(DETAIL.names())
    return rows, problems.combine(found).unique(maintain_order=True)


def summary(lines: pl.DataFrame, details: pl.DataFrame, published: pl.DataFrame) -> pl.DataFrame:
    """A row for each approach. Published figures are CO2 alone, as the paper's are."""
    rows = pl.concat([lines.with_columns(approach=lit("study")), details], how="diagonal")
    totals = rows.group_by("approach").agg(col("distance_km", *TONNES).sum())
    theirs = published.unique("approach", keep="first").select(
        "approach", "publication", published_co2_t="co2_t"
    )
    ours = col("co2e_t").first()
    return (
        pl.DataFrame({"approach": list(terms.APPROACHES.labels)})
        .join(totals, on="approach", how="left", maintain_order="left")
        .join(theirs, on="approach", how="left", maintain_order="left")
        .with_columns(
            distance_km=pl.when(col("distance_km") > 0).then("distance_km"),
            from_study=pl.when(ours > 0).then(col("co2e_t") / ours - 1),
            from_published=pl.when(col("published_co2_t") > 0).then(
                col("co2_t") / col("published_co2_t") - 1
            ),
        )
    )
