"""The baseline: the usual Django way, a loop over model instances and then `bulk_create`.

It does less than the product. It trusts its records, applies no priority between figures, and
records no steps or assumptions.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from django.db import connection, models, transaction

from benchmarks.records import YEAR
from combustion.models import FuelLog
from fleet.models import DrivingLog

CHUNK = 5000


class LoopLine(models.Model):
    record = models.BigIntegerField()
    source = models.CharField(max_length=20)
    date = models.DateField()
    site = models.BigIntegerField(null=True)
    scope = models.SmallIntegerField()
    data_quality = models.CharField(max_length=20)
    co2_t = models.FloatField()
    ch4_t = models.FloatField()
    n2o_t = models.FloatField()
    co2e_t = models.FloatField()

    class Meta:
        app_label = "benchmarks"

    def __str__(self) -> str:
        return f"{self.source} {self.record}"


def line(source: str, log: Any, site: int, primary: bool, tonnes: list[float]) -> LoopLine:
    co2, ch4, n2o = tonnes
    return LoopLine(
        record=log.pk,
        source=source,
        date=log.date,
        site=site,
        scope=1,
        data_quality="primary" if primary else "modelled",
        co2_t=co2,
        ch4_t=ch4,
        n2o_t=n2o,
        co2e_t=co2 + 28 * ch4 + 265 * n2o,
    )


def _g_per_km(curves: list[dict[str, Any]], v: float) -> float:
    curve = [curve for curve in curves if curve["from_kmh"] <= v][-1]
    a, b = curve["a"], curve["b"]
    match curve["shape"]:
        case "power":
            return a * v**b
        case "reciprocal":
            return a + b / v
        case "linear":
            return a * v + b
    return a * v * v + b * v + curve["c"]


def driving(factors: Any) -> Iterator[LoopLine]:
    curves = factors["vehicle_curves"].rows_by_key(
        ["vehicle_type", "size", "fuel", "gas"], named=True
    )
    economies = dict(factors["fuel_economies"].select("id", "economy_km_per_l").rows())
    prices = dict(factors["monthly_prices"].select("id", "price_krw_per_l").rows())
    for log in DrivingLog.of_year(YEAR).select_related("vehicle").iterator(CHUNK):
        vehicle = log.vehicle
        kind = (vehicle.vehicle_type, vehicle.size, vehicle.fuel)
        if log.distance_km is not None:
            km = float(log.distance_km)
        elif log.fuel_l is not None:
            km = float(log.fuel_l) * economies[".".join(kind)]
        else:
            price = prices[f"{vehicle.fuel.replace('hybrid', 'gasoline')}.{log.date:%Y-%m}"]
            km = float(log.cost_krw) / price * economies[".".join(kind)]
        speed = 80 if vehicle.road == "highway" else 50
        tonnes = [km * _g_per_km(curves[*kind, gas], speed) / 1e6 for gas in ("co2", "ch4", "n2o")]
        yield line("fleet", log, vehicle.site_id, log.distance_km is not None, tonnes)


def burning(factors: Any) -> Iterator[LoopLine]:
    fuels = factors["fuels"].rows_by_key("id", named=True, unique=True)
    for log in FuelLog.of_year(YEAR).select_related("facility").iterator(CHUNK):
        fuel = fuels[log.fuel]
        tj = float(log.quantity) * fuel["ncv_mj_per_unit"] / 1e6
        tonnes = [tj * fuel["carbon_t_per_tj"] * 44 / 12, tj * 3 / 1000, tj * 0.6 / 1000]
        yield line("combustion", log, log.facility.site_id, True, tonnes)


def store(*sources: Iterable[LoopLine]) -> float:
    """Save the lines, and return their total."""
    with connection.schema_editor() as editor:
        editor.create_model(LoopLine)
    total = 0.0
    with transaction.atomic():
        for lines in map(iter, sources):
            while chunk := list(islice(lines, CHUNK)):
                total += sum(each.co2e_t for each in LoopLine.objects.bulk_create(chunk))
    return total
