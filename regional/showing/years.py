"""A region's studies side by side."""

from typing import Any

import polars as pl
from django.utils.translation import gettext

from accounts.forms.base import same_name
from ledger import charts
from regional import terms
from regional.models import Study
from regional.runs import Results
from regional.showing import overview
from regional.showing.tables import FIELDS, show

col = pl.col


def of_region(results: Results) -> list[Results]:
    """This run, and the current results of the region's other years, oldest first."""
    others = Study.objects.exclude(pk=results.study.pk).select_related("current_run")
    found = [
        Results(study, study.current_run)
        for study in others
        if same_name(study.region, results.study.region)
        and study.current_run
        and study.current_run.co2e_t is not None
    ]
    return sorted([results, *found], key=lambda each: each.manifest["year"])


def _caveats(years: list[Results]) -> list[str]:
    """A change between years that comes from the method, and not from the traffic."""
    traits: dict[str, set[Any]] = {
        gettext("Radius (km)"): {each.settings.radius for each in years},
        gettext("Mileage inside the boundary"): {each.settings.weighting for each in years},
        gettext("Detour factor"): {each.settings.detour for each in years},
        gettext("Global warming potentials"): {each.settings.gwp for each in years},
        gettext("Factor editions"): {each.manifest["editions"]["road"]["slug"] for each in years},
        gettext("Cold starts"): {terms.COLD_START in each.step("lines")["flow"] for each in years},
    }
    return [name for name, values in traits.items() if len(values) > 1]


def _status(results: Results) -> str:
    if results.run.revision != results.study.revision and results.run == results.study.current_run:
        return gettext("Behind its data")
    is_draft = results.run == results.study.current_run and not results.study.frozen
    return gettext("Draft") if is_draft else gettext("Frozen")


def compared(results: Results, *, linked: bool = True) -> dict[str, Any] | None:
    years = of_region(results)
    if len(years) < 2:
        return None
    urls = {each.manifest["year"]: each.study.get_absolute_url() for each in years if linked}
    table = pl.DataFrame(
        {
            "year": each.manifest["year"],
            "status": _status(each),
            "vehicles": each.step("registered")["vehicles"].sum(),
            "inside_km": each.mileage["inside_km"],
            "co2e_t": each.run.co2e_t,
        }
        for each in years
    ).with_columns(
        co2e_g_per_km=col("co2e_t") * 1e6 / col("inside_km"),
        effect=pl.when(col("co2e_t").shift() > 0).then(col("co2e_t") / col("co2e_t").shift() - 1),
    )
    flows = [overview.summed(each.step("lines"), "flow") for each in years]
    series = [
        charts.Series(
            FIELDS["flow"].text(flow), [float(of.filter(flow=flow)["co2e_t"].sum()) for of in flows]
        )
        for flow in terms.FLOWS.labels
    ]
    names = ("year", "status", "vehicles", "inside_km", "co2e_g_per_km", "co2e_t", "effect")
    return {
        "table": show(table, names, link=lambda row: urls.get(row["year"], "")),
        "chart": overview.columns(
            gettext("Emissions by year"),
            [str(year) for year in table["year"]],
            [part for part in series if any(part.values)],
        ),
        "caveats": _caveats(years),
    }
