from typing import Any
from urllib.parse import quote

import django_filters as filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Department, Site
from accounts.tables import FigureColumn, VisibleFilter
from accounts.views.base import page_url
from factors.fuels import ROAD_FUELS
from fleet.method import classes
from fleet.models import DrivingLog, Vehicle
from fleet.sheets import SIZES, VEHICLE_TYPES
from fleet.store import REGISTER
from intake.fields import choices_of
from ledger.tables import RecordFilter, RecordTable


class VehicleTable(tables.Table):
    plate = tables.Column(
        linkify=lambda record: f"{page_url('driving-list')}?plate={quote(record.plate)}"
    )
    site = tables.Column(order_by="site__name")
    department = tables.Column(order_by="department__name")
    size = tables.Column(empty_values=())

    class Meta:
        model = Vehicle
        fields = [
            "plate",
            "site",
            "department",
            "vehicle_type",
            "size",
            "fuel",
            "road",
            "ownership",
        ]

    def render_size(self, record: Vehicle) -> Any:
        if record.size:
            return record.get_size_display()
        derived = REGISTER.of([record]).select(classes.SIZE).item()
        return (
            gettext("%(size)s (derived)") % {"size": gettext(SIZES.labels[derived])}
            if derived
            else "–"
        )


class VehicleFilter(filters.FilterSet):
    plate = filters.CharFilter(label=_("Plate"), lookup_expr="icontains")
    site = VisibleFilter(Site)
    department = VisibleFilter(Department)
    vehicle_type = filters.ChoiceFilter(label=_("Vehicle type"), choices=choices_of(VEHICLE_TYPES))
    fuel = filters.ChoiceFilter(label=_("Fuel"), choices=choices_of(ROAD_FUELS))


class DrivingTable(RecordTable):
    source_name = "fleet"
    vehicle = tables.Column(order_by="vehicle__plate")
    site = tables.Column(empty_values=(), orderable=False)
    distance_km = FigureColumn()
    fuel_l = FigureColumn()
    fuel_nm3 = FigureColumn()
    electricity_kwh = FigureColumn()
    cost_krw = FigureColumn()

    class Meta:
        model = DrivingLog
        fields = sequence = [
            "date",
            "vehicle",
            "site",
            "distance_km",
            "fuel_l",
            "fuel_nm3",
            "electricity_kwh",
            "cost_krw",
            "batch",
            "trace",
        ]

    def render_site(self, record: DrivingLog) -> Any:
        return record.site or (record.vehicle and record.vehicle.site) or "–"


class DrivingFilter(RecordFilter):
    plate = filters.CharFilter(label=_("Plate"), method="of_plates")

    def of_plates(self, rows: QuerySet, name: str, text: str) -> QuerySet:
        return rows.filter(vehicle__in=Vehicle.objects.filter(plate__icontains=text))
