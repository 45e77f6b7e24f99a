import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal

import polars as pl
from django.db.models import Max, Min, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from combustion.models import Facility, FuelLog
from combustion.store import STORE
from factors import units
from factors.fuels import BASE_UNITS, SITE_FUELS
from ledger.grids import Grid, Row
from ledger.lookups import of_assets


class FuelGrid(Grid):
    store = STORE
    title = _("Fuel and energy by month")
    figures = {"metered": _("Metered"), "purchased": _("Purchased"), "cost": _("Fuel cost")}
    asset_resource = "facility"
    is_activity = pl.col("quantity").is_not_null() | pl.col("covered_kwh").is_null()

    def assets(self) -> QuerySet[Facility]:
        return self.membership.visible(Facility).select_related("site")

    def rows(self, assets: Sequence[Facility]) -> Iterator[Row]:
        """A row for each facility and fuel, in the unit that was last used for it."""
        span = (datetime.date(self.year - 1, 1, 1), datetime.date(self.year, 12, 31))
        records = of_assets(FuelLog.objects.filter(date__range=span), "facility", assets)
        used = records.values_list("facility", "fuel", "unit").annotate(Min("date"), Max("date"))
        fuels: dict[int, dict[str, str]] = {facility.pk: {facility.fuel: ""} for facility in assets}
        for facility_id, fuel, *_rest in sorted(used, key=lambda use: use[3]):
            fuels[facility_id].setdefault(fuel, "")
        for facility_id, fuel, unit, *_rest in sorted(used, key=lambda use: use[4]):
            fuels[facility_id][fuel] = unit or fuels[facility_id].get(fuel, "")
        for facility in assets:
            for fuel, unit in fuels[facility.pk].items():
                unit = "KRW" if self.figure == "cost" else unit or BASE_UNITS[fuel]
                identity = {"facility_id": facility.pk, "fuel": fuel}
                yield Row(str(facility), gettext(SITE_FUELS.labels[fuel]), unit, identity)

    def value(self, record: FuelLog, row: Row) -> Decimal | None:
        if self.figure == "cost":
            return record.cost_krw
        if record.quantity is None or (record.basis or "purchased") != self.figure:
            return None
        return units.converted(record.quantity, record.unit or row.unit, row.unit)

    def foreign(self, record: FuelLog, row: Row) -> bool:
        of_kind = record.quantity is not None and (record.basis or "purchased") == self.figure
        return of_kind and self.value(record, row) is None

    def put(self, record: FuelLog, row: Row, value: Decimal | None) -> bool:
        if self.figure == "cost":
            record.cost_krw = value
        elif value is None:
            record.quantity, record.unit, record.basis = None, "", ""
        else:
            record.quantity, record.unit, record.basis = value, row.unit, self.figure
        return record.quantity is not None or record.cost_krw is not None
