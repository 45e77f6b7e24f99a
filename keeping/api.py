from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import OrganisationApiView
from accounts.models import Permission
from jobs.api import AcceptedSerializer, accepted, document_response
from keeping import services


class ExportApi(OrganisationApiView):
    write_permission = Permission.MANAGE

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Start an export of all of the organisation's data, in place of the last one."""
        return accepted(services.start())


class ExportFileApi(OrganisationApiView):
    permission = Permission.MANAGE

    @extend_schema(
        responses={(200, "application/zip"): OpenApiTypes.BINARY, 202: AcceptedSerializer}
    )
    def get(self, request: Request, slug: str) -> HttpResponseBase:
        """The latest export. The answer is 202 while it is being made."""
        return document_response(services.obtain())
