from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from fleet.method.records import FIGURES
from fleet.models import DrivingLog, Vehicle
from fleet.sheets import FLEET
from fleet.store import STORE
from intake.fields import label_of
from ledger.grids import Grid, Row


class DrivingGrid(Grid):
    store = STORE
    title = _("Driving by month")
    figures = {name: label_of(FLEET.column(name)) for name in FIGURES}
    asset_resource = "vehicle"

    def assets(self) -> QuerySet[Vehicle]:
        return self.membership.visible(Vehicle).select_related("site")

    def rows(self, assets: Sequence[Vehicle]) -> Iterator[Row]:
        unit = FLEET.column(self.figure).unit
        for vehicle in assets:
            yield Row(vehicle.plate, str(vehicle.site or ""), unit, {"vehicle_id": vehicle.pk})

    def value(self, record: DrivingLog, row: Row) -> Decimal | None:
        return getattr(record, self.figure)

    def put(self, record: DrivingLog, row: Row, value: Decimal | None) -> bool:
        setattr(record, self.figure, value)
        return any(getattr(record, name) is not None for name in FIGURES)
