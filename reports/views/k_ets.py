"""The K-ETS statement's summary as a page, a workbook and an API route."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import translation
from django.utils.translation import gettext
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from accounts.models import Permission
from accounts.paging import PAGE_SIZE
from jobs import problems
from jobs.api import AcceptedSerializer, document_response
from jobs.models import Job
from jobs.views import progress_of
from ledger.api import YearApiView
from ledger.views.base import YearView
from reports import k_ets
from reports.api import LanguageSerializer

PAGE_ROWS = 300


class StatementPage(YearView):
    permission = Permission.VIEW_ALL
    template_name = "reports/k_ets.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        figures = k_ets.obtain(self.year)
        if isinstance(figures, Job):
            if figures.state == Job.State.FAILED:
                state: dict[str, Any] = {"refusals": problems.shown(figures.problems)}
            else:
                state = {"waiting": progress_of(figures)}
            return self.render_to_response(self.get_context_data(**state))
        if "download" in request.GET:
            return k_ets.workbook(self.year, figures)
        page = Paginator(figures["activities"], PAGE_SIZE).get_page(request.GET.get("page"))
        context = self.get_context_data(
            statement=figures,
            tables=k_ets.tables(figures, page),
            page=page,
            cautions=k_ets.cautions(figures),
            not_official=gettext(k_ets.NOT_OFFICIAL),
            most=PAGE_ROWS,
        )
        return self.render_to_response(context)


class StatementApi(YearApiView):
    permission = Permission.VIEW_ALL

    @extend_schema(
        parameters=[LanguageSerializer],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY, 202: AcceptedSerializer},
    )
    def get(self, request: Request, slug: str, year: int) -> HttpResponseBase:
        """The K-ETS statement's summary workbook. The answer is 202 while it is being made."""
        query = LanguageSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        figures = k_ets.obtain(self.year)
        if isinstance(figures, Job):
            return document_response(figures)
        with translation.override(query.validated_data["lang"]):
            return k_ets.workbook(self.year, figures)
