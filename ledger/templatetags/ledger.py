from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from accounts.views.base import page_url
from factors.plots import Plot
from intake import importer
from intake.fields import label_of
from intake.sheets import Column, Kind
from intake.templatetags.figures import signed
from ledger import adoption, charts, dimensions, trace
from ledger.models import ReportingYear

register = template.Library()
register.simple_tag(dimensions.lines_url, name="lines_url")

_TABS = (
    *("analysis", "freight", "k-ets", "lines", "problems"),
    *("report-text", "verification", "year-settings"),
)


@register.simple_tag(takes_context=True)
def same_page_in(context: template.Context, year: ReportingYear) -> str:
    """The open tab in another year; its dashboard, from a page that only this year has."""
    route = context["request"].resolver_match
    if route.url_name in _TABS:
        return page_url(route.url_name, year.year)
    return year.get_absolute_url()


@register.filter
def named(value: Any, dimension: str) -> str:
    return dimensions.label(dimension, value)


def _change(column: Column, before: Any, after: Any) -> tuple[Any, Any, Any]:
    was, now = (trace.cell(column, {column.name: value}) for value in (before, after))
    return label_of(column), was, now


@register.inclusion_tag("ledger/import_preview.html")
def import_preview(preview: Mapping[str, Any]) -> dict[str, Any]:
    sheets = {sheet.name: sheet for sheet in importer.current().sheets()}
    tables = []
    for sample in preview.get("tables", ()):
        sheet = sheets[sample["sheet"]]
        columns = [sheet.column(name) for name in sample["columns"]]
        rows = [
            (row, [(trace.cell(column, row), column.kind is Kind.NUMBER) for column in columns])
            for row in sample["rows"]
        ]
        heads = [(label_of(column), column.kind is Kind.NUMBER) for column in columns]
        changes = [
            (
                change["row"],
                change["what"],
                [_change(sheet.column(n), *both) for n, both in change["values"].items()],
            )
            for change in sample.get("changes", ())
        ]
        tables.append(
            sample
            | {"changes": changes}
            | {"title": gettext(sheet.title), "dated": sheet.dated, "heads": heads, "rows": rows}
        )
    return {"tables": tables, "totals": preview.get("totals", ())}


@register.filter
def column_label(name: str | None) -> str:
    columns = (
        column for sheet in importer.current().sheets() for column in (*sheet.columns, *sheet.aids)
    )
    return next((gettext(column.label) for column in columns if column.name == name), name or "–")


@register.filter
def fine_change(fraction: float | None) -> str:
    """An edition often moves a total by less than a tenth of a per cent."""
    return "–" if fraction is None else f"{signed(fraction * 100, 3)}%"


@register.simple_tag
def line_chart(plot: Plot, side_by_side: int) -> SafeString:
    width = 1100 // side_by_side
    return charts.lines(plot.title, plot.lines, plot.earlier, plot.unit, plot.across, width=width)


@register.inclusion_tag("ledger/offers.html")
def edition_offers() -> dict[str, Any]:
    return {"offers": adoption.offers()}
