"""The caller's organisations, their reporting years, and a year's settings and editions."""

from functools import partial
from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import services as accounts
from accounts.api import ApiView, OrganisationApiView
from accounts.models import Permission
from api import paging
from api.bodies import body_of
from api.forms import filled, request_of, shape
from factors.models import Edition
from jobs import problems
from jobs.api import AcceptedSerializer, ProblemSerializer, accepted
from ledger import adoption, services, trials
from ledger.api import YearApiView
from ledger.forms import OpenYearForm, YearSettingsForm
from ledger.models import ReportingYear
from ledger.stores import all_options

_Settings = shape(
    "Settings",
    {o.name: serializers.ChoiceField(list(o.values.labels), required=False) for o in all_options()},
)


class MembershipSerializer(serializers.Serializer):
    slug = serializers.CharField(source="organisation.slug")
    name = serializers.CharField(source="organisation.name")
    role = serializers.CharField()
    limited = serializers.BooleanField(help_text="Whether you see only some sites.")


class OrganisationsApi(ApiView):
    @extend_schema(parameters=[paging.PageQuery], responses=paging.page_of(MembershipSerializer))
    def get(self, request: Request) -> Response:
        """Those that the token reaches."""
        own, query = accounts.open_to(self.user), paging.asked(request)
        if self.token.only_for:
            own = own.filter(organisation=self.token.only_for)
        return paging.of_rows(request, query, own, lambda each: MembershipSerializer(each).data)


class YearStateSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    status = serializers.ChoiceField(ReportingYear.Status.values)
    up_to_date = serializers.BooleanField(source="is_current")
    settings = serializers.SerializerMethodField()
    editions = serializers.DictField(child=serializers.CharField(), help_text="By family.")

    def get_settings(self, year: ReportingYear) -> dict[str, str]:
        return {each.name: year.options.get(each.name, each.default) for each in all_options()}


def _state(year: ReportingYear) -> Any:
    return YearStateSerializer(year).data


class YearsApi(OrganisationApiView):
    write_permission = Permission.EDIT_ALL

    @extend_schema(parameters=[paging.PageQuery], responses=paging.page_of(YearStateSerializer))
    def get(self, request: Request, slug: str) -> Response:
        years = ReportingYear.objects.select_related("current_run")
        return paging.of_rows(request, paging.asked(request), years, _state)

    @extend_schema(request=request_of(OpenYearForm), responses=YearStateSerializer)
    def post(self, request: Request, slug: str) -> Response:
        """Open a year, unless it exists. One also opens by itself with its first record."""
        year = services.open_year(filled(OpenYearForm, body_of(request)).cleaned_data["year"])
        if not (year.frozen or year.is_current):
            services.request_recalculation(year)
        return Response(_state(year))


class SettingsApi(YearApiView):
    write_permission = Permission.MANAGE

    @extend_schema(responses=YearStateSerializer)
    def get(self, request: Request, slug: str, year: int) -> Response:
        return Response(_state(self.year))

    @extend_schema(request=_Settings, responses=YearStateSerializer)
    def patch(self, request: Request, slug: str, year: int) -> Response:
        with transaction.atomic():
            ReportingYear.require_open([self.year.year])
            stored = self.year
            form = filled(partial(YearSettingsForm, year=stored), body_of(request))
            services.configure(stored, form.options, stored.editions)
        return Response(_state(self.year))


class DifferenceSerializer(serializers.Serializer):
    trial = serializers.IntegerField(help_text="Send this with the decision.")
    before_t = serializers.FloatField(allow_null=True)
    after_t = serializers.FloatField(allow_null=True)
    records_lost = serializers.IntegerField(help_text="Those that could no longer be calculated.")
    problems = ProblemSerializer(many=True)


class DecisionSerializer(serializers.Serializer):
    trial = serializers.IntegerField()
    adopt = serializers.BooleanField()


class AdoptionApi(YearApiView):
    permission = write_permission = Permission.MANAGE

    @property
    def edition(self) -> Edition:
        return get_object_or_404(Edition, slug=self.kwargs["edition"])

    @extend_schema(responses={200: DifferenceSerializer, 202: AcceptedSerializer})
    def get(self, request: Request, slug: str, year: int, edition: str) -> Response:
        """What the year's total would be with this edition; 202 while that is being calculated."""
        stored, tried = self.year, self.edition
        ReportingYear.require_open([stored.year])
        trial = adoption.difference(stored, tried)
        if trial.job and not trial.finished:
            return accepted(trial.job)
        total = None if trial.tonnes is None else trials.total(trial.tonnes)
        return Response(
            {
                "trial": trial.pk,
                "before_t": total.before if total else None,
                "after_t": total.after if total else None,
                "records_lost": trial.lost,
                "problems": problems.shown(trial.problems),
            }
        )

    @extend_schema(request=DecisionSerializer, responses=YearStateSerializer)
    def post(self, request: Request, slug: str, year: int, edition: str) -> Response:
        """Adopt the edition or decline it, having seen its difference."""
        stored, tried, given = self.year, self.edition, DecisionSerializer(data=body_of(request))
        given.is_valid(raise_exception=True)
        seen, adopt = given.validated_data["trial"], given.validated_data["adopt"]
        adoption.decide(stored, tried, str(seen), adopt=adopt)
        return Response(_state(self.year))
