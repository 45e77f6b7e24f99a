"""A study's results: its breakdowns, the comparison of table 8, and the sensitivity."""

from collections.abc import Callable
from functools import partial
from typing import Any

import polars as pl
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from intake.messages import N_
from intake.templatetags.figures import change
from ledger import charts
from regional import terms
from regional.method.emissions import TONNES
from regional.runs import Results
from regional.showing.tables import FIELDS, Row, Shown, show

col = pl.col

Link = Callable[..., str]
"""The address of the lines that have these values. A PDF has none, and gives ""."""
DIMENSIONS = {
    "flow": ("flow",),
    "class": ("vehicle_type", "size"),
    "fuel": ("fuel",),
    "road": ("road",),
}
COMPARED = ("approach", "co2e_t", "from_study", "co2_t", "published_co2_t", "from_published")
SENSITIVITY = ("case", "radius_km", "co2e_t", "effect")
_SHORT = {
    "study": N_("This study"),
    "fuel_sales": "Tier 1",
    "fuel_use": "Tier 2",
    "road_links": N_("Traffic × length"),
    "registered": N_("Registered vehicles"),
}
_SHORT_LABELS = 55
"""As many letters fit under a chart that is narrow enough to be read on a phone."""
_CASES = {
    "radius": N_("Radius {change}"),
    "area": N_("Radius from the area ({change})"),
    "speed": N_("All speeds {change}"),
    "weighting": "{weighting}",
}


def summed(lines: pl.DataFrame, *keys: str) -> pl.DataFrame:
    return (
        lines.group_by(keys, maintain_order=True)
        .agg(col("distance_km", *TONNES).sum())
        .with_columns(share=(col("co2e_t") / col("co2e_t").sum()).fill_nan(0))
    )


def _breakdown(lines: pl.DataFrame, keys: tuple[str, ...], link: Link) -> Shown:
    rows = summed(lines, *keys)
    rows = rows if keys == ("flow",) else rows.sort("co2e_t", descending=True, maintain_order=True)
    return show(
        rows,
        (*keys, "distance_km", *TONNES, "share"),
        total=True,
        link=lambda row: link(**{key: row[key] for key in keys}),
    )


def stacked(lines: pl.DataFrame, across: str, within: str, title: str, link: Link) -> SafeString:
    sums = {
        (a, b): tonnes
        for a, b, tonnes in summed(lines, across, within).select(across, within, "co2e_t").rows()
    }
    categories = list(dict.fromkeys(a for a, _ in sums))
    text = FIELDS[across].text
    series = [
        charts.Series(
            FIELDS[within].text(part),
            [sums.get((category, part), 0.0) for category in categories],
            [link(**{across: category, within: part}) for category in categories],
        )
        for part in dict.fromkeys(b for (_, b), tonnes in sums.items() if tonnes)
    ]
    return columns(title, [text(category) for category in categories], series)


def columns(title: str, categories: list[str], series: list[charts.Series]) -> SafeString:
    """A region's tonnes are too long for an axis, so large ones are drawn in thousands."""
    width = 440 if sum(map(len, categories)) <= _SHORT_LABELS else 560
    if sum(max(part.values) for part in series) < 750_000:
        return charts.columns(title, categories, series, width=width)
    thousands = [
        charts.Series(part.label, [value / 1000 for value in part.values], part.urls)
        for part in series
    ]
    return charts.columns(title, categories, thousands, width=width, unit="kt CO2e")


def _comparison_chart(comparison: pl.DataFrame) -> SafeString:
    made = comparison.filter(col("co2e_t").is_not_null())
    ours = made["approach"] == "study"
    series = [
        charts.Series(gettext("This study"), (made["co2e_t"] * ours).to_list()),
        charts.Series(gettext("Other approaches"), (made["co2e_t"] * ~ours).to_list()),
    ]
    names = [gettext(_SHORT[approach]) for approach in made["approach"]]
    return columns(gettext("Comparison of approaches"), names, series)


def _case(row: Row) -> str:
    weighting = gettext(terms.WEIGHTINGS.labels[row["weighting"]])
    return gettext(_CASES[row["varied"]]).format(change=change(row["change"]), weighting=weighting)


def sensitivity_cases(results: Results) -> pl.DataFrame:
    cases = results.step("sensitivity")
    return cases.with_columns(case=pl.Series([_case(row) for row in cases.iter_rows(named=True)]))


def _sensitivity_chart(results: Results, varied: str, title: str) -> SafeString:
    cases = results.step("sensitivity").filter(varied=varied).select("change", "co2e_t").rows()
    points = sorted([*cases, (0.0, results.run.co2e_t)])
    series = [
        charts.Series(label, [tonnes * (bool(by) is changed) for by, tonnes in points])
        for label, changed in ((gettext("This study"), False), (title, True))
    ]
    return columns(title, [change(by) for by, _ in points], series)


def of(results: Results, link: Link) -> dict[str, Any]:
    lines, comparison = results.step("lines"), results.step("comparison")
    total, mileage = results.run.co2e_t or 0.0, results.mileage
    has_published = comparison["published_co2_t"].is_not_null().any()
    chart = partial(stacked, link=link)
    return {
        "total": total,
        "total_url": link(),
        "mileage": mileage,
        "million_km": mileage["inside_km"] / 1e6,
        "g_per_km": total * 1e6 / mileage["inside_km"],
        "own": comparison.row(0, named=True),
        "by": {name: _breakdown(lines, keys, link) for name, keys in DIMENSIONS.items()},
        "flow_chart": chart(lines, "flow", "vehicle_type", gettext("By flow and vehicle type")),
        "road_chart": chart(
            lines.filter(col("road").is_not_null()),
            "road",
            "fuel",
            gettext("By road type and fuel"),
        ),
        "comparison": show(comparison, COMPARED if has_published else COMPARED[:4]),
        "publications": comparison["publication"]
        .drop_nulls()
        .unique(maintain_order=True)
        .to_list(),
        "comparison_chart": _comparison_chart(comparison),
        "sensitivity": show(sensitivity_cases(results), SENSITIVITY),
        "radius_chart": _sensitivity_chart(results, "radius", gettext("With another radius")),
        "speed_chart": _sensitivity_chart(results, "speed", gettext("With other speeds")),
    }
