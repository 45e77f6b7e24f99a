from django.db import models
from django.utils.translation import gettext_lazy as _

from combustion.sheets import COMBUSTION
from intake.fields import choice_field, number_field
from ledger.models import ActivityRecord, Input, optional_link, year_index

_column = COMBUSTION.column


class Facility(Input):
    name = models.CharField(_("Name"), max_length=200)
    fuel = choice_field(
        _column("fuel"),
        help_text=_("The fuel that it usually burns. Records may name others."),
    )

    class Meta:
        verbose_name = _("Facility")
        ordering = ["site__name", "name"]

    def __str__(self) -> str:
        return f"{self.site} · {self.name}" if self.site else self.name


class FuelLog(ActivityRecord):
    """Its site and department are empty wherever they follow the facility's."""

    facility = optional_link(Facility)
    fuel = choice_field(_column("fuel"))
    quantity = number_field(_column("quantity"))
    unit = choice_field(_column("unit"))
    basis = choice_field(_column("basis"))
    cost_krw = number_field(_column("cost_krw"))
    unit_price_krw = number_field(_column("unit_price_krw"))
    oxidation = number_field(_column("oxidation"))
    sector = choice_field(_column("sector"))

    class Meta(ActivityRecord.Meta):
        verbose_name = _("Fuel record")
        indexes = [year_index("facility")]

    def __str__(self) -> str:
        return " ".join(
            str(part) for part in (self.when, self.facility, self.get_fuel_display()) if part
        )

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        return models.Q(site__in=sites) | models.Q(site=None, facility__site__in=sites)
