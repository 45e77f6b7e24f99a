"""From a total down to its lines, and from a line down to its formula."""

from collections.abc import Mapping
from typing import Any

import polars as pl
from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest
from django.utils.translation import gettext

from accounts.paging import PAGE_SIZE
from accounts.views.base import page_url
from intake import problems, workbooks
from intake.sheets import key_of, period_text
from ledger import dimensions, lines, summary, trace
from ledger.results import Figures
from ledger.stores import STORES
from ledger.views.base import YearView

_SORTS = ("co2e_t", "date", "asset", "site", "source", "fuel", "scope", "data_quality")
_EXPORTED = ("source", *(name for name in lines.SCHEMA if name not in ("period", "month", "steps")))


class _Rows:
    """A lazy frame as a sequence, so that a paginator collects one page of it."""

    def __init__(self, frame: pl.LazyFrame, count: int) -> None:
        self.frame, self.length = frame, count

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, part: slice) -> list[dict[str, Any]]:
        return self.frame.slice(part.start, part.stop - part.start).collect().to_dicts()


def _page(request: HttpRequest, frame: pl.LazyFrame, count: int) -> Page:
    rows: Any = _Rows(frame, count)
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


def condition_of(query: Mapping[str, Any]) -> pl.Expr:
    condition = pl.lit(True)
    for name in summary.DIMENSIONS:
        if value := query.get(name):
            column = pl.col(name).cast(pl.String)
            condition &= column.is_null() if value == dimensions.NONE else column == value
    if asset := query.get("asset"):
        condition &= key_of(pl.col("asset")).str.contains(key_of(pl.lit(asset)), literal=True)
    if assumption := query.get("assumption"):
        condition &= pl.col("assumptions").str.split(" ").list.contains(assumption)
    if factor := query.get("factor"):
        condition &= pl.col("factor_rows").str.split(" ").list.contains(factor)
    if table := query.get("table"):
        condition &= (" " + pl.col("factor_rows")).str.contains(f" {table}:", literal=True)
    if (through := str(query.get("through"))) in map(str, range(1, 13)):
        condition &= pl.col("month") <= int(through)
    if query.get("compared"):
        condition &= pl.col("fuel_based_co2e_t").is_not_null()
    return condition


class LinesPage(YearView):
    template_name = "ledger/lines.html"

    def _selected(self) -> pl.LazyFrame:
        selected = self.figures_or_404().lines().filter(condition_of(self.request.GET))
        sort = self.request.GET.get("sort", "")
        sort = sort if sort.removeprefix("-") in _SORTS else "-co2e_t"
        order = [sort.removeprefix("-"), "source", "record"]
        descending = [sort.startswith("-"), False, False]
        return selected.sort(order, descending=descending, nulls_last=True).with_columns(
            date=period_text()
        )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (file_format := request.GET.get("export")) in workbooks.FORMATS:
            table = self._selected().select(_EXPORTED).cast({pl.Date: pl.String}).collect()
            return workbooks.export(table, f"lines-{self.year}", file_format)
        if self.figures is None:
            return super().get(request, *args, **kwargs)
        selected = self._selected()
        count, tonnes = selected.select(pl.len(), pl.col("co2e_t").sum()).collect().row(0)
        context = self.get_context_data(
            page=_page(request, selected, count), tonnes=tonnes, filters=self._filters(self.figures)
        )
        return self.render_to_response(context)

    def _filters(self, figures: Figures) -> list[dict[str, Any]]:
        filters = []
        for name, title in dimensions.TITLES.items():
            if name not in summary.DIMENSIONS or (
                name == "method" and name not in self.request.GET
            ):
                continue
            values = figures.summary[name].unique().sort(nulls_last=True)
            choices = [
                (dimensions.NONE if v is None else str(v), dimensions.label(name, v))
                for v in values
            ]
            filters.append(
                {
                    "name": name,
                    "title": title,
                    "choices": choices,
                    "chosen": self.request.GET.get(name),
                }
            )
        return filters


class LinePage(YearView):
    template_name = "ledger/line.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if (store := STORES.get(kwargs["source"])) is None:
            raise Http404
        source, number = store.source, kwargs["record"]
        live = (
            self.membership.visible(store.model).filter(pk=number).select_related("batch").first()
        )
        own = pl.col("record") == min(number, 2**63 - 1)
        figures = self.figures
        calculated = figures.lines_of(source.name) if figures else None
        found = calculated.filter(own).collect().to_dicts() if calculated is not None else []
        if not (found or live):
            raise Http404
        context: dict[str, Any] = {"source": source, "live": live}
        if live:
            context["edit_url"] = page_url(f"{store.routes[source.log.name]}-edit", number)
        if figures and calculated is not None:
            noted = figures.problems().filter(own, pl.col("sheet") == source.log.name).collect()
            context["notes"] = [problems.message_of(row).text(gettext) for row in noted.to_dicts()]
        if figures and found:
            record = (
                figures.inputs(source.name, source.log.name)
                .filter(own)
                .collect()
                .row(0, named=True)
            )
            context |= {
                "trace": trace.trace(source, found[0]),
                "entered": trace.described(source.log, record),
                "factors": trace.factor_rows(found[0], figures.run.manifest, figures.factor_table),
            }
        return super().get_context_data(**kwargs | context)


class ProblemsPage(YearView):
    template_name = "ledger/problems.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.figures is None:
            return super().get_context_data()
        page = _page(
            self.request, self.figures.problems(), sum(self.figures.problem_counts.values())
        )
        for row in page:
            store = STORES[row["source"]]
            sheet = next(sheet for sheet in store.source.sheets if sheet.name == row["sheet"])
            row["message"] = problems.message_of(row).text(gettext)
            row["kind"] = gettext(sheet.title)
            row["edit_url"] = page_url(f"{store.routes[sheet.name]}-edit", row["record"])
            if sheet is store.source.log:
                row["line_url"] = page_url("line", self.year.year, row["source"], row["record"])
        return super().get_context_data(page=page)
