"""Every target of scale beside its baseline: on `DATABASE_URL`'s PostgreSQL, then on SQLite.

python -m benchmarks.scale [RECORDS]
"""

import os
import sys

from benchmarks import crowd, harness, pages, recalculation

# isort: split
from django.db import connection


def _filled(slug: str, count: int) -> str:
    print(f"Storing {count:,} records", flush=True)
    harness.measure(recalculation.fill, count, slug=slug)
    return slug


def _targets(count: int) -> dict[str, bool]:
    print(f"== {connection.display_name}", flush=True)
    small, large = "small", _filled("large", count)
    targets = recalculation.targets(large)
    harness.measure(pages.filled, pages.SMALL, slug=small)
    targets |= pages.targets(small, large) | crowd.targets(count)
    if connection.vendor == "postgresql":
        targets |= recalculation.tenfold(large, _filled("tenfold", 10 * count))
    return {f"{connection.display_name}: {target}": met for target, met in targets.items()}


def main(count: int = 1_000_000) -> None:
    targets = _targets(count)
    if os.environ.pop("DATABASE_URL", ""):
        os.environ.pop("REDIS_URL", "")
        targets |= harness.apart(_targets, count)
    harness.conclude(targets)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
