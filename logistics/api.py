from django.conf import settings
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from accounts.models import Permission
from jobs.api import AcceptedSerializer, document_response
from ledger.api import YearApiView
from logistics import documents
from logistics.reporting.selection import Selection


class FreightReportSerializer(serializers.Serializer):
    lang = serializers.ChoiceField([code for code, _ in settings.LANGUAGES], default="ko")
    customer = serializers.CharField(max_length=200, required=False)
    shipment = serializers.CharField(max_length=200, required=False)
    first_month = serializers.IntegerField(min_value=1, max_value=12, required=False)
    last_month = serializers.IntegerField(min_value=1, max_value=12, required=False)


class FreightReportApi(YearApiView):
    permission = Permission.VIEW_ALL

    @extend_schema(
        parameters=[FreightReportSerializer],
        responses={(200, "application/pdf"): OpenApiTypes.BINARY, 202: AcceptedSerializer},
    )
    def get(self, request: Request, slug: str, year: int) -> HttpResponseBase:
        """The ISO 14083 report; at service level for a customer, a shipment or some months."""
        query = FreightReportSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        chosen = dict(query.validated_data)
        language = chosen.pop("lang")
        return document_response(documents.obtain(self.year, Selection(**chosen), language))
