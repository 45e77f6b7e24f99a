"""A year's submitted versions, and what a verifier does to one."""

from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Permission
from api import paging
from api.bodies import body_of
from api.forms import filled, request_of
from api.views.years import YearStateSerializer
from intake.messages import Message
from jobs.api import AcceptedSerializer, document_response
from ledger import summary
from ledger.api import YearApiView
from reports.api import LanguageSerializer
from verification import checklist, documents, engagements, fieldwork, standing, submissions
from verification.api import CheckSerializer
from verification.forms import CorrectionForm, OpinionForm, SampleForm
from verification.models import Engagement, SampleItem, Submission


class OpinionSerializer(serializers.Serializer):
    kind = serializers.CharField()
    body = serializers.CharField()
    signatory = serializers.CharField()
    assurance = serializers.CharField()
    materiality_percent = serializers.FloatField()
    basis = serializers.CharField()
    given_at = serializers.DateTimeField()


class SubmissionSerializer(serializers.Serializer):
    version = serializers.IntegerField(source="number")
    status = serializers.CharField()
    run = serializers.CharField(source="sha256")
    signed_by = serializers.CharField()
    submitted_at = serializers.DateTimeField()
    reason = serializers.CharField()
    corrects = serializers.CharField()
    reopened_at = serializers.DateTimeField(allow_null=True)
    warnings = serializers.SerializerMethodField()
    figures = serializers.SerializerMethodField(help_text="As the year's route gives them.")
    opinion = serializers.SerializerMethodField()

    def get_warnings(self, version: Submission) -> list[str]:
        return [Message(**warning).text(gettext) for warning in version.warnings]

    def get_figures(self, version: Submission) -> dict[str, Any]:
        return summary.as_json(version.figures.summary)

    @extend_schema_field(OpinionSerializer(allow_null=True))
    def get_opinion(self, version: Submission) -> Any:
        opinion = standing.opinion_on(version.run)
        return opinion and OpinionSerializer(opinion).data


class ChecklistSerializer(serializers.Serializer):
    checklist = CheckSerializer(many=True)


class SampleItemSerializer(serializers.Serializer):
    position = serializers.IntegerField()
    source = serializers.CharField()  # type: ignore[assignment]
    record = serializers.IntegerField()
    co2e_t = serializers.FloatField()
    above_threshold = serializers.BooleanField()
    state = serializers.ChoiceField(SampleItem.State.values)


class VerificationApiView(YearApiView):
    permission = write_permission = Permission.VIEW_ALL

    @property
    def submission(self) -> Submission:
        return get_object_or_404(Submission, year=self.year, number=self.kwargs["number"])

    @property
    def engagement(self) -> Engagement | None:
        return engagements.held_by(self.membership, self.year)

    @property
    def own_engagement(self) -> Engagement:
        return engagements.required(self.engagement)

    def shown(self) -> Response:
        return Response(SubmissionSerializer(self.submission).data)


class ChecklistApi(VerificationApiView):
    @extend_schema(responses=ChecklistSerializer)
    def get(self, request: Request, slug: str, year: int) -> Response:
        """What stands between a draft and its submission."""
        checks = [] if self.year.frozen else checklist.of(self.year)
        return Response(ChecklistSerializer({"checklist": checks}).data)


class CorrectionApi(VerificationApiView):
    write_permission = Permission.MANAGE

    @extend_schema(request=request_of(CorrectionForm), responses=YearStateSerializer)
    def post(self, request: Request, slug: str, year: int) -> Response:
        """Make a submitted year a draft again. Its versions stay as they are."""
        stored, form = self.year, filled(CorrectionForm, body_of(request))
        submissions.reopen(stored, form.cleaned_data["reason"])
        return Response(YearStateSerializer(self.year).data)


class SubmissionsApi(VerificationApiView):
    @extend_schema(parameters=[paging.PageQuery], responses=paging.page_of(SubmissionSerializer))
    def get(self, request: Request, slug: str, year: int) -> Response:
        found = Submission.objects.filter(year=self.year).select_related("year", "run", "signed_by")
        query = paging.asked(request)
        return paging.of_rows(request, query, found, lambda each: SubmissionSerializer(each).data)


class SubmissionApi(VerificationApiView):
    @extend_schema(responses=SubmissionSerializer)
    def get(self, request: Request, **kwargs: Any) -> Response:
        return self.shown()


class KeptDocumentApi(VerificationApiView):
    @extend_schema(
        parameters=[LanguageSerializer],
        responses={(200, "application/pdf"): OpenApiTypes.BINARY, 202: AcceptedSerializer},
    )
    def get(self, request: Request, kind: str, **kwargs: Any) -> HttpResponseBase:
        """`submitted`; and once there is an opinion, `concluded` and `statement`."""
        version, language = self.submission, paging.asked(request, LanguageSerializer)["lang"]
        if kind not in documents.kinds_of(version):
            raise Http404
        return document_response(documents.obtain(version, kind, language))


class ReviewApi(VerificationApiView):
    @extend_schema(request=None, responses=SubmissionSerializer)
    def post(self, request: Request, **kwargs: Any) -> Response:
        """Take the version into review."""
        submissions.under_review(self.own_engagement, self.submission)
        return self.shown()


class RequestChangesApi(VerificationApiView):
    @extend_schema(request=None, responses=SubmissionSerializer)
    def post(self, request: Request, **kwargs: Any) -> Response:
        fieldwork.request_changes(self.own_engagement, self.submission)
        return self.shown()


class OpinionApi(VerificationApiView):
    @extend_schema(request=request_of(OpinionForm), responses=SubmissionSerializer)
    def post(self, request: Request, **kwargs: Any) -> Response:
        engagement, version = self.own_engagement, self.submission
        fieldwork.conclude(engagement, version, filled(OpinionForm, body_of(request)).instance)
        documents.order(version, documents.Kind.STATEMENT, documents.Kind.CONCLUDED)
        return self.shown()


class SampleApi(VerificationApiView):
    permission = Permission.AUDIT

    @extend_schema(parameters=[paging.PageQuery], responses=paging.page_of(SampleItemSerializer))
    def get(self, request: Request, **kwargs: Any) -> Response:
        items, query = SampleItem.objects.filter(version=self.submission), paging.asked(request)
        return paging.of_rows(request, query, items, lambda each: SampleItemSerializer(each).data)

    @extend_schema(request=request_of(SampleForm), responses={204: None})
    def post(self, request: Request, **kwargs: Any) -> Response:
        """Draw lines into the sample."""
        engagement, version = self.own_engagement, self.submission
        fieldwork.draw(engagement, version, **filled(SampleForm, body_of(request)).cleaned_data)
        return Response(status=204)


class AgreeApi(VerificationApiView):
    @extend_schema(request=None, responses=SampleItemSerializer)
    def post(self, request: Request, position: int, **kwargs: Any) -> Response:
        """Tick a line of the sample. To query one, raise a finding with its `sample_position`."""
        engagement = self.own_engagement
        item = get_object_or_404(SampleItem, version=self.submission, position=position)
        fieldwork.check(engagement, item)
        return Response(SampleItemSerializer(item).data)
