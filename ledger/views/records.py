"""Pages that every source's records share: their lists' exports, and the twelve-month grid."""

from typing import Any, ClassVar

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.views.generic import TemplateView

from accounts.models import Permission
from accounts.paging import PAGE_SIZE, page_size
from accounts.views.base import OrganisationView, page_url
from accounts.views.resources import Resource
from intake import workbooks
from ledger.grids import MONTHS, Grid, Row
from ledger.models import FIRST_YEAR, LAST_YEAR, ReportingYear
from ledger.stores import Store


class RecordResource(Resource):
    store: ClassVar[Store]
    exports = workbooks.FORMATS
    list_template = "ledger/record_list.html"
    grid_route: ClassVar[str] = ""
    completeness_route: ClassVar[str] = ""

    def export(self, rows: QuerySet, file_format: str) -> FileResponse:
        sheet = self.store.log.sheet
        table = workbooks.as_written(sheet, self.store.exported(rows))
        return workbooks.export(table, gettext(sheet.title), file_format)


class GridView(OrganisationView, TemplateView):
    """A page of one source's assets against a year's months."""

    grid_class: type[Grid] | None = None

    @cached_property
    def years(self) -> list[int]:
        this_year = timezone.localdate().year
        opened = ReportingYear.objects.values_list("year", flat=True)
        return sorted({this_year, this_year - 1, *opened}, reverse=True)

    @cached_property
    def grid(self) -> Grid:
        assert self.grid_class is not None
        figure, year = self.request.GET.get("figure", ""), self.request.GET.get("year", "")
        known_year = year in map(str, range(FIRST_YEAR, LAST_YEAR + 1))
        return self.grid_class(
            self.membership,
            int(year) if known_year else timezone.localdate().year,
            figure if figure in self.grid_class.figures else next(iter(self.grid_class.figures)),
        )

    @cached_property
    def page(self) -> Any:
        size = page_size(self.request, PAGE_SIZE)
        return Paginator(self.grid.assets(), size).get_page(self.request.GET.get("page"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            grid=self.grid,
            page=self.page,
            years=sorted({*self.years, self.grid.year}, reverse=True),
            **kwargs,
        )


class GridPage(GridView):
    permission = Permission.EDIT
    template_name = "ledger/grid.html"

    @cached_property
    def rows(self) -> list[Row]:
        return self.grid.load(list(self.page))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            rows=self.rows,
            months=MONTHS,
            frozen=self.grid.year in ReportingYear.frozen_years(),
            errors=[(row, cell) for row in self.rows for cell in row.cells if cell.error],
            new_asset_url=page_url(f"{self.grid.asset_resource}-new"),
        )

    def post(self, request: HttpRequest, slug: str) -> HttpResponse:
        saved = self.grid.save(self.rows, request.POST)
        if saved is None:
            return self.render_to_response(self.get_context_data())
        messages.success(request, gettext("Cells saved: %(count)s") % {"count": saved})
        return redirect(request.get_full_path())
