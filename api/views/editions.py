"""The installation's editions of factors, and a factor admin's drafts."""

from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import ApiView
from api import paging
from api.bodies import body_of
from api.forms import fields_of, filled, request_of, shape
from factors import drafts, editions
from factors.forms import DraftForm, PublishForm, UploadForm
from factors.models import Draft, Edition
from factors.views.tables import spec_of
from intake.messages import Refusal

TablePage = shape(
    "TablePage",
    {
        "results": serializers.ListField(child=serializers.DictField()),
        "next": serializers.URLField(allow_null=True),
    },
)


class _Described(serializers.Serializer):
    title = serializers.DictField(child=serializers.CharField(), help_text="By language.")
    notes = serializers.DictField(child=serializers.CharField(), help_text="By language.")
    first_year = serializers.IntegerField(allow_null=True)
    last_year = serializers.IntegerField(allow_null=True, help_text="0: never a year's default.")
    tables = serializers.ListField(child=serializers.CharField())
    copy_of = serializers.CharField(source="parent.slug", allow_null=True)


class EditionSerializer(_Described):
    slug = serializers.CharField()
    family = serializers.CharField()
    released = serializers.CharField()
    sha256 = serializers.CharField()


class DraftFindingSerializer(serializers.Serializer):
    severity = serializers.CharField()
    table = serializers.CharField()
    row = serializers.CharField()
    column = serializers.CharField()
    message = serializers.SerializerMethodField()

    def get_message(self, finding: Any) -> str:
        return finding.message.text(gettext)


class DraftSerializer(_Described):
    id = serializers.IntegerField()
    state = serializers.CharField(
        help_text="Differs after any edit. Publishing takes it as `seen`."
    )


class CheckedDraftSerializer(DraftSerializer):
    findings = DraftFindingSerializer(many=True)


class EditionsQuery(paging.PageQuery):
    family = serializers.ChoiceField(list(editions.families()), required=False)


def _rows(request: Request, content: editions.Edition, table: str) -> Response:
    rows = content.table(spec_of(content.family, table).name).lazy()
    return paging.of_frame(request, paging.asked(request), rows, content.sha256)


class EditionsApi(ApiView):
    @extend_schema(parameters=[EditionsQuery], responses=paging.page_of(EditionSerializer))
    def get(self, request: Request) -> Response:
        query, found = (
            paging.asked(request, EditionsQuery),
            Edition.objects.select_related("parent"),
        )
        found = found.filter(family=query["family"]) if "family" in query else found
        return paging.of_rows(request, query, found, lambda each: EditionSerializer(each).data)


class EditionApi(ApiView):
    @extend_schema(responses=EditionSerializer)
    def get(self, request: Request, edition: str) -> Response:
        return Response(EditionSerializer(get_object_or_404(Edition, slug=edition)).data)


class EditionTableApi(ApiView):
    @extend_schema(parameters=[paging.PageQuery], responses=TablePage)
    def get(self, request: Request, edition: str, table: str) -> Response:
        """The factors, with their units in the columns' names and a source on each row."""
        return _rows(request, get_object_or_404(Edition, slug=edition).content, table)


class DraftView(ApiView):
    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not self.user.is_factor_admin or self.token.only_for:
            text = gettext("This needs a factor admin's token that is not for one organisation.")
            raise PermissionDenied(text)

    @property
    def draft(self) -> Draft:
        return get_object_or_404(Draft, edition=None, pk=self.kwargs["pk"])

    @staticmethod
    def shown(draft: Draft, status: int = 200) -> Response:
        findings = DraftFindingSerializer(drafts.findings(draft), many=True).data
        return Response({**DraftSerializer(draft).data, "findings": findings}, status=status)


class CopySerializer(serializers.Serializer):
    copy_of = serializers.SlugRelatedField("slug", queryset=Edition.objects.all())


class DraftsApi(DraftView):
    @extend_schema(parameters=[paging.PageQuery], responses=paging.page_of(DraftSerializer))
    def get(self, request: Request) -> Response:
        found, query = Draft.objects.filter(edition=None), paging.asked(request)
        return paging.of_rows(request, query, found, lambda each: DraftSerializer(each).data)

    @extend_schema(request=CopySerializer, responses={201: CheckedDraftSerializer})
    def post(self, request: Request) -> Response:
        given = CopySerializer(data=body_of(request))
        given.is_valid(raise_exception=True)
        return self.shown(drafts.copy(given.validated_data["copy_of"]), 201)


class DraftApi(DraftView):
    @extend_schema(responses=CheckedDraftSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return self.shown(self.draft)

    @extend_schema(request=request_of(DraftForm), responses=CheckedDraftSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        form = filled(partial(DraftForm, draft=self.draft), body_of(request))
        drafts.describe(self.draft, **form.details)
        return self.shown(self.draft)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        drafts.discard(self.draft)
        return Response(status=204)


class EditedSerializer(serializers.Serializer):
    rows_changed = serializers.IntegerField()
    notes = serializers.ListField(child=serializers.CharField())


class DraftTableApi(DraftView):
    parser_classes = [MultiPartParser]

    @extend_schema(parameters=[paging.PageQuery], responses=TablePage)
    def get(self, request: Request, pk: int, table: str) -> Response:
        return _rows(request, self.draft.content, table)

    @extend_schema(request=shape("FactorFile", fields_of(UploadForm)), responses=EditedSerializer)
    def post(self, request: Request, pk: int, table: str) -> Response:
        """Change the table's rows by those of a CSV or Excel file."""
        draft = self.draft
        spec, given = spec_of(draft.parent.family, table), filled(UploadForm, body_of(request))
        file, mode = given.cleaned_data["file"], given.cleaned_data["mode"]
        try:
            made, notes = drafts.upload(draft, spec, file, mode)
        except Refusal as refusal:
            raise serializers.ValidationError(
                {"file": [refusal.message.text(gettext)]}
            ) from refusal
        said = [note.text(gettext) for note in notes]
        return Response({"rows_changed": len(made), "notes": said})


class PublishApi(DraftView):
    @extend_schema(request=request_of(PublishForm), responses={201: EditionSerializer})
    def post(self, request: Request, pk: int) -> Response:
        draft, given = self.draft, filled(PublishForm, body_of(request)).cleaned_data
        address = request.build_absolute_uri(reverse("home"))
        edition = drafts.publish(draft, given["seen"], given["reason"], address)
        return Response(EditionSerializer(edition).data, status=201)
