"""What figures are broken down by: each dimension's name, and the words for its values."""

import datetime
from collections.abc import Mapping
from typing import Any

from django.utils.dateformat import format as format_date
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.views.base import page_url
from ledger.boundary import ENTITIES
from ledger.lines import CATEGORIES, DATA_QUALITY
from ledger.stores import STORES

NONE = "-"
"""In an address, the value of lines that have no site, no department, and so on."""

TITLES = {
    "scope": _("Scope"),
    "category": _("Scope 3 category"),
    "source": _("Emission source"),
    "site": _("Site"),
    "entity": _("Group or investee"),
    "department": _("Department"),
    "fuel": _("Fuel"),
    "mode": _("Freight mode"),
    "month": _("Month"),
    "data_quality": _("Data quality"),
    "basis": _("Basis"),
    "method": _("Method"),
    "asset": _("Vehicle or facility"),
}


def _words(dimension: str) -> Mapping[Any, str]:
    sources = [store.source for store in STORES.values()]
    return {
        "source": {source.name: source.title for source in sources},
        "fuel": {code: word for source in sources for code, word in source.fuels.labels.items()},
        "basis": {code: word for source in sources for code, word in source.bases.labels.items()},
        "method": {code: step.title for source in sources for code, step in source.methods.items()},
        "mode": {code: word for source in sources for code, word in source.modes.labels.items()},
        "data_quality": DATA_QUALITY.labels,
        "entity": ENTITIES.labels,
    }.get(dimension, {})


def label(dimension: str, value: Any) -> str:
    if value is None:
        return gettext("Whole year") if dimension == "month" else gettext("Not given")
    if dimension == "scope":
        return f"Scope {value}"
    if dimension == "category":
        return f"{value}. {gettext(CATEGORIES[value])}" if value in CATEGORIES else str(value)
    if dimension == "month":
        return format_date(datetime.date(2000, value, 1), "M")
    words = _words(dimension)
    return gettext(words[value]) if value in words else str(value)


def lines_url(year: int, **where: Any) -> str:
    """The page of the lines that a total is made of."""
    query = urlencode({name: NONE if value is None else value for name, value in where.items()})
    return page_url("lines", year) + (f"?{query}" if query else "")
