from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Permission
from intake.messages import Refusal
from ledger import services as ledger
from ledger.api import YearApiView
from verification import checklist, documents, submissions


class SignOffSerializer(serializers.Serializer):
    reason = serializers.CharField(
        default="", allow_blank=True, help_text="Answers the checklist's warnings."
    )
    run = serializers.CharField(default="", help_text="Refuse unless this is the current run.")


class SubmittedSerializer(serializers.Serializer):
    year = serializers.IntegerField(source="year.year")
    version = serializers.IntegerField(source="number")
    status = serializers.CharField()
    run = serializers.CharField(source="sha256", help_text="The version's hash.")


class CheckSerializer(serializers.Serializer):
    outcome = serializers.ChoiceField(
        [checklist.BLOCKS, checklist.WARNS, checklist.NOTE, checklist.PASSED]
    )
    text = serializers.CharField()


class RefusedSerializer(serializers.Serializer):
    detail = serializers.CharField()
    checklist = CheckSerializer(many=True)


class SubmitApi(YearApiView):
    write_permission = Permission.MANAGE

    @extend_schema(
        request=SignOffSerializer, responses={200: SubmittedSerializer, 409: RefusedSerializer}
    )
    def post(self, request: Request, slug: str, year: int) -> Response:
        """Sign the year off, and freeze it as a new version."""
        given = SignOffSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        values = given.validated_data
        try:
            version = submissions.submit(self.year, self.user, values["reason"], values["run"])
        except Refusal as refusal:
            stored = self.year
            if not stored.is_current:
                ledger.awaited_recalculation(stored)
            checks = [] if stored.frozen else checklist.of(stored)
            refused = {"detail": refusal.message.text(gettext), "checklist": checks}
            return Response(RefusedSerializer(refused).data, status=409)
        documents.order(version, documents.Kind.SUBMITTED)
        return Response(SubmittedSerializer(version).data)
