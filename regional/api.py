import math
from dataclasses import asdict
from typing import Any

import polars as pl
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import OrganisationApiView
from accounts.models import Permission
from intake.messages import Refusal
from ledger.sheets import LARGEST
from regional.method import mileage
from regional.method.settings import radius_of
from regional.terms import INBOUND, OUTBOUND, WEIGHTINGS

_FLOWS = {"flow": pl.String, "trips_per_day": pl.Float64, "distance_km": pl.Float64}
_SMALLEST = 0.001


class _Figure(serializers.FloatField):
    def __init__(self, min_value: float = 0, **kwargs: Any) -> None:
        super().__init__(min_value=min_value, max_value=LARGEST, **kwargs)

    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if isinstance(data, bool) or math.isnan(value):
            self.fail("invalid")
        return value


class FlowSerializer(serializers.Serializer):
    trips_per_day = _Figure()
    distance_km = _Figure(_SMALLEST)


class MileageInputSerializer(serializers.Serializer):
    area_km2 = _Figure(_SMALLEST, required=False, allow_null=True)
    radius_km = _Figure(
        _SMALLEST, required=False, allow_null=True, help_text="Overrides the area's radius."
    )
    registered_km = _Figure(help_text="What the region's registered vehicles drive in a year.")
    weighting = serializers.ChoiceField(list(WEIGHTINGS.labels), default="paper")
    outbound = FlowSerializer(many=True, required=False)
    inbound = FlowSerializer(many=True, required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs.get("radius_km") and not attrs.get("area_km2"):
            raise serializers.ValidationError(gettext("Give area_km2 or radius_km."))
        return attrs


class MileageSerializer(serializers.Serializer):
    radius_km = serializers.FloatField()
    registered_km = serializers.FloatField()
    outbound_km = serializers.FloatField()
    inbound_km = serializers.FloatField()
    outbound_inside_km = serializers.FloatField()
    inbound_inside_km = serializers.FloatField()
    internal_km = serializers.FloatField()


class MileageApi(OrganisationApiView):
    write_permission = Permission.VIEW
    stores_nothing = True

    @extend_schema(request=MileageInputSerializer, responses=MileageSerializer)
    def post(self, request: Request, slug: str) -> Response:
        """Bae and Kim's equations 2 to 5, in kilometres a year. Nothing is stored."""
        given = MileageInputSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        values = given.validated_data
        radius_km = values.get("radius_km") or radius_of(values["area_km2"])
        rows = [{"flow": way, **row} for way in (OUTBOUND, INBOUND) for row in values.get(way, ())]
        flows = mileage.with_mileage(pl.DataFrame(rows, _FLOWS), radius_km, values["weighting"])
        try:
            return Response(asdict(mileage.balance(flows, values["registered_km"], radius_km)))
        except Refusal as refusal:
            raise serializers.ValidationError(
                {"detail": refusal.message.text(gettext)}
            ) from refusal
