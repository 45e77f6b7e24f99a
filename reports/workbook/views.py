"""The workbook's page, and its route in the API."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from accounts.models import Permission
from jobs.api import AcceptedSerializer, document_response
from jobs.views import document_page
from ledger.api import VersionSerializer, YearApiView
from ledger.views.base import YearView
from reports.workbook import issuing

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class WorkbookPage(YearView):
    permission = Permission.VIEW_ALL

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        outcome = issuing.obtain(self.year, self.version_asked, get_language() or "en")
        return document_page(self, outcome, _("Calculation workbook"))


class WorkbookSerializer(VersionSerializer):
    lang = serializers.ChoiceField([code for code, _name in settings.LANGUAGES], required=False)


class WorkbookApi(YearApiView):
    permission = Permission.VIEW_ALL

    @extend_schema(
        parameters=[WorkbookSerializer],
        responses={(200, XLSX): OpenApiTypes.BINARY, 202: AcceptedSerializer},
    )
    def get(self, request: Request, slug: str, year: int) -> HttpResponseBase:
        """The current figures as live formulas. The answer is 202 while it is being made."""
        query = WorkbookSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        language = query.validated_data.get("lang") or get_language() or "en"
        return document_response(issuing.obtain(self.year, self.version_asked, language))
