"""A regional study's tables, results and versions."""

from typing import Any

from django.db import transaction
from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import OrganisationApiView
from accounts.models import Permission
from api import paging, rows
from api.bodies import LargeObjectParser, body_of
from api.forms import filled, request_of, shape
from api.views.editions import TablePage
from api.views.lines import RunPageQuery
from intake import problems
from intake.messages import N_, Refusal
from jobs.api import AcceptedSerializer, accepted, document_response
from ledger.api import VersionSerializer
from ledger.summary import GASES
from regional import documents, importing, runs, services
from regional.forms import FreezeForm
from regional.method.checks import check
from regional.models import Study, StudyVersion
from regional.reading import DISTANCE
from regional.runs import Results
from regional.sheets import SHEETS
from regional.terms import TRAFFIC_CLASSES
from reports.api import LanguageSerializer

KEY, MOST_ROWS = "rows", 200_000
_QUEUED = extend_schema(request=None, responses={202: AcceptedSerializer})


class StudyProblemSerializer(serializers.Serializer):
    sheet = serializers.CharField()
    record = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    severity = serializers.CharField()
    message = serializers.CharField()


class ResultsSerializer(serializers.Serializer):
    run = serializers.CharField(help_text="The SHA-256 of the run's manifest.")
    up_to_date = serializers.BooleanField()
    totals = serializers.DictField(child=serializers.FloatField(), allow_null=True)
    mileage = serializers.DictField(child=serializers.FloatField(), allow_null=True)
    steps = serializers.ListField(child=serializers.CharField())
    problem_count = serializers.IntegerField()
    problems = StudyProblemSerializer(many=True)
    suggestions = serializers.ListField(child=serializers.DictField())


class StudyVersionSerializer(serializers.Serializer):
    version = serializers.IntegerField(source="number")
    run = serializers.CharField(source="run.sha256")
    co2e_t = serializers.FloatField(source="run.co2e_t")
    reason = serializers.CharField()
    user = serializers.CharField()
    created_at = serializers.DateTimeField()


class StudyUploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    sheet = serializers.ChoiceField(
        list(SHEETS), default="", help_text="The one table to look for."
    )
    holds = serializers.ChoiceField(
        [*TRAFFIC_CLASSES.labels, DISTANCE], default="", help_text="What an unnamed matrix holds."
    )


class StudyDocumentQuery(LanguageSerializer, VersionSerializer):
    pass


class StudyApiView(OrganisationApiView):
    permission, write_permission = Permission.VIEW_ALL, Permission.EDIT_ALL

    @property
    def study(self) -> Study:
        return get_object_or_404(Study.objects.select_related("current_run"), pk=self.kwargs["pk"])

    def version_in(self, query: dict[str, Any]) -> StudyVersion | None:
        if "version" not in query:
            return None
        return get_object_or_404(StudyVersion, study=self.study, number=query["version"])

    def results(self, query: dict[str, Any]) -> Results:
        study, version = self.study, self.version_in(query)
        if (run := version.run if version else study.current_run) is None:
            raise Refusal(N_("{year} has not been calculated yet."), year=str(study))
        return Results(study, run)

    def calculating(self) -> Response:
        return accepted(services.awaited_calculation(self.study))


class ResultsApi(StudyApiView):
    @extend_schema(parameters=[VersionSerializer], responses=ResultsSerializer)
    def get(self, request: Request, slug: str, pk: int) -> Response:
        """The totals are null while a problem leaves the study without a result."""
        query = paging.asked(request, VersionSerializer)
        results = self.results(query)
        lines = results.step("lines") if results.is_whole else None
        found = results.problems.sort(~problems.STOPS, maintain_order=True)
        shown = {
            "run": results.run.sha256,
            "up_to_date": "version" in query or results.study.is_current,
            "totals": None if lines is None else lines.select(GASES).sum().row(0, named=True),
            "mileage": results.mileage if results.has("mileage") else None,
            "steps": list(results.manifest["steps"]),
            "problem_count": found.height,
            "problems": [
                row | {"message": problems.message_of(row).text(gettext)}
                for row in found.head(paging.HIGHEST_LIMIT).to_dicts()
            ],
            "suggestions": services.suggestions(results),
        }
        return Response(ResultsSerializer(shown).data)


class StepApi(StudyApiView):
    @extend_schema(parameters=[RunPageQuery], responses=TablePage)
    def get(self, request: Request, slug: str, pk: int, step: str) -> Response:
        """The rows of one of the run's `steps`, such as `lines`."""
        query = paging.asked(request, RunPageQuery)
        results = self.results(query)
        if not results.has(step) and results.is_whole:
            raise Http404
        if not results.has(step):
            raise Refusal(N_("The study has no result yet. Its problems say why."))
        return paging.of_frame(request, query, results.step(step).lazy(), results.run.sha256)


