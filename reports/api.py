from django.conf import settings
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from accounts.models import Permission
from jobs.api import AcceptedSerializer, document_response
from ledger.api import YearApiView
from reports import disclosure


class LanguageSerializer(serializers.Serializer):
    lang = serializers.ChoiceField([code for code, _ in settings.LANGUAGES], default="ko")


class DisclosureApi(YearApiView):
    permission = Permission.VIEW_ALL

    @extend_schema(
        parameters=[LanguageSerializer],
        responses={(200, "application/pdf"): OpenApiTypes.BINARY, 202: AcceptedSerializer},
    )
    def get(self, request: Request, slug: str, year: int) -> HttpResponseBase:
        """The disclosure. The answer is 202 while it, or the year's figures, are being made."""
        query = LanguageSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        return document_response(disclosure.obtain(self.year, query.validated_data["lang"]))
