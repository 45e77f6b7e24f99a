"""A million freight legs, recalculated by a real worker, against a loop over model instances.

python -m benchmarks.freight [LEGS]

The loop does less than the product: it trusts its records, and writes no steps or assumptions. It
takes each distinct distance and default from the product once, as the product does.

Then every leg is put in a category with measured energy, and the year is recalculated again.
"""

import datetime
import math
import sys
from collections.abc import Iterator
from functools import cache
from itertools import permutations

import polars as pl

from benchmarks import harness, looping, workers
from benchmarks.records import YEAR

# isort: split
from django.db import connection, transaction
from django.db.models import F
from django_scopes import scope

from accounts.models import Site, current_organisation
from intake import bulk
from ledger import runs, services, summary
from ledger.models import ReportingYear
from ledger.results import Figures
from logistics import places
from logistics.method import defaults
from logistics.method.intensity import Case, Catalogue
from logistics.models import Category, EnergyUse, Leg

TOWNS = ("서울", "부산", "대구", "대전", "울산", "평택", "청주", "여수", "포항", "구미")
PORTS = ("KRPUS", "CNSHA", "SGSIN", "NLRTM", "DEHAM", "USLAX", "USNYC", "BRSSZ")
AIRPORTS = ("ICN", "NRT", "FRA", "LAX", "SGN")
TRUCKS = ("1톤", "5톤", "25톤 카고", "artic_40t")
ROUTE = ("mode", "origin", "destination")


def _kinds() -> pl.DataFrame:
    rows = [("road", *ends, truck) for ends in permutations(TOWNS, 2) for truck in TRUCKS]
    for mode, stops in (("rail", TOWNS), ("sea", PORTS), ("air", AIRPORTS)):
        rows += [(mode, *ends, None) for ends in permutations(stops, 2)]
    rows += [("hub", town, None, None) for town in TOWNS] * 10
    return pl.DataFrame(rows, dict.fromkeys((*ROUTE, "vehicle_class"), pl.String), orient="row")


@transaction.atomic
def fill(count: int) -> None:
    """Places and weights only, so that every distance is measured."""
    sites = pl.Series(
        [Site.objects.get_or_create(name=f"Site {number}")[0].pk for number in range(20)]
    )
    number, kinds = pl.int_range(count, eager=True), _kinds()
    legs = kinds[number.hash(1) % kinds.height].with_columns(
        shipment=pl.format("S{}", number // 3),
        date=pl.lit(datetime.date(YEAR, 1, 1)) + pl.duration(days=number * 365 // count),
        period=pl.lit("day"),
        mass_t=(number.hash(2) % 240 + 1) / 10,
        temperature=pl.when(number % 10 == 0).then(pl.lit("controlled")),
        customer=pl.format("Customer {}", number // 3 % 200),
        site_id=sites.gather(number % 20),
        organisation_id=pl.lit(current_organisation().pk),
    )
    bulk.insert_frame(Leg, legs)
    services.open_year(YEAR)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")


@transaction.atomic
def name_categories() -> None:
    for mode in _kinds()["mode"].unique():
        Category.objects.create(category=mode, mode=mode)
        EnergyUse.objects.create(
            category=mode,
            date=datetime.date(YEAR, 1, 1),
            period="year",
            fuel="diesel",
            quantity=1_000_000,
            unit="L",
        )
    Leg.objects.update(category=F("mode"))


def looped() -> Iterator[looping.LoopLine]:
    catalogue = Catalogue(runs.context_of(ReportingYear.objects.get(year=YEAR)).factors, YEAR)
    measured = places.measure_legs(_kinds().filter(pl.col("mode") != "hub"))
    routes = measured.rows_by_key(ROUTE, named=True, unique=True)
    default = cache(lambda **case: defaults.pick(catalogue, Case(**case)))
    for leg in Leg.of_year(YEAR).iterator(looping.CHUNK):
        route = routes.get((leg.mode, leg.origin, leg.destination), {})
        km = route.get("distance_km", 1.0)
        intensity = default(
            mode=leg.mode,
            region=route.get("origin_region", "asia"),
            vehicle_class=leg.vehicle_class or None,
            temperature=leg.temperature or None,
            trade_lane=route.get("trade_lane"),
            haul_km=1500 if km >= 1500 else 0,
        )
        load = float(leg.mass_t) / (10 if intensity.unit == "teu_km" else 1)
        yield looping.line(
            "freight", leg, leg.site_id, False, [load * km * intensity.wtw_g / 1e6, 0, 0]
        )


def recalculate() -> harness.Measured:
    """A new worker's first run, which also loads the places and the sea routes."""
    with workers.running(1) as (worker,), scope(organisation=harness.organisation()):
        year = ReportingYear.objects.get(year=YEAR)
        seconds = workers.until_current(lambda: services.request_recalculation(year, afresh=True))
        year.refresh_from_db()
        total = summary.totals(Figures.of(year).summary)["co2e_t"]
        return harness.Measured(seconds, harness.peak_gb(worker), total)


def loop() -> float:
    return looping.store(looped())


def main(count: int = 1_000_000) -> None:
    harness.measure(fill, count)
    ours, plain = recalculate(), harness.measure(loop)
    harness.measure(name_categories)
    named = recalculate()
    print(f"{count:,} legs\n  Jangbu {ours}\n  loop   {plain}\n  in categories {named}")
    speedup = plain.seconds / ours.seconds
    harness.conclude(
        {
            f"the same total ({ours.result:,.3f} t)": math.isclose(ours.result, plain.result),
            f"at least 10 times faster ({speedup:.1f})": speedup >= 10,
            f"within 1.5 GB ({ours.peak_gb:.2f})": ours.peak_gb <= 1.5,
            f"within 1.5 GB in categories ({named.peak_gb:.2f})": named.peak_gb <= 1.5,
        }
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
