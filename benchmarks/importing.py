"""A million-row CSV through the whole import, against a bare bulk load of the same rows.

python -m benchmarks.importing [ROWS]
"""

import datetime
import sys
from pathlib import Path
from unittest import mock

import polars as pl
from django.conf import settings
from django.core.files.base import File
from django.db import transaction

from benchmarks import harness  # It starts Django, which the next imports need.

# isort: split
from accounts import audit
from accounts.models import Membership, Role, User, current_organisation
from benchmarks import records
from fleet.models import DrivingLog, Vehicle
from intake import bulk, services
from intake.models import ImportBatch
from jobs import services as jobs
from jobs.models import Job


def _path(suffix: str) -> Path:
    return Path(settings.MEDIA_ROOT).parent / f"{current_organisation().slug}.{suffix}"


def prepare(count: int) -> None:
    """A register, and a year of daily driving: as a CSV, and as rows that are ready to store."""
    organisation = current_organisation()
    user = User.objects.create_user(organisation.slug, f"{organisation.slug}@example.org")
    Membership.objects.create(user=user, role=Role.MANAGER)
    batch = ImportBatch.objects.create(upload=Job().pk, user=user)
    vehicles = Vehicle.objects.bulk_create(
        Vehicle(
            organisation=organisation,
            plate=f"{10 + n // 9000}가{1000 + n % 9000}",
            **dict(zip(("vehicle_type", "size", "fuel"), records.CLASSES[n % 5], strict=True)),
        )
        for n in range(max(count // records.RECORDS_AN_ASSET, 1))
    )
    number = pl.int_range(count)
    day, kind = (
        number // len(vehicles) * 365 // records.RECORDS_AN_ASSET % 365,
        number % len(vehicles) % 6,
    )
    amount = (number.hash(1) % 2000 + 200) / 10
    rows = pl.select(
        date=pl.lit(datetime.date(records.YEAR, 1, 1)) + pl.duration(days=day),
        vehicle_id=pl.lit(pl.Series([each.pk for each in vehicles])).gather(number % len(vehicles)),
        distance_km=pl.when(kind < 4).then(amount),
        fuel_l=pl.when(kind == 4).then((amount / 5).round(2)),
        cost_krw=pl.when(kind == 5).then((amount * 300).round().cast(pl.Int64)),
        row=number + 2,
    )
    plate = pl.col("vehicle_id").replace_strict({each.pk: each.plate for each in vehicles})
    rows.select("date", plate.alias("vehicle"), "distance_km", "fuel_l", "cost_krw").write_csv(
        _path("csv")
    )
    own = {"period": pl.lit("day"), "organisation_id": organisation.pk, "batch_id": batch.pk}
    rows.with_columns(**own).write_parquet(_path("parquet"))


@transaction.atomic
def load_bare() -> None:
    """`COPY` on PostgreSQL, and one prepared `INSERT` on SQLite."""
    bulk.insert_frame(DrivingLog, pl.read_parquet(_path("parquet")))


def import_file() -> int:
    """From receiving the file to the commit. Gives how often the progress moved."""
    membership, reported = Membership.objects.get(), set()
    report = Job.report

    def noted(job: Job, progress: float) -> None:
        reported.add(progress)
        report(job, progress)

    with mock.patch.object(Job, "report", noted), audit.acting_as(membership.user):
        with _path("csv").open("rb") as file:
            job = services.receive([File(file, "driving.csv")], membership, preview=False)
        jobs.run(job.pk)
    return len(reported)


def stored() -> tuple[int, float]:
    rows = bulk.read_frame(
        DrivingLog.objects.order_by(),
        ["distance_km", "id"],
        pl.Schema({"km": pl.Float64, "id": pl.Int64}),
    )
    return rows.height, round(float(rows["km"].sum()), 1)


def main(count: int = 1_000_000) -> None:
    for slug, rows in (("tenth", count // 10), ("bare", count), ("whole", count)):
        harness.measure(prepare, rows, slug=slug)
    # In this order the import meets the fuller table.
    tenth = harness.measure(import_file, slug="tenth")
    bare = harness.measure(load_bare, slug="bare")
    whole = harness.measure(import_file, slug="whole")
    ours, theirs = (harness.measure(stored, slug=slug).result for slug in ("whole", "bare"))
    print(f"{count:,} rows\n  import    {whole}\n  bare load {bare}\n  a tenth   {tenth}")
    ratio, growth = whole.seconds / bare.seconds, whole.seconds / tenth.seconds
    harness.conclude(
        {
            f"the same rows are stored ({ours[0]:,})": ours == theirs and ours[0] == count,
            f"at most 3 times the bare load ({ratio:.1f})": ratio <= 3,
            f"at most 12 times a tenth of the rows ({growth:.1f})": growth <= 12,
            f"within 1.5 GB ({whole.peak_gb:.2f})": whole.peak_gb <= 1.5,
            f"live progress ({whole.result} steps)": whole.result >= 5,
        }
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
