from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel
from accounts.views.base import page_url
from intake.fields import QuantityField, choice_field, label_of, number_field
from intake.sheets import Column, Kind
from ledger.lookups import sparse_indexes
from ledger.models import ActivityRecord, Input, OfYear, year_index
from logistics.sheets import ACTIVITY, CATEGORIES, ENERGY, PLACES, REFRIGERANTS, SHIPMENTS


def _field(column: Column) -> Any:
    if column.kind is Kind.CHOICE:
        return choice_field(column)
    if column.kind is Kind.NUMBER:
        return number_field(column)
    return models.CharField(label_of(column), max_length=200, blank=not column.required)


class Place(Input):
    place = _field(PLACES.column("place"))
    latitude = _field(PLACES.column("latitude"))
    longitude = _field(PLACES.column("longitude"))
    country = _field(PLACES.column("country"))

    class Meta:
        verbose_name = _("Place")
        ordering = ["place"]

    def __str__(self) -> str:
        return self.place


class OwnFactor(models.Model):
    biofuel_pct = _field(ENERGY.column("biofuel_pct"))
    wtw_kg_per_unit = _field(ENERGY.column("wtw_kg_per_unit"))
    ttw_kg_per_unit = _field(ENERGY.column("ttw_kg_per_unit"))
    electricity_basis = _field(ENERGY.column("electricity_basis"))

    class Meta:
        abstract = True


_category = CATEGORIES.column


class Category(OwnFactor, Input):
    """A TOC or HOC. Records name it and do not link to it, since each year may have its own row."""

    category = _field(_category("category"))
    mode = _field(_category("mode"))
    valid_year = _field(_category("valid_year"))
    description = _field(_category("description"))
    ownership = _field(_category("ownership"))
    carrier = _field(_category("carrier"))
    region = _field(_category("region"))
    vehicle_class = _field(_category("vehicle_class"))
    hub_type = _field(_category("hub_type"))
    fuel = _field(_category("fuel"))
    temperature = _field(_category("temperature"))
    distance_type = _field(_category("distance_type"))
    activity_unit = _field(_category("activity_unit"))
    allocation = _field(_category("allocation"))
    vehicles = models.TextField(label_of(_category("vehicles")), blank=True)
    fuel_site = _field(_category("fuel_site"))
    wtw_intensity = _field(_category("wtw_intensity"))
    ttw_intensity = _field(_category("ttw_intensity"))
    intensity_unit = _field(_category("intensity_unit"))
    data_quality = _field(_category("data_quality"))
    energy_per_100km = _field(_category("energy_per_100km"))
    energy_per_tkm = _field(_category("energy_per_tkm"))
    unit = _field(_category("unit"))
    payload_t = _field(_category("payload_t"))
    capacity_t = _field(_category("capacity_t"))
    load_factor_pct = _field(_category("load_factor_pct"))
    empty_running_pct = _field(_category("empty_running_pct"))

    takes_evidence = True

    class Meta:
        verbose_name = _("TOC or HOC")
        ordering = ["category", "valid_year"]

    def __str__(self) -> str:
        return f"{self.category} ({self.valid_year:.0f})" if self.valid_year else self.category

    def get_absolute_url(self) -> str:
        return page_url("category", self.pk)


class CategoryRecord(ActivityRecord):
    category = _field(ENERGY.column("category"))

    class Meta(ActivityRecord.Meta):
        abstract = True
        indexes = [year_index("category")]

    def __str__(self) -> str:
        return f"{self.when} {self.category}"


class EnergyUse(OwnFactor, CategoryRecord):
    fuel = _field(ENERGY.column("fuel"))
    quantity = _field(ENERGY.column("quantity"))
    unit = _field(ENERGY.column("unit"))
    process = _field(ENERGY.column("process"))
    applies_to = _field(ENERGY.column("applies_to"))
    round = _field(ENERGY.column("round"))

    class Meta(CategoryRecord.Meta):
        verbose_name = _("Energy record")


