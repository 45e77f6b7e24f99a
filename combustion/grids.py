from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from combustion.models import Facility, FuelLog
from combustion.store import STORE
from factors import units
from factors.fuels import BASE_UNITS, SITE_FUELS
from ledger.grids import Grid, Row


class FuelGrid(Grid):
    store = STORE
    title = _("Fuel and energy by month")
    figures = {"metered": _("Metered"), "purchased": _("Purchased"), "cost": _("Fuel cost")}
    asset_resource = "facility"

    def assets(self) -> QuerySet[Facility]:
        return self.membership.visible(Facility).select_related("site")

    def rows(self, assets: Sequence[Facility], records: Sequence[FuelLog]) -> Iterator[Row]:
        """A row for each facility and fuel, in the unit that was last used for it."""
        used = FuelLog.objects.filter(
            facility__in=assets, date__year__in=(self.year - 1, self.year)
        )
        fuels: dict[int, dict[str, str]] = {facility.pk: {facility.fuel: ""} for facility in assets}
        for facility_id, fuel, unit in used.order_by("date").values_list(
            "facility", "fuel", "unit"
        ):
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
