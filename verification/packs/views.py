"""The audit pack's page, and its route in the API."""

from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from accounts.models import Permission
from jobs.api import AcceptedSerializer, document_response
from jobs.views import document_page
from ledger.api import VersionSerializer, YearApiView
from ledger.views.base import YearView
from verification.packs import issuing


class PackPage(YearView):
    permission = Permission.AUDIT

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return document_page(self, issuing.obtain(self.year, self.version_asked), _("Audit pack"))


class PackApi(YearApiView):
    permission = Permission.AUDIT

    @extend_schema(
        parameters=[VersionSerializer],
        responses={(200, "application/zip"): OpenApiTypes.BINARY, 202: AcceptedSerializer},
    )
    def get(self, request: Request, slug: str, year: int) -> HttpResponseBase:
        """The latest submitted version's audit pack. The answer is 202 while it is being made."""
        return document_response(issuing.obtain(self.year, self.version_asked))
