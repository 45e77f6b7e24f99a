from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import OrganisationApiView
from intake import services
from jobs.api import AcceptedSerializer, accepted


class ImportSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True)


class ImportApi(OrganisationApiView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=ImportSerializer, responses={202: AcceptedSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Import a file, creating the sites, departments and years that it names."""
        ImportSerializer(data=request.data).is_valid(raise_exception=True)
        return accepted(
            services.receive(request.FILES.getlist("file"), self.membership, preview=False)
        )
