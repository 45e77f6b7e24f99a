"""A year of a million mixed records, recalculated by real workers, beside each of its baselines.

python -m benchmarks.recalculation [RECORDS]
"""

import io
import math
import sqlite3
import statistics
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing
from functools import partial

import polars as pl

from benchmarks import freight, harness, looping, records, workers

# isort: split
from django.db import connection
from django_scopes import scope

from ledger import runs, services, summary
from ledger.models import ReportingYear
from ledger.results import Figures
from ledger.stores import STORES, Store

REPEATS = 3


def fill(count: int) -> None:
    """Four fifths driving and stationary fuel, and a fifth freight."""
    records.fill(count * 4 // 5)
    freight.fill(count // 5)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")  # Or autovacuum does it during whatever is timed first.


def _year() -> ReportingYear:
    return ReportingYear.objects.get(year=records.YEAR)


def _total() -> float:
    return summary.totals(Figures.of(_year()).summary)["co2e_t"]


def _afresh() -> float:
    if _year().current_run:
        _year().shelf.keep_only(())  # Or the run would find its files, and not write them.
    return workers.until_current(lambda: services.request_recalculation(_year(), afresh=True))


def _median(timed: Callable[[], float]) -> float:
    """After one that is not counted, which loads the code and fills the caches."""
    timed()
    return statistics.median(timed() for _ in range(REPEATS))


def _edited(store: Store, field: str) -> float:
    """After a change to the record in the middle of the log."""
    rows = store.model.objects.filter(**{f"{field}__isnull": False}).order_by("pk")
    record = rows.filter(pk__gte=(rows.first().pk + rows.last().pk) // 2).first()
    setattr(record, field, getattr(record, field) + 1)
    return workers.until_current(record.save)


def _only_reading() -> float:
    """The same rows and columns, by `COPY` into Polars or by SQLite's own driver."""
    start = time.perf_counter()
    for store in STORES.values():
        rows = store.model.of_year(records.YEAR).values_list(*store.log.fields.values())
        sql, params = rows.query.sql_with_params()
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                text = io.BytesIO()
                with cursor.copy(f"COPY ({sql}) TO STDOUT (FORMAT csv)", params) as copy:
                    text.writelines(copy)
                pl.read_csv(text.getvalue(), has_header=False, schema=store.log.schema)
            else:
                # The plain values, without the converters that Django would add for dates.
                plain = sqlite3.connect(connection.settings_dict["NAME"])
                with closing(plain):
                    deque(plain.execute(sql % (("?",) * len(params)), params), maxlen=0)
    return time.perf_counter() - start


def _loop() -> float:
    factors = runs.context_of(_year()).factors
    return looping.store(looping.driving(factors), looping.burning(factors), freight.looped())


def _whole_year(slug: str) -> dict[str, bool]:
    edits = {"fleet": "distance_km", "combustion": "quantity", "freight": "mass_t"}
    with workers.running(1) as (worker,):
        full, peak = _median(_afresh), harness.peak_gb(worker)
        edited = {
            name: _median(partial(_edited, STORES[name], field)) for name, field in edits.items()
        }
    total, reading, loop = _total(), _median(_only_reading), harness.measure(_loop, slug=slug)
    print(f"  a full run      {full:8.2f} s {peak:6.2f} GB\n  the loop        {loop}")
    print(f"  only reading    {reading:8.2f} s")
    for name, seconds in edited.items():
        print(f"  one edit        {seconds:8.2f} s ({name})")
    share, speedup = max(edited.values()) / full, loop.seconds / full
    return {
        f"the loop's total, after the edits ({total:,.3f} t)": math.isclose(total, loop.result),
        f"at least 10 times the loop's speed ({speedup:.1f})": speedup >= 10,
        f"at most 3 times only reading the rows ({full / reading:.2f})": full <= 3 * reading,
        f"one edit in at most a fifth of a full run ({share:.2f})": share <= 0.2,
    }


def _shared() -> dict[str, bool]:
    seconds = []
    for count in (1, 2):
        with workers.running(count, **workers.ONE_THREAD):
            seconds.append(_median(_afresh))
        print(f"  {count} × one thread  {seconds[-1]:8.2f} s")
    speedup = seconds[0] / seconds[1]
    return {f"two workers at least 1.5 times as fast as one ({speedup:.2f})": speedup >= 1.5}


def targets(slug: str) -> dict[str, bool]:
    """Of an organisation whose year is filled."""
    with scope(organisation=harness.organisation(slug)):
        return _whole_year(slug) | _shared()


def tenfold(slug: str, larger: str) -> dict[str, bool]:
    """Of two organisations, the second with ten times the records."""
    with workers.running(1) as (worker,):
        with scope(organisation=harness.organisation(slug)):
            one, total = _median(_afresh), _total()
        with scope(organisation=harness.organisation(larger)):
            ten, totals = _afresh(), _total() / total
        peak = harness.peak_gb(worker)
    print(f"  a full run      {one:8.2f} s\n  ten times as many {ten:6.2f} s {peak:6.2f} GB")
    return {
        f"ten times the records give ten times the tonnes ({totals:.2f})": 9.8 < totals < 10.2,
        f"in at most 12 times as long ({ten / one:.1f})": ten <= 12 * one,
        f"in at most 2 GB a worker ({peak:.2f})": peak <= 2,
    }


def main(count: int = 1_000_000) -> None:
    harness.measure(fill, count)
    harness.conclude(targets("benchmark"))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
