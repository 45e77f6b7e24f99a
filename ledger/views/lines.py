"""From a total down to its lines, and from a line down to its formula."""

from collections.abc import Callable
from typing import Any

import polars as pl
from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest
from django.utils.translation import gettext

from accounts.paging import PAGE_SIZE
from accounts.views.base import page_url
from intake import problems, workbooks
from intake.sheets import period_label, period_text
from ledger import dimensions, indexes, lines, listings, summary, trace
from ledger.results import Figures
from ledger.stores import STORES
from ledger.views.base import YearView

_EXPORTED = ("source", *(name for name in lines.SCHEMA if name not in ("period", "month", "steps")))


def _page(request: HttpRequest, count: int, rows: Callable[[int, int], pl.DataFrame]) -> Page:
    """`rows` gives those from one position up to another."""
    page: Page = Paginator(range(count), PAGE_SIZE).get_page(request.GET.get("page"))
    start = (page.number - 1) * PAGE_SIZE
    page.object_list = rows(start, min(start + PAGE_SIZE, count)).to_dicts()
    return page


class LinesPage(YearView):
    template_name = "ledger/lines.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        sort = request.GET.get("sort", "")
        sort = sort if sort.removeprefix("-") in indexes.SORTS else indexes.LARGEST_FIRST
        if (file_format := request.GET.get("export")) in workbooks.FORMATS:
            ordered = indexes.in_order(listings.Lines(self.figures_or_404(), request.GET).all, sort)
            table = ordered.with_columns(date=period_text()).select(_EXPORTED)
            written = table.cast({pl.Date: pl.String}).collect()
            return workbooks.export(written, f"lines-{self.year}", file_format)
        if self.figures is None:
            return super().get(request, *args, **kwargs)
        chosen = listings.Lines(self.figures, request.GET)
        count, tonnes = chosen.totals()
        page = _page(
            request,
            count,
            lambda *ends: chosen.listed(sort, *ends).with_columns(date=period_text()),
        )
        context = self.get_context_data(
            page=page, tonnes=tonnes, filters=self._filters(self.figures)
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
        number = min(number, 2**63 - 1)
        own = pl.col("record") == number
        figures = self.figures and listings.around(self.figures, source.name, number)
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


def _dates(found: Page) -> dict[tuple[str, int], str]:
    """By sheet and record, since one asset's problems often differ in nothing else."""
    dates: dict[tuple[str, int], str] = {}
    for log in (log for store in STORES.values() for log in store.logs):
        records = [row["record"] for row in found if row["sheet"] == log.sheet.name]
        model: Any = log.model
        rows = model.objects.filter(pk__in=records).values_list("pk", "date", "period")
        dates |= {(log.sheet.name, pk): period_label(date, period) for pk, date, period in rows}
    return dates


class ProblemsPage(YearView):
    template_name = "ledger/problems.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.figures is None:
            return super().get_context_data()
        found, count = listings.Problems(self.figures), sum(self.figures.problem_counts.values())
        page = _page(
            self.request, count, lambda start, stop: found.slice(start, stop - start).collect()
        )
        dates = _dates(page)
        for row in page:
            store = STORES[row["source"]]
            row["when"] = dates.get((row["sheet"], row["record"]))
            sheet = next(sheet for sheet in store.source.sheets if sheet.name == row["sheet"])
            row["message"] = problems.message_of(row).text(gettext)
            row["kind"] = gettext(sheet.title)
            row["edit_url"] = page_url(f"{store.routes[sheet.name]}-edit", row["record"])
            if sheet is store.source.log:
                row["line_url"] = page_url("line", self.year.year, row["source"], row["record"])
        return super().get_context_data(page=page)
