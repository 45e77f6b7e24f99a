"""A year's runs, and a run's lines and problems."""

import math
from collections.abc import Mapping
from typing import Any

import polars as pl
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Permission
from api import paging
from api.forms import shape
from intake import problems
from intake.messages import N_, Refusal
from intake.sheets import period_label
from ledger import lines, listings, summary, trace
from ledger.api import VersionSerializer, YearApiView
from ledger.models import Run
from ledger.results import Figures
from ledger.sources import Source
from ledger.stores import STORES

_CODES = ("steps", "factor_rows", "assumptions")
_FILTERS = (*summary.DIMENSIONS, "asset", "assumption", "factor")


def _column(name: str, dtype: pl.DataType) -> serializers.Field:
    if name in _CODES:
        return serializers.ListField(child=serializers.CharField())
    if dtype.is_numeric():
        kind = serializers.FloatField if dtype.is_float() else serializers.IntegerField
        return kind(allow_null=True)
    return (serializers.BooleanField if dtype == pl.Boolean else serializers.CharField)(
        allow_null=True
    )


LineSerializer: Any = shape(
    "Line",
    {"source": serializers.CharField()}
    | {name: _column(name, dtype) for name, dtype in lines.SCHEMA.items()},
)


class StepSerializer(serializers.Serializer):
    title = serializers.CharField()
    formula = serializers.CharField()


class ExplainedSerializer(LineSerializer):
    """A line with its method's own columns too, such as `tkm`, `wtt_t` and `ttw_t`."""

    explanation = StepSerializer(many=True)
    assumed = serializers.ListField(child=serializers.CharField())


class RunPageQuery(paging.PageQuery, VersionSerializer):
    pass


LinesQuery = type(
    "LinesQuery",
    (RunPageQuery,),
    {name: serializers.CharField(required=False, max_length=200) for name in _FILTERS},
)


class RecordProblemSerializer(serializers.Serializer):
    source = serializers.CharField()  # type: ignore[assignment]
    sheet = serializers.CharField()
    record = serializers.IntegerField()
    site = serializers.CharField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    severity = serializers.ChoiceField([problems.ERROR, problems.NO_FACTOR, problems.WARNING])
    message = serializers.CharField()


class RunSerializer(serializers.Serializer):
    sha256 = serializers.CharField()
    created_at = serializers.DateTimeField()
    version = serializers.IntegerField(allow_null=True, help_text="Null unless submitted.")
    current = serializers.SerializerMethodField()
    manifest = serializers.JSONField(help_text="Its settings, editions, methods and files.")
    figures = serializers.SerializerMethodField(help_text="As the year's route gives them.")

    def get_current(self, run: Run) -> bool:
        return run.year.current_run_id == run.pk

    def get_figures(self, run: Run) -> dict[str, Any]:
        return summary.as_json(Figures(run.year, run).summary)


def _shown(line: Mapping[str, Any]) -> dict[str, Any]:
    finite = {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in line.items()
    }
    codes = {name: (line[name] or "").split() for name in _CODES}
    return finite | codes | {"date": period_label(line["date"], line["period"])}


def explained(source: Source, line: Mapping[str, Any]) -> dict[str, Any]:
    told = trace.trace(source, line)
    return _shown(line) | {
        "source": source.name,
        "explanation": [{"title": title, "formula": formula} for title, formula in told.steps],
        "assumed": told.assumptions,
    }


class RunView(YearApiView):
    @property
    def figures(self) -> Figures:
        """The current run's or, for someone who sees all sites, a submitted version's."""
        year = self.year
        if version := self.version_asked:
            self.admit(self.kwargs["slug"], Permission.VIEW_ALL, self.request.resolver_match)
            return Figures(year, get_object_or_404(Run, year=year, version=version))
        if (figures := Figures.of(year, self.membership)) is None:
            raise Refusal(N_("{year} has not been calculated yet."), year=year.year)
        return figures


class RunsApi(YearApiView):
    permission = Permission.VIEW_ALL

    @extend_schema(parameters=[paging.PageQuery], responses=paging.page_of(RunSerializer))
    def get(self, request: Request, slug: str, year: int) -> Response:
        """The current run and the submitted ones."""
        runs = Run.objects.filter(year=self.year).select_related("year")
        return paging.of_rows(request, paging.asked(request), runs, lambda r: RunSerializer(r).data)


class LinesApi(RunView):
    @extend_schema(parameters=[LinesQuery], responses=paging.page_of(LineSerializer))
    def get(self, request: Request, slug: str, year: int) -> Response:
        """The ledger. `record` is the id of the line's log record or leg."""
        figures, query = self.figures, paging.asked(request, LinesQuery)
        chosen = listings.Lines(figures, query)
        return paging.of_frame(request, query, chosen, figures.run.sha256, _shown)


class LineApi(RunView):
    @extend_schema(parameters=[VersionSerializer], responses=ExplainedSerializer)
    def get(self, request: Request, slug: str, year: int, source: str, record: int) -> Response:
        """One line, with its intermediate values and how it was calculated."""
        record = min(record, 2**63 - 1)
        figures = listings.around(self.figures, source, record)
        if (calculated := figures.lines_of(source)) is not None:
            for line in calculated.filter(record=record).collect().to_dicts():
                return Response(explained(STORES[source].source, line))
        raise Http404


class ProblemsApi(RunView):
    @extend_schema(parameters=[RunPageQuery], responses=paging.page_of(RecordProblemSerializer))
    def get(self, request: Request, slug: str, year: int) -> Response:
        """The records that the totals leave out, and then the warnings."""

        def show(row: dict[str, Any]) -> Any:
            message = problems.message_of(row).text(gettext)
            return RecordProblemSerializer(row | {"message": message}).data

        figures, query = self.figures, paging.asked(request, RunPageQuery)
        return paging.of_frame(request, query, listings.Problems(figures), figures.run.sha256, show)
