"""A year of a million records, against a loop over model instances.

python -m benchmarks.recalculation [RECORDS]
"""

import math
import sys

from benchmarks import harness, looping, records
from ledger import runs, summary
from ledger.models import ReportingYear
from ledger.results import Figures


def recalculate() -> float:
    year = ReportingYear.objects.get(year=records.YEAR)
    return summary.totals(Figures(year, runs.recalculate(year)).summary)["co2e_t"]


def main(count: int = 1_000_000) -> None:
    harness.measure(records.fill, count)
    ours, loop = harness.measure(recalculate), harness.measure(looping.recalculate)
    print(f"{count:,} records\n  Jangbu {ours}\n  loop   {loop}")
    speedup = loop.seconds / ours.seconds
    harness.conclude(
        {
            f"the same total ({ours.result:,.3f} t)": math.isclose(ours.result, loop.result),
            f"at least 10 times faster ({speedup:.1f})": speedup >= 10,
            f"within 1.5 GB ({ours.peak_gb:.2f})": ours.peak_gb <= 1.5,
        }
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
