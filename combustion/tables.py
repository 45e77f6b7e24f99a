from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from accounts.models import Site
from accounts.tables import FigureColumn, VisibleFilter
from accounts.views.base import page_url
from combustion.models import Facility, FuelLog
from factors.fuels import SITE_FUELS
from intake.fields import choices_of
from ledger.tables import RecordFilter, RecordTable


class FacilityTable(tables.Table):
    name = tables.Column(linkify=lambda record: f"{page_url('fuel-list')}?facility={record.pk}")
    site = tables.Column(order_by="site__name")
    department = tables.Column(order_by="department__name")

    class Meta:
        model = Facility
        fields = ["name", "site", "department", "fuel", "tier"]


class FacilityFilter(filters.FilterSet):
    name = filters.CharFilter(label=_("Name"), lookup_expr="icontains")
    site = VisibleFilter(Site)


class FuelTable(RecordTable):
    source_name = "combustion"
    facility = tables.Column(empty_values=(), order_by=("facility__site__name", "facility__name"))
    quantity = FigureColumn()
    cost_krw = FigureColumn()

    class Meta:
        model = FuelLog
        fields = sequence = [
            "date",
            "facility",
            "fuel",
            "quantity",
            "unit",
            "basis",
            "cost_krw",
            "batch",
            "trace",
        ]

    def render_date(self, record: Any) -> str:
        return f"{record.date} ~ {record.end_date}" if record.end_date else record.when

    def render_facility(self, record: FuelLog) -> Any:
        return record.facility or record.site or "–"


class FuelFilter(RecordFilter):
    facility = VisibleFilter(Facility)
    fuel = filters.ChoiceFilter(label=_("Fuel"), choices=choices_of(SITE_FUELS))
