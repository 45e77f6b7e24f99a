from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import OrganisationApiView
from intake import services
from intake.messages import Refusal
from intake.overlap import CHOICES, CORRECT
from intake.reading import Mapping, load_mappings
from jobs.api import AcceptedSerializer, accepted

_LARGEST_MAPPING = 10 * 1024**2


class MappingField(serializers.CharField):
    """JSON, as text or as a file."""

    def to_internal_value(self, data: Any) -> Any:
        try:
            return load_mappings(data.read(_LARGEST_MAPPING) if hasattr(data, "read") else data)
        except Refusal as refusal:
            raise serializers.ValidationError(str(refusal)) from refusal


class ImportSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True)
    mapping = MappingField(required=False, help_text="A saved mapping, or a list of them.")
    overlap = serializers.ChoiceField(list(CHOICES.labels.items()), default=CORRECT)


class ImportApi(OrganisationApiView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=ImportSerializer, responses={202: AcceptedSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Import a file, creating the sites, departments and years that it names."""
        sent = ImportSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        given: list[Mapping] = sent.validated_data.get("mapping") or []
        job = services.receive(
            request.FILES.getlist("file"),
            self.membership,
            preview=False,
            given=given,
            overlap=sent.validated_data["overlap"],
        )
        return accepted(job)