class StudyTableApi(StudyApiView):
    parser_classes = [LargeObjectParser]

    @extend_schema(parameters=[RunPageQuery], responses=TablePage)
    def get(self, request: Request, slug: str, pk: int, table: str) -> Response:
        study, query = self.study, paging.asked(request, RunPageQuery)
        if table not in SHEETS:
            raise Http404
        version = self.version_in(query)
        hashes = version.run.manifest["inputs"] if version else runs.table_hashes(study)
        stored = runs.stored_table(study, table, hashes.get(table))
        shown = stored.select(column.name for column in SHEETS[table].columns)
        return paging.of_frame(request, query, shown.lazy(), hashes.get(table, ""))

    @extend_schema(
        request=shape("StudyRows", {KEY: serializers.ListField(child=serializers.DictField())}),
        responses={202: AcceptedSerializer},
    )
    def put(self, request: Request, slug: str, pk: int, table: str) -> Response:
        """Replace all of the table's rows. They have the columns of its template."""
        study = self.study
        if (sheet := SHEETS.get(table)) is None:
            raise Http404
        items = rows.listed(body_of(request), KEY, MOST_ROWS, least=0)
        given = rows.table(sheet, sheet.columns, items, KEY)
        rows.refuse(KEY, rows.faults_of(check(sheet, given).filter(problems.STOPS)))
        with transaction.atomic():
            services.replace_tables(study, {table: given})
            return self.calculating()


class StudyImportApi(StudyApiView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=StudyUploadSerializer, responses={202: AcceptedSerializer})
    def post(self, request: Request, slug: str, pk: int) -> Response:
        study, given = self.study, StudyUploadSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        sheet, holds = given.validated_data["sheet"], given.validated_data["holds"]
        return accepted(importing.receive(study, request.FILES.getlist("file"), sheet, holds))


class StudyRecalculateApi(StudyApiView):
    @_QUEUED
    @transaction.atomic
    def post(self, request: Request, slug: str, pk: int) -> Response:
        services.mark_changed(self.study)
        return self.calculating()


class SuggestionsApi(StudyApiView):
    @_QUEUED
    @transaction.atomic
    def post(self, request: Request, slug: str, pk: int) -> Response:
        """Accept the results' `suggestions` for classes that have no national curve."""
        services.accept_suggestions(self.results({}))
        return self.calculating()


class ExampleApi(StudyApiView):
    @extend_schema(request=None, responses=shape("Example", {"id": serializers.IntegerField()}))
    def post(self, request: Request, slug: str) -> Response:
        """Add the Seoul study, unless the organisation has it."""
        return Response({"id": services.add_example().pk})


class StudyVersionsApi(StudyApiView):
    write_permission = Permission.MANAGE

    @extend_schema(parameters=[paging.PageQuery], responses=paging.page_of(StudyVersionSerializer))
    def get(self, request: Request, slug: str, pk: int) -> Response:
        found = StudyVersion.objects.filter(study=self.study).select_related("run", "user")
        query = paging.asked(request)
        return paging.of_rows(request, query, found, lambda v: StudyVersionSerializer(v).data)

    @extend_schema(request=request_of(FreezeForm), responses={201: StudyVersionSerializer})
    def post(self, request: Request, slug: str, pk: int) -> Response:
        """Freeze the study as the `run` that you have seen."""
        study, given = self.study, filled(FreezeForm, body_of(request)).cleaned_data
        version = services.freeze(study, given["run"], self.user, given["reason"])
        return Response(StudyVersionSerializer(version).data, status=201)


class StudyReopenApi(StudyApiView):
    write_permission = Permission.MANAGE

    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request, slug: str, pk: int) -> Response:
        services.reopen(self.study)
        return Response(status=204)


class StudyDocumentApi(StudyApiView):
    @extend_schema(
        parameters=[StudyDocumentQuery],
        responses={(200, "*/*"): OpenApiTypes.BINARY, 202: AcceptedSerializer},
    )
    def get(self, request: Request, slug: str, pk: int, kind: str) -> HttpResponseBase:
        """The `report` as a PDF, or the `results` or the `tables` as a workbook."""
        study, query = self.study, paging.asked(request, StudyDocumentQuery)
        if kind not in documents.ENDINGS:
            raise Http404
        version = self.version_in(query)
        if not (version or study.is_current):
            return document_response(services.awaited_calculation(study))
        return document_response(
            documents.obtain(self.results(query), version, kind, query["lang"])
        )
