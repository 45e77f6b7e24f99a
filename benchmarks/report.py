"""The inventory report of a year of a million records, against one of a thousand.

python -m benchmarks.report [RECORDS]

Each follows a year of the same size under other warming potentials, so that the report holds a
waterfall and a restated base year. The work that follows every run is done first, and not timed.
"""

import datetime
import sys
import time

from django.db.models import F
from django.utils import translation

from benchmarks import harness, records
from jobs import services as jobs
from ledger import services
from ledger.stores import STORES
from reports import disclosure
from reports.models import BaseYear, Target

SMALL, REPEATS = 1000, 3


def prepare(count: int) -> None:
    records.fill(count * 2)
    for store in STORES.values():
        every_other = store.model.objects.annotate(odd=F("pk") % 2).filter(odd=1)
        every_other.update(date=F("date") - datetime.timedelta(days=365))
    BaseYear.objects.create(year=records.YEAR - 1, threshold_pct=0)
    Target.objects.create(name="Target", target_year=records.YEAR + 5, reduction_pct=30)
    earlier = services.open_year(records.YEAR - 1)
    services.configure(earlier, {"gwp": "AR4"}, earlier.editions)
    services.mark_changed()
    jobs.run_waiting()


def report() -> float:
    """The fastest of a few, so that neither pays for loading the fonts."""
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        with translation.override("ko"):
            disclosure.make(records.YEAR)
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def main(count: int = 1_000_000) -> None:
    sizes = {"small": SMALL, "large": count}
    for slug, size in sizes.items():
        harness.measure(prepare, size, slug=slug)
    small, large = (harness.measure(report, slug=slug).result for slug in sizes)
    print(f"{SMALL:>11,} records {small:6.2f} s\n{count:>11,} records {large:6.2f} s")
    harness.conclude({f"at most twice as long ({large / small:.2f})": large <= 2 * small})


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
