"""A year's findings and their threads."""

from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Permission
from api import paging
from api.bodies import body_of
from api.forms import fields_of, filled, request_of, shape
from api.views.submissions import VerificationApiView
from ledger.stores import STORES
from verification import fieldwork, findings
from verification.forms import AnswerForm, FindingForm, FollowUpForm
from verification.models import Finding, SampleItem, Submission


class ReplySerializer(serializers.Serializer):
    user = serializers.CharField()
    at = serializers.DateTimeField()
    text = serializers.CharField()
    status = serializers.CharField(help_text="Empty unless this reply changed the finding's.")


class FindingSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    version = serializers.IntegerField(source="version.number")
    kind = serializers.ChoiceField(Finding.Kind.values)
    status = serializers.ChoiceField(Finding.Status.values)
    title = serializers.CharField()
    text = serializers.CharField()
    overstated_t = serializers.FloatField(allow_null=True)
    source = serializers.CharField()  # type: ignore[assignment]
    record = serializers.IntegerField(allow_null=True)
    raised_by = serializers.CharField()
    raised_at = serializers.DateTimeField()
    replies = ReplySerializer(many=True)


class FindingsQuery(paging.PageQuery):
    status = serializers.ChoiceField(Finding.Status.values, required=False)
    kind = serializers.ChoiceField(Finding.Kind.values, required=False)


class PlacedFindingForm(FindingForm):
    """On a version as a whole, on one of its lines, or on a line of its sample."""

    source = forms.ChoiceField(choices=[(name, name) for name in STORES], required=False)
    record = forms.IntegerField(min_value=1, max_value=2**62, required=False)
    sample_position = forms.IntegerField(min_value=1, required=False)

    def __init__(self, *args: Any, version: Submission, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.version = version
        self.item: SampleItem | None = None

    def clean(self) -> dict[str, Any]:
        values, missing = super().clean(), gettext("This version has no such line.")
        source, record = values.get("source") or "", values.get("record")
        if position := values.get("sample_position"):
            self.item = SampleItem.objects.filter(version=self.version, position=position).first()
            if self.item is None:
                self.add_error("sample_position", missing)
        elif source or record:
            line = self.version.figures.lines().filter(source=source, record=record or 0)
            if line.select("record").collect().is_empty():
                self.add_error("record", missing)
        self.instance.source, self.instance.record = source, record
        return values


class FindingView(VerificationApiView):
    permission = write_permission = Permission.AUDIT

    @property
    def finding(self) -> Finding:
        return get_object_or_404(Finding, year=self.year, number=self.kwargs["number"])


class FindingsApi(FindingView):
    @extend_schema(parameters=[FindingsQuery], responses=paging.page_of(FindingSerializer))
    def get(self, request: Request, slug: str, year: int) -> Response:
        query = paging.asked(request, FindingsQuery)
        chosen = {name: query[name] for name in ("status", "kind") if name in query}
        found = Finding.objects.filter(year=self.year, **chosen)
        found = found.select_related("version", "raised_by").prefetch_related("replies__user")
        return paging.of_rows(request, query, found, lambda each: FindingSerializer(each).data)


class RaiseFindingApi(VerificationApiView):
    @extend_schema(request=request_of(PlacedFindingForm), responses={201: FindingSerializer})
    def post(self, request: Request, **kwargs: Any) -> Response:
        engagement, version = self.own_engagement, self.submission
        form = filled(partial(PlacedFindingForm, version=version), body_of(request))
        if form.item:
            fieldwork.check(engagement, form.item, form.instance)
        else:
            findings.raise_on(engagement, version, form.instance)
        return Response(FindingSerializer(form.instance).data, status=201)


class FindingApi(FindingView):
    @extend_schema(responses=FindingSerializer)
    def get(self, request: Request, **kwargs: Any) -> Response:
        return Response(FindingSerializer(self.finding).data)


class ReplyApi(FindingView):
    @extend_schema(
        request=shape("Reply", fields_of(FollowUpForm, required=False) | fields_of(AnswerForm)),
        responses={201: FindingSerializer},
    )
    def post(self, request: Request, **kwargs: Any) -> Response:
        """Staff send `text`. The engaged verifier may also set `status` and `overstated_t`."""
        finding = self.finding
        if engagement := self.engagement:
            given = filled(partial(FollowUpForm, finding=finding), body_of(request)).cleaned_data
            tonnes = given.get("overstated_t")
            findings.follow_up(engagement, finding, given["text"], given["status"], tonnes)
        elif Permission.EDIT_ALL in self.membership.permissions:
            text = filled(AnswerForm, body_of(request)).cleaned_data["text"]
            findings.answer(finding, self.user, text)
        else:
            raise PermissionDenied(gettext("Your role in this organisation does not allow this."))
        return Response(FindingSerializer(self.finding).data, status=201)
