"""Quoting a shipment, a stored one's chain, and the intensities of a TOC or HOC."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import OrganisationApiView
from accounts.models import Permission
from api import paging, rows
from api.bodies import body_of
from api.forms import shape
from api.rows import NoteSerializer
from api.views.lines import ExplainedSerializer, explained
from intake import problems
from intake.messages import N_
from intake.problems import Rule
from ledger.models import FIRST_YEAR, LAST_YEAR
from logistics import services
from logistics.forms.chains import LegForm
from logistics.method.profile import profile
from logistics.models import Category, Leg
from logistics.services import Calculated
from logistics.sheets import SHIPMENTS
from logistics.source import SOURCE
from logistics.store import LEGS

KEY = "legs"
_SUMMED = ("co2e_t", "wtw_t", "ttw_t", "wtt_t", "tkm")
_QUOTED = [
    replace(column, required=False) if column.name == "date" else column
    for column in SHIPMENTS.columns
    if column.name not in ("site", "department")
]
_YEAR = pl.col("date").dt.year()
_OUTSIDE = Rule(
    "date",
    ~_YEAR.is_between(FIRST_YEAR, LAST_YEAR),
    N_("The year {year} is outside {first}–{last}."),
    {"year": _YEAR, "first": pl.lit(FIRST_YEAR), "last": pl.lit(LAST_YEAR)},
)
_Totals = shape("ChainTotals", {name: serializers.FloatField() for name in _SUMMED})
_Quote = shape("Quote", {KEY: rows.row_shape("QuotedLeg", _QUOTED)(many=True, allow_empty=False)})
_EXAMPLE = OpenApiExample(
    "A truck to the port, then a ship",
    {
        KEY: [
            {"mode": "road", "origin": "Seoul", "destination": "KRPUS", "mass_t": 10},
            {"mode": "sea", "origin": "KRPUS", "destination": "NLRTM", "mass_t": 10},
        ]
    },
    request_only=True,
)


class SingleLegForm(LegForm):
    """The editor checks a chain's legs together. Here one comes alone, and names its chain."""

    class Meta(LegForm.Meta):
        fields = ["shipment", "leg", *LegForm.Meta.fields]

    def find_problems(self) -> pl.DataFrame:
        return pl.DataFrame(services.calculate([self.instance])[0].problems, problems.SCHEMA)


class ChainSerializer(serializers.Serializer):
    totals = _Totals(allow_null=True, help_text="Null unless every leg could be calculated.")
    legs = serializers.ListField(child=ExplainedSerializer(allow_null=True))
    warnings = NoteSerializer(many=True)


def _faults(legs: Sequence[Calculated], *, stopping: bool = False) -> list[rows.Fault]:
    return [
        (index, problem["column"] or "", problems.message_of(problem).text(gettext))
        for index, leg in enumerate(legs)
        for problem in leg.problems
        if not stopping or problem["severity"] != problems.WARNING
    ]


def _chain(legs: Sequence[Calculated]) -> dict[str, Any]:
    lines = [leg.line for leg in legs if leg.line]
    totals = {name: sum(line[name] or 0 for line in lines) for name in _SUMMED}
    return {
        "totals": totals if len(lines) == len(legs) else None,
        "legs": [leg.line and explained(SOURCE, leg.line) for leg in legs],
        "warnings": rows.notes(KEY, _faults(legs)),
    }


class CalculateApi(OrganisationApiView):
    write_permission = Permission.VIEW
    stores_nothing = True

    @extend_schema(request=_Quote, responses=ChainSerializer, examples=[_EXAMPLE])
    def post(self, request: Request, slug: str) -> Response:
        """A shipment's emissions, as if it were added to its year. Nothing is stored."""
        items = rows.listed(body_of(request), KEY, services.LONGEST_CHAIN)
        today = timezone.localdate().isoformat()
        dated = [item | {"date": str(item.get("date") or "").strip() or today} for item in items]
        table = rows.table(SHIPMENTS, _QUOTED, dated, KEY)
        rows.refuse(KEY, rows.faults_of(problems.find(table, SHIPMENTS.name, [_OUTSIDE])))
        legs = services.calculate([Leg(**LEGS.values(row)) for row in table.to_dicts()])
        rows.refuse(KEY, _faults(legs, stopping=True))
        quote = _chain(legs)
        quote["legs"] = [leg and leg | {"record": None} for leg in quote["legs"]]
        return Response(quote)


class ChainApi(OrganisationApiView):
    @extend_schema(responses=ChainSerializer)
    def get(self, request: Request, slug: str, pk: int) -> Response:
        """The whole shipment that this leg belongs to, calculated as its records stand now."""
        visible = self.membership.visible(Leg)
        legs = services.chain_of(get_object_or_404(visible, pk=pk), visible)
        return Response(_chain(services.calculate(legs)))


class IntensityQuery(serializers.Serializer):
    year = serializers.IntegerField(min_value=FIRST_YEAR, max_value=LAST_YEAR)


class IntensitySerializer(serializers.Serializer):
    temperature = serializers.CharField(source="condition", allow_null=True)
    carried_in = serializers.CharField(allow_null=True)
    per = serializers.CharField(source="unit_label")
    wtw_g_per_unit = serializers.FloatField()
    ttw_g_per_unit = serializers.FloatField(allow_null=True)
    default_wtw_g_per_unit = serializers.FloatField(source="default_g", allow_null=True)
    data_quality = serializers.CharField()
    distance_type = serializers.CharField(allow_null=True)


class ProfileSerializer(serializers.Serializer):
    intensities = IntensitySerializer(many=True)
    warnings = NoteSerializer(many=True)


class IntensityApi(OrganisationApiView):
    permission = Permission.VIEW_ALL

    @extend_schema(parameters=[IntensityQuery], responses=ProfileSerializer)
    def get(self, request: Request, slug: str, pk: int) -> Response:
        """The category's emission intensities in a year."""
        category = get_object_or_404(Category, pk=pk)
        year = paging.asked(request, IntensityQuery)["year"]
        if category.valid_year not in (None, year):
            text = gettext("This row is only for {year}.").format(year=int(category.valid_year))
            raise serializers.ValidationError({"year": [text]})
        shown = profile(services.working(category, year), category.category)
        texts = (problems.message_of(problem).text(gettext) for problem in shown.problems)
        found = {"intensities": shown.intensities, "warnings": [{"message": t} for t in texts]}
        return Response(ProfileSerializer(found).data)
