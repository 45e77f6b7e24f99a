from itertools import groupby
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.tables import FigureColumn
from accounts.views.base import page_url
from intake.fields import choices_of
from ledger.tables import RecordFilter, RecordTable
from logistics import models, store
from logistics.terms import MODES

_LOADS = {
    **{"mass_t": "t", "mass_kg": "kg", "mass_lb": "lb", "mass_short_ton": _("short tons")},
    **{"teu": "TEU", "containers": _("container"), "items": _("item")},
}
_DISTANCES = {"distance_km": "km", "distance_mi": "mi", "distance_nmi": "nmi"}


def _first_given(record: Any, units: dict[str, Any]) -> str:
    given = ((getattr(record, name), unit) for name, unit in units.items())
    return next(
        (f"{value.normalize():,f} {unit}" for value, unit in given if value is not None), "–"
    )


def _place_in_chain(row: Any) -> tuple:
    return row.record.leg is None, row.record.leg, row.record.pk


class LegTable(RecordTable):
    source_name = "freight"
    shipment = tables.Column(
        empty_values=(),
        linkify=lambda record: page_url("chain", record.pk),
        order_by=("shipment", "leg"),
    )
    mode = tables.Column(empty_values=())
    load = tables.Column(_("Load"), empty_values=(), orderable=False, attrs=FigureColumn.attrs)
    distance = tables.Column(
        _("Transport distance"), empty_values=(), orderable=False, attrs=FigureColumn.attrs
    )
    batch = None

    class Meta:
        model = models.Leg
        fields = sequence = [
            *("date", "shipment", "mode", "origin", "destination", "load", "distance"),
            *("category", "customer", "trace"),
        ]

    @property
    def paginated_rows(self) -> Any:
        """Newest first, but each shipment's legs in the order in which they are travelled."""
        rows = super().paginated_rows
        if self.order_by:
            return rows
        chains = groupby(rows, lambda row: row.record.shipment or row.record.pk)
        return [row for _key, legs in chains for row in sorted(legs, key=_place_in_chain)]

    def render_shipment(self, value: str) -> str:
        return value or gettext("(no name)")

    def render_mode(self, record: models.Leg, value: str) -> str:
        if record.mode:
            return value
        return gettext("As its TOC or HOC") if record.category else gettext("As its class")

    def render_load(self, record: models.Leg) -> str:
        return _first_given(record, _LOADS)

    def render_distance(self, record: models.Leg) -> str:
        given = _first_given(record, _DISTANCES)
        return (
            gettext("Automatic") if given == "–" and record.origin and record.destination else given
        )


class CategoryRecordFilter(filters.FilterSet):
    year = RecordFilter.declared_filters["year"]
    category = filters.CharFilter(label=_("TOC or HOC"), method="naming")

    def naming(self, rows: QuerySet, name: str, category: str) -> QuerySet:
        return store.naming(rows, [category])


class LegFilter(RecordFilter, CategoryRecordFilter):
    mode = filters.ChoiceFilter(label=_("Mode"), choices=choices_of(MODES))
    text = filters.CharFilter(label=_("Shipment, place, customer"), method="mentioning")

    def mentioning(self, rows: QuerySet, name: str, text: str) -> QuerySet:
        fields = ("shipment", "origin", "destination", "customer", "carrier")
        return rows.filter(Q(*((f"{field}__icontains", text) for field in fields), _connector=Q.OR))


class PlaceTable(tables.Table):
    latitude = FigureColumn()
    longitude = FigureColumn()

    class Meta:
        model = models.Place
        fields = ["place", "latitude", "longitude", "country"]


class CategoryTable(tables.Table):
    category = tables.Column(linkify=True)

    class Meta:
        model = models.Category
        fields = ["category", "mode", "valid_year", "ownership", "carrier", "description"]

    def render_valid_year(self, value: Any) -> str:
        return f"{value:.0f}"


class CategoryRecordTable(RecordTable):
    trace = None


class EnergyTable(CategoryRecordTable):
    quantity = FigureColumn()

    class Meta:
        model = models.EnergyUse
        fields = sequence = [
            *(
                "date",
                "category",
                "fuel",
                "quantity",
                "unit",
                "process",
                "applies_to",
                "round",
                "batch",
            )
        ]


class RefrigerantTable(CategoryRecordTable):
    lost_kg = FigureColumn()
    units = FigureColumn()

    class Meta:
        model = models.RefrigerantLoss
        fields = sequence = [
            "date",
            "category",
            "refrigerant",
            "lost_kg",
            "equipment",
            "units",
            "batch",
        ]


class ActivityTable(CategoryRecordTable):
    total_activity = FigureColumn()
    count = FigureColumn()
    carried_t = FigureColumn()
    distance_km = FigureColumn()

    class Meta:
        model = models.Throughput
        fields = sequence = [
            *("date", "category", "total_activity", "traffic", "count", "carried_t"),
            *("distance_km", "temperature", "batch"),
        ]
