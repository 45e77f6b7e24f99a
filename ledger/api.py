from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import OrganisationApiView
from jobs.api import AcceptedSerializer, accepted
from ledger import services, summary
from ledger.models import ReportingYear
from ledger.results import Figures


def _tonnes() -> serializers.DictField:
    return serializers.DictField(child=serializers.FloatField(), allow_null=True)


class YearSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    status = serializers.CharField()
    up_to_date = serializers.BooleanField(help_text="Whether the figures reflect all of the data.")
    run = serializers.CharField(allow_null=True, help_text="The SHA-256 of the run's manifest.")
    problem_count = serializers.IntegerField(help_text="Records that the totals leave out.")
    warning_count = serializers.IntegerField()
    totals = _tonnes()
    co2e_t_by_scope = _tonnes()
    co2e_t_by_source = _tonnes()
    co2e_t_by_site = _tonnes()
    co2e_t_by_data_quality = _tonnes()
    scope_2_co2e_t = _tonnes()
    hfcs = _tonnes()
    reported_apart = _tonnes()


class VersionSerializer(serializers.Serializer):
    version = serializers.IntegerField(
        required=False, min_value=1, max_value=9999, help_text="A submitted version's number."
    )


class YearApiView(OrganisationApiView):
    @property
    def version_asked(self) -> int | None:
        query = VersionSerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return query.validated_data.get("version")

    @property
    def year(self) -> ReportingYear:
        years = ReportingYear.objects.select_related("current_run")
        return get_object_or_404(years, year=self.kwargs["year"])


class YearApi(YearApiView):
    @extend_schema(responses=YearSerializer)
    def get(self, request: Request, slug: str, year: int) -> Response:
        """The year's status and its current run's totals, which are null until it has a run."""
        stored = self.year
        figures = Figures.of(stored, self.membership)
        counts = figures.problem_counts if figures else {}
        return Response(
            dict.fromkeys(YearSerializer().fields)
            | {
                "year": year,
                "status": stored.status,
                "up_to_date": stored.is_current,
                "run": figures.run.sha256 if figures else None,
                "problem_count": counts.get("problems", 0),
                "warning_count": counts.get("warnings", 0),
            }
            | (summary.as_json(figures.summary) if figures else {})
        )


class RecalculateApi(YearApiView):
    @extend_schema(request=None, responses={202: AcceptedSerializer})
    def post(self, request: Request, slug: str, year: int) -> Response:
        return accepted(services.request_recalculation(self.year, afresh=True))
