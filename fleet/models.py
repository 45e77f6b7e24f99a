from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Department, Site, TenantModel
from accounts.wording import Wording
from fleet.sheets import FLEET
from intake.fields import choice_field, number_field
from ledger.lookups import at_own_or_assets, sparse_indexes
from ledger.models import ActivityRecord, Input, optional_link, year_index

_column = FLEET.column


class VehicleDetails(models.Model):
    vehicle_type = choice_field(_column("vehicle_type"))
    size = choice_field(_column("size"))
    fuel = choice_field(_column("fuel"))
    road = choice_field(_column("road"))
    ownership = choice_field(_column("ownership"))
    displacement_cc = number_field(_column("displacement_cc"))
    length_m = number_field(_column("length_m"))
    width_m = number_field(_column("width_m"))
    height_m = number_field(_column("height_m"))
    seats = number_field(_column("seats"))
    payload_t = number_field(_column("payload_t"))
    gross_weight_t = number_field(_column("gross_weight_t"))
    economy_km_per_l = number_field(_column("economy_km_per_l"))
    economy_km_per_kwh = number_field(_column("economy_km_per_kwh"))
    charging = choice_field(_column("charging"))
    co2_g_per_km = number_field(_column("co2_g_per_km"))
    ch4_g_per_km = number_field(_column("ch4_g_per_km"))
    n2o_g_per_km = number_field(_column("n2o_g_per_km"))

    class Meta:
        abstract = True


class Vehicle(VehicleDetails, Input):
    plate = models.CharField(_("Plate"), max_length=200)

    log_wordings = {
        "applies_from": Wording(_("The new site, department or ownership applies from"))
    }

    class Meta:
        verbose_name = _("Vehicle")
        ordering = ["plate"]
        constraints = [models.UniqueConstraint("organisation", "plate", name="one_vehicle_a_plate")]

    def __str__(self) -> str:
        return self.plate

    @classmethod
    def labels(cls, rows: models.QuerySet) -> list[tuple[int, str]]:
        return list(rows.values_list("pk", "plate"))


class DrivingLog(VehicleDetails, ActivityRecord):
    """Its site, department and details are empty wherever they follow the vehicle's."""

    vehicle = optional_link(Vehicle)
    distance_km = number_field(_column("distance_km"))
    fuel_l = number_field(_column("fuel_l"))
    fuel_nm3 = number_field(_column("fuel_nm3"))
    electricity_kwh = number_field(_column("electricity_kwh"))
    cost_krw = number_field(_column("cost_krw"))
    unit_price_krw = number_field(_column("unit_price_krw"))
    speed_kmh = number_field(_column("speed_kmh"))
    estimate = choice_field(_column("estimate"), editable=False)

    class Meta(ActivityRecord.Meta):
        verbose_name = _("Driving record")
        indexes = [
            year_index("vehicle"),
            *sparse_indexes(
                "site", "distance_km", "fuel_l", "fuel_nm3", "electricity_kwh", "cost_krw"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.when} {self.vehicle or ''}".strip()

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        return at_own_or_assets(sites, "vehicle", Vehicle)


class DeferredMove(TenantModel):
    """What a moved vehicle's earlier records are to keep, should their frozen year be reopened."""

    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="+")
    year = models.PositiveSmallIntegerField()
    before = models.DateField()
    site = optional_link(Site)
    department = optional_link(Department)
    ownership = models.CharField(max_length=40, blank=True)

    class Meta:
        verbose_name = _("Earlier records of a moved vehicle")
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.vehicle} {self.year}"
