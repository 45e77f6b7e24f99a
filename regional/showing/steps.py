"""The method's steps, as the run recorded them."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl
from django.utils.translation import gettext

from factors.curves import GASES
from intake.messages import N_, fill
from regional.method.checks import CLASS
from regional.method.emissions import TONNES
from regional.method.matching import FACTOR_CLASS
from regional.runs import Results
from regional.showing.overview import COMPARED, SENSITIVITY, sensitivity_cases
from regional.showing.tables import Shown, for_workbook, show
from regional.terms import COLD_START

col = pl.col

LARGEST_SHOWN = 20
_BALANCE = (
    (N_("Registered mileage (equation 1)"), "Σ 365 × d × N = {registered_km!n} km"),
    (N_("Outbound mileage (equation 2)"), "Σ 365 × L × V = {outbound_km!n} km"),
    (N_("Inbound mileage (equation 3)"), "Σ 365 × L × V = {inbound_km!n} km"),
    (N_("Radius"), "{radius}"),
    (N_("Outbound mileage inside the boundary"), "{outbound} = {outbound_inside_km!n} km"),
    (N_("Inbound mileage inside the boundary"), "{inbound} = {inbound_inside_km!n} km"),
    (N_("Internal mileage"), "{registered_km!n} − {outbound_km!n} = {internal_km!n} km"),
    (
        N_("All mileage inside the boundary"),
        "{internal_km!n} + {outbound_inside_km!n} + {inbound_inside_km!n} = {inside_km!n} km",
    ),
)
_INSIDE = {"paper": "{km!n} × Σ (V ÷ ΣV × min(r, L) ÷ L)", "geometric": "Σ 365 × V × min(r, L)"}
_CROSSINGS = ("flow", "origin", "destination", "traffic_class", "trips_per_day", "trip_km")
_CROSSINGS_END = ("distance_basis", "total_km", "inside_km")


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    table: Shown
    printed: bool = True


def balance(results: Results) -> list[tuple[str, str]]:
    """Equations 1 to 5 with this study's figures."""
    mileage, settings = results.mileage, results.settings
    radius = "r = {r!n} km" if settings.radius_km else "r = √({area!n} km² ÷ π) = {r!n} km"
    values: dict[str, object] = {
        **mileage,
        "radius": fill(radius, {"r": mileage["radius_km"], "area": settings.area_km2}),
        **{
            flow: fill(_INSIDE[settings.weighting], {"km": mileage[f"{flow}_km"]})
            for flow in ("outbound", "inbound")
        },
    }
    steps = [(gettext(title), fill(formula, values)) for title, formula in _BALANCE]
    if settings.registered_km:
        surveyed = {"registered_km": results.step("registered")["surveyed_km"].sum()}
        scaled = gettext("Scaled to the published total"), fill("{registered_km!n} km", mileage)
        steps[:1] = [(steps[0][0], fill(_BALANCE[0][1], surveyed)), scaled]
    return steps


def _registered_columns(results: Results) -> list[str]:
    scaled = ["surveyed_km"] if results.settings.registered_km else []
    left = [name for name in ("outbound_km", "remainder_km") if name in results.step("registered")]
    return ["vehicles", "daily_km", *scaled, "registered_km", *left]


def _crossings(results: Results) -> pl.DataFrame:
    return results.step("crossings").rename({"distance_km": "trip_km"})


def _mileage_sections(results: Results) -> Iterator[Section]:
    if results.has("registered"):
        yield Section(
            gettext("Registered mileage by class"),
            gettext(
                "Vehicles × daily mileage × 365. What a class's outbound trips leave sets its "
                "share of the internal mileage."
            ),
            show(results.step("registered"), ["class", *_registered_columns(results)], total=True),
        )
    if results.has("traffic"):
        traffic = results.step("traffic").with_columns(
            trip_km=col("total_km") / col("trips_per_day") / 365,
            inside_share=col("inside_km") / col("total_km"),
        )
        names = ("trips_per_day", "trip_km", "total_km", "inside_share", "inside_km")
        yield Section(
            gettext("Traffic across the boundary"),
            gettext("Trips within the region, and trips through it, are not in this table."),
            show(traffic, ("flow", "traffic_class", *names), total=True),
        )
    if results.has("crossings"):
        largest = _crossings(results).sort("total_km", descending=True, maintain_order=True)
        yield Section(
            gettext("The largest flows"),
            gettext("The workbook of results has all of them."),
            show(largest.head(LARGEST_SHOWN), (*_CROSSINGS, *_CROSSINGS_END)),
            printed=False,
        )


def _matching_sections(results: Results) -> Iterator[Section]:
    if results.has("matched"):
        names = ("flow", "traffic_class", "class", "factor_class", "class_share", "class_km")
        yield Section(
            gettext("Mileage by class"),
            gettext(
                "A traffic class is split among its registered classes by their numbers of "
                "vehicles. Each then takes the curves of its factor class."
            ),
            show(results.step("matched"), names, total=True),
            printed=False,
        )
    if results.is_whole:
        roads = (
            results.step("lines")
            .filter(col("flow") != COLD_START)
            .group_by("road", "speed_class", "speed_kmh", maintain_order=True)
            .agg(col("distance_km", "co2e_t").sum())
            .with_columns(road_share=col("distance_km") / col("distance_km").sum())
        )
        names = ("road", "speed_class", "speed_kmh", "road_share", "distance_km", "co2e_t")
        yield Section(
            gettext("Mileage by road type"),
            gettext("Each road type is driven at the mean speed of its speed class."),
            show(roads, names, total=True),
        )


def sections(results: Results) -> list[Section]:
    return [*_mileage_sections(results), *_matching_sections(results)]


def worksheets(results: Results) -> dict[str, pl.DataFrame]:
    """Every step in full, unrounded, by the title of its worksheet."""
    matched = ("flow", "traffic_class", *CLASS, *FACTOR_CLASS, "class_share", "class_km")
    driven = ("road", "road_share", "speed_class", "speed_kmh", "distance_km")
    factors = (f"{gas}_g_per_km" for gas in GASES)
    burned = ("distance_km", "speed_kmh", "economy_km_per_l", "volume", "volume_unit", "energy_tj")
    tables = {
        gettext("Lines of the study"): (
            results.step("lines"),
            ("line", *matched, *driven, *factors, *TONNES, "factor_rows"),
        ),
        gettext("Registered mileage by class"): (
            results.step("registered"),
            (*CLASS, *_registered_columns(results)),
        ),
        gettext("Traffic across the boundary"): (
            _crossings(results),
            (*_CROSSINGS, *_CROSSINGS_END),
        ),
        gettext("Comparison of approaches"): (results.step("comparison"), COMPARED),
        gettext("Other approaches"): (
            results.step("approaches"),
            ("approach", *CLASS, "road", *burned, *TONNES),
        ),
        gettext("Sensitivity"): (sensitivity_cases(results), SENSITIVITY),
    }
    return {title: for_workbook(*table) for title, table in tables.items()}
