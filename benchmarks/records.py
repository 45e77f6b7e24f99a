"""A large invented year of driving and stationary fuel, stored directly."""

import datetime

import polars as pl
from django.db import connection, transaction

from accounts.models import Site, current_organisation
from combustion.models import Facility, FuelLog
from fleet.models import DrivingLog, Vehicle
from intake import bulk
from ledger import services

YEAR = 2025
CLASSES = (
    ("passenger", "medium", "gasoline"),
    ("passenger", "large", "hybrid"),
    ("van", "small", "lpg"),
    ("truck", "small", "diesel"),
    ("truck", "large", "diesel"),
)
FUELS = ("diesel", "kerosene", "bunker_c", "byproduct_fuel_1")
RECORDS_AN_ASSET = 200
_AT_ONCE = 1_000_000


def _log(first: int, last: int, assets: list[int]) -> pl.DataFrame:
    """Daily records in the order that they would arrive: every asset's, day after day."""
    number = pl.int_range(first, last, eager=True)
    day = number // len(assets) * 365 // RECORDS_AN_ASSET % 365
    return pl.DataFrame(
        {
            "asset": pl.Series(assets).gather(number % len(assets)),
            "kind": number % len(assets) % 6,
            "amount": (number.hash(1) % 2000 + 200) / 10,
            "day": day,
        }
    ).with_columns(
        date=pl.lit(datetime.date(YEAR, 1, 1)) + pl.duration(days="day"),
        period=pl.lit("day"),
        organisation_id=pl.lit(current_organisation().pk),
    )


@transaction.atomic
def fill(count: int) -> None:
    """Four fifths driving, in km, litres or KRW; a fifth stationary fuel; at twenty sites."""
    own = {"organisation": current_organisation()}
    sites = [Site.objects.create(name=f"Site {number}") for number in range(20)]
    driving, burning = count * 4 // 5, count - count * 4 // 5
    vehicles = Vehicle.objects.bulk_create(
        Vehicle(
            plate=f"V{n}",
            site=sites[n // 7 % 20],
            road=("urban", "highway")[n % 2],
            ownership="owned",
            **dict(zip(("vehicle_type", "size", "fuel"), CLASSES[n % 5], strict=True)),
            **own,
        )
        for n in range(max(driving // RECORDS_AN_ASSET, 6))
    )
    facilities = Facility.objects.bulk_create(
        Facility(name=f"F{n}", site=sites[n // 7 % 20], fuel=FUELS[n % 4], **own)
        for n in range(max(burning // RECORDS_AN_ASSET, 6))
    )
    kind, amount, common = pl.col("kind"), pl.col("amount"), ("date", "period", "organisation_id")
    for first in range(0, driving, _AT_ONCE):
        log = _log(first, min(first + _AT_ONCE, driving), [vehicle.pk for vehicle in vehicles])
        figures = log.select(
            *common,
            vehicle_id="asset",
            distance_km=pl.when(kind < 4).then(amount),
            fuel_l=pl.when(kind == 4).then((amount / 5).round(2)),
            cost_krw=pl.when(kind == 5).then((amount * 300).round()),
        )
        bulk.insert_frame(DrivingLog, figures)
    for first in range(0, burning, _AT_ONCE):
        log = _log(first, min(first + _AT_ONCE, burning), [facility.pk for facility in facilities])
        figures = log.select(
            *common,
            facility_id="asset",
            fuel=pl.col("asset").replace_strict({f.pk: f.fuel for f in facilities}),
            quantity=amount,
            unit=pl.lit("L"),
            basis=pl.when(kind < 3).then(pl.lit("metered")).otherwise(pl.lit("purchased")),
        )
        bulk.insert_frame(FuelLog, figures)
    services.open_year(YEAR)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