class RefrigerantLoss(CategoryRecord):
    refrigerant = _field(REFRIGERANTS.column("refrigerant"))
    lost_kg = _field(REFRIGERANTS.column("lost_kg"))
    equipment = _field(REFRIGERANTS.column("equipment"))
    units = _field(REFRIGERANTS.column("units"))
    applies_to = _field(REFRIGERANTS.column("applies_to"))
    gwp = _field(REFRIGERANTS.column("gwp"))

    class Meta(CategoryRecord.Meta):
        verbose_name = _("Refrigerant loss")


class Throughput(CategoryRecord):
    total_activity = _field(ACTIVITY.column("total_activity"))
    traffic = _field(ACTIVITY.column("traffic"))
    count = _field(ACTIVITY.column("count"))
    carried_t = _field(ACTIVITY.column("carried_t"))
    distance_km = _field(ACTIVITY.column("distance_km"))
    temperature = _field(ACTIVITY.column("temperature"))
    round = _field(ACTIVITY.column("round"))

    class Meta(CategoryRecord.Meta):
        verbose_name = _("Transport or hub activity")


_leg = SHIPMENTS.column


class Leg(ActivityRecord):
    """A transport chain element. A chain is the legs that share a shipment's name."""

    shipment = _field(_leg("shipment"))
    leg = _field(_leg("leg"))
    mode = _field(_leg("mode"))
    origin = _field(_leg("origin"))
    destination = _field(_leg("destination"))
    mass_t = _field(_leg("mass_t"))
    mass_kg = _field(_leg("mass_kg"))
    mass_lb = _field(_leg("mass_lb"))
    mass_short_ton = _field(_leg("mass_short_ton"))
    teu = _field(_leg("teu"))
    containers = _field(_leg("containers"))
    container_size = _field(_leg("container_size"))
    items = _field(_leg("items"))
    distance_km = _field(_leg("distance_km"))
    distance_mi = _field(_leg("distance_mi"))
    distance_nmi = _field(_leg("distance_nmi"))
    distance_type = _field(_leg("distance_type"))
    via = _field(_leg("via"))
    region = _field(_leg("region"))
    vehicle_class = _field(_leg("vehicle_class"))
    vessel_size = _field(_leg("vessel_size"))
    fuel = _field(_leg("fuel"))
    load_type = _field(_leg("load_type"))
    temperature = _field(_leg("temperature"))
    trade_lane = _field(_leg("trade_lane"))
    hub_type = _field(_leg("hub_type"))
    tank_cleanings = _field(_leg("tank_cleanings"))
    category = _field(_leg("category"))
    round = _field(_leg("round"))
    carried_in = _field(_leg("carried_in"))
    carrier = _field(_leg("carrier"))
    customer = _field(_leg("customer"))
    ownership = _field(_leg("ownership"))

    class Meta(ActivityRecord.Meta):
        verbose_name = _("Shipment leg")
        indexes = [
            models.Index(
                fields=["organisation", "date", "category", "carrier"], name="leg_by_date"
            ),
            models.Index(fields=["organisation", "shipment", "date"], name="leg_by_shipment"),
            *sparse_indexes("site"),
        ]

    def __str__(self) -> str:
        route = " → ".join(filter(None, (self.origin, self.destination)))
        return " ".join(filter(None, (self.when, self.shipment, route)))


class ReportNotes(OfYear, Audited, TenantModel):
    """What only the organisation can say in a year's freight report."""

    year = models.PositiveSmallIntegerField(_("Year"))
    operations = models.TextField(_("How the transport and hub operations were run"), blank=True)
    omissions = models.TextField(_("What is left out, why, and with what effect"), blank=True)
    proxy_amount = QuantityField(_("Measure of business"), null=True, blank=True)
    proxy_unit = models.CharField(_("Its unit"), max_length=40, blank=True)

    year_field = "year"

    class Meta:
        verbose_name = _("Notes to the freight report")
        constraints = [models.UniqueConstraint("organisation", "year", name="one_note_a_year")]

    def __str__(self) -> str:
        return str(self.year)
