"""A 250-zone O/D matrix with five classes: calculating it against reading its workbook.

Run with `python -m benchmarks.regional_matrix`.
"""

import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import fastexcel
import polars as pl
import xlsxwriter

from factors import editions
from regional import method, seoul
from regional.reading import read_study_file
from regional.sheets import FLOWS, ZONES

ZONE_COUNT, OWN_ZONES, REPEATS, LIMIT = 250, 25, 7, 2
CLASSES = {"승용차": 120, "버스": 4, "화물차(소형)": 20, "화물차(중형)": 6, "화물차(대형)": 4}


def write_workbook(path: Path, chance: random.Random) -> None:
    """Every cell is filled, which is the most work for the calculation."""
    zones = range(1, ZONE_COUNT + 1)
    with xlsxwriter.Workbook(path) as book:
        for name, most in CLASSES.items():
            worksheet = book.add_worksheet(name)
            worksheet.write_row(0, 0, ["O/D", *zones])
            for zone in zones:
                worksheet.write_row(zone, 0, [zone, *(chance.randint(1, most) for _ in zones)])


def zone_table(chance: random.Random) -> pl.DataFrame:
    return ZONES.frame(
        [
            {"zone": str(zone), "region": "Own" if zone <= OWN_ZONES else "Other"}
            | {"latitude": chance.uniform(35, 38), "longitude": chance.uniform(126.5, 129)}
            for zone in range(1, ZONE_COUNT + 1)
        ]
    )


def median_seconds(work: dict[str, Callable[[], object]]) -> dict[str, float]:
    """The jobs take turns, so that any other load slows them alike."""
    times: dict[str, list[float]] = {name: [] for name in work}
    for _ in range(REPEATS):
        for name, job in work.items():
            start = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(seconds) for name, seconds in times.items()}


def main() -> int:
    chance = random.Random(2014)
    factors = editions.tables_of(
        editions.defaults(editions.shipped(), 2025).values(), method.FAMILIES
    )
    settings = replace(seoul.SETTINGS, own_zones=("Own",))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "od.xlsx"
        write_workbook(path, chance)

        def read() -> pl.DataFrame:
            found, _ = read_study_file(path, [FLOWS], path.name)
            return pl.concat(table.records for table in found)

        def load_cells() -> list[pl.DataFrame]:
            book = fastexcel.read_excel(path)
            return [book.load_sheet(name).to_polars() for name in book.sheet_names]

        flows = read().select(FLOWS.schema.names()).with_columns(record=pl.int_range(pl.len()) + 1)
        tables = seoul.tables() | {FLOWS.name: flows, ZONES.name: zone_table(chance)}

        def calculate() -> method.Inventory:
            return method.calculate(tables, settings, factors, 2025)

        steps = calculate().steps
        seconds = median_seconds({"calculate": calculate, "read": read, "fastexcel": load_cells})
    print(f"{flows.height:,} flows, {steps['crossings'].height:,} across the boundary")
    print(f"{steps['lines']['co2e_t'].sum():,.0f} t CO2e in {steps['lines'].height} lines")
    print(f"calculating, with comparison and sensitivity: {seconds['calculate']:.3f} s")
    for name, title in (("read", "reading the workbook"), ("fastexcel", "fastexcel alone")):
        ratio = seconds["calculate"] / seconds[name]
        print(f"{title}: {seconds[name]:.3f} s; calculating takes {ratio:.2f} × that")
    return int(seconds["calculate"] > LIMIT * seconds["read"])


if __name__ == "__main__":
    sys.exit(main())
