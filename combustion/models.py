import datetime

from django.db import models
from django.utils.translation import gettext_lazy as _

from combustion.sheets import COMBUSTION
from intake.fields import choice_field, number_field
from ledger.lookups import at_own_or_assets, sparse_indexes
from ledger.models import ActivityRecord, Input, optional_link, year_index

_column = COMBUSTION.column


def _label(site: object, name: str) -> str:
    return f"{site} · {name}" if site else name


class Facility(Input):
    name = models.CharField(_("Name"), max_length=200)
    fuel = choice_field(
        _column("fuel"),
        help_text=_("The fuel that it usually burns. Records may name others."),
    )
    tier = choice_field(_column("tier"), help_text=_("Used only under K-ETS. Tier 1 if empty."))

    class Meta:
        verbose_name = _("Facility")
        ordering = ["site__name", "name"]

    def __str__(self) -> str:
        return _label(self.site, self.name)

    @classmethod
    def labels(cls, rows: models.QuerySet) -> list[tuple[int, str]]:
        return [(pk, _label(*names)) for pk, *names in rows.values_list("pk", "site__name", "name")]


class FuelLog(ActivityRecord):
    """Its site, department and tier are empty wherever they follow the facility's."""

    facility = optional_link(Facility)
    fuel = choice_field(_column("fuel"))
    quantity = number_field(_column("quantity"))
    unit = choice_field(_column("unit"))
    basis = choice_field(_column("basis"))
    cost_krw = number_field(_column("cost_krw"))
    unit_price_krw = number_field(_column("unit_price_krw"))
    oxidation = number_field(_column("oxidation"))
    sector = choice_field(_column("sector"))
    estimate = choice_field(_column("estimate"), editable=False)
    end_date = models.DateField(_("Last day of the bill"), null=True, blank=True)
    tier = choice_field(_column("tier"))
    own_ncv_mj_per_unit = number_field(_column("own_ncv_mj_per_unit"))
    own_co2_kg_per_tj = number_field(_column("own_co2_kg_per_tj"))
    own_ch4_kg_per_tj = number_field(_column("own_ch4_kg_per_tj"))
    own_n2o_kg_per_tj = number_field(_column("own_n2o_kg_per_tj"))
    biogenic_pct = number_field(_column("biogenic_pct"))
    instrument = choice_field(_column("instrument"))
    covered_kwh = number_field(_column("covered_kwh"))
    contract_kg_co2e_per_kwh = number_field(_column("contract_kg_co2e_per_kwh"))

    last_day_field = "end_date"

    class Meta(ActivityRecord.Meta):
        verbose_name = _("Fuel record")
        indexes = [year_index("facility"), *sparse_indexes("site", "quantity", "cost_krw")]

    def __str__(self) -> str:
        return " ".join(
            str(part) for part in (self.when, self.facility, self.get_fuel_display()) if part
        )

    @classmethod
    def of_year(cls, year: int) -> models.QuerySet:
        """With the bills that run into it. None is longer than a year."""
        new_year = datetime.date(year, 1, 1)
        since = (datetime.date(year - 1, 1, 1), datetime.date(year, 12, 31))
        reaching = models.Q(date__gte=new_year) | models.Q(end_date__gte=new_year)
        return cls.objects.filter(reaching, date__range=since).order_by()

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        return at_own_or_assets(sites, "facility", Facility)
