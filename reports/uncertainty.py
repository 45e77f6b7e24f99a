"""The uncertainty that a run recorded, in words, with the data to improve first."""

import math
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ledger import dimensions, summary
from ledger.dimensions import lines_url
from ledger.results import Figures
from ledger.stores import STORES
from ledger.trace import row_title
from reports.comparison import ratio

SHOWN = 10
_ADVICE = {
    "metered": _("Calibrate the meters, or fit better ones."),
    "purchased": _("Meter what is used, or correct purchases for stock."),
    "cost": _("Record quantities, not only their cost."),
    "activity": _("Record measured amounts."),
    "factor": _("Use a measured or supplier's factor, where one can be had."),
    "assumption": _("Replace the assumption with your own figure."),
}


def _named(error: Mapping[str, Any], *names: str) -> str:
    return " · ".join(dimensions.label(name, error[name]) for name in names if error[name])


def _described(error: Mapping[str, Any], figures: Figures) -> dict[str, Any]:
    year = figures.year.year
    kind, key = error["kind"], error["key"].split("\t")[0]
    where = {name: error[name] for name in ("source", "fuel") if error[name]}
    if kind == "activity":
        title, detail = gettext("Activity data"), _named(error, "site", "method", "basis")
        where = {name: error[name] for name in ("site", "method", "basis")}
    elif kind == "factor":
        gas = "CO2e" if error["gas"] == "other" else error["gas"].upper()
        title = gettext("%(gas)s factor") % {"gas": gas}
        detail = _named(error, "source", "fuel")
        if ":" in key:
            words = [*detail.split(" · "), *row_title(key, figures.factor_table).split(" · ")]
            detail = " · ".join(word for word in dict.fromkeys(words) if word != gas)
        where |= {"factor": key} if ":" in key else {"method": key}
    else:
        worded = (s.source.assumptions.get(key) for s in STORES.values())
        title, where["assumption"] = gettext("Assumption"), key
        detail = f"{_named(error, 'fuel')}: {gettext(next(filter(None, worded), key))}"
    advice = _ADVICE.get(error["basis"] if kind == "activity" else kind, _ADVICE["activity"])
    return {"title": title, "detail": detail, "advice": advice, "url": lines_url(year, **where)}


def _interval(label: str, tonnes: float, half_width: float) -> dict[str, Any]:
    return {
        "label": label,
        "tonnes": tonnes,
        "half_width": half_width,
        "relative": ratio(half_width, tonnes),
        "low": max(0.0, tonnes - half_width),
        "high": tonnes + half_width,
    }


def of(figures: Figures) -> dict[str, Any] | None:
    """None when there are no emissions, or the year pins no uncertainty values."""
    found, tonnes = figures.run.uncertainty, float(figures.summary["co2e_t"].sum())
    if not found or not tonnes:
        return None
    variance = found["half_width_t"] ** 2
    by_scope = summary.by(figures.summary, "scope").select("scope", "co2e_t").iter_rows()
    return {
        "total": _interval(gettext("Total"), tonnes, found["half_width_t"]),
        "scopes": [
            _interval(f"Scope {scope}", of_scope, found["by_scope"][str(scope)])
            for scope, of_scope in by_scope
            if str(scope) in found["by_scope"]
        ],
        "ranked": [
            _described(error, figures)
            | {
                "tonnes": error["co2e_t"],
                "own": error["percent"] / 100,
                "share": error["variance"] / variance,
                "if_halved": math.sqrt(variance - error["variance"] * 0.75) / tonnes,
            }
            for error in found["largest"][:SHOWN]
        ],
    }
