"""Sea distances by one search for each origin, against one searoute() call for each pair.

python -m benchmarks.sea_distances [PAIRS]

PAIRS is a CSV or TSV file with a header, whose first two columns are ports.
"""

import argparse
import json
import random
import sys
import time
from itertools import permutations
from pathlib import Path

import polars as pl
from searoute import searoute

from intake.messages import Message
from logistics.places import measure_legs
from logistics.places.locodes import listed_ports

PORTS = 100
LEAST_SPEED_UP = 20
MOST_MEDIAN_GAP = 0.01


def made_pairs() -> pl.DataFrame:
    terminals = sorted(code for code, ports in listed_ports().items() if ports[0].is_terminal)
    ports = random.Random(14083).sample(terminals, PORTS)
    return pl.DataFrame(list(permutations(ports, 2)), ["origin", "destination"], orient="row")


def read_pairs(path: Path) -> pl.DataFrame:
    rows = pl.read_csv(path, separator="\t" if path.suffix == ".tsv" else ",", infer_schema=False)
    return rows.select(origin=pl.nth(0), destination=pl.nth(1))


def one_call_each(legs: pl.DataFrame) -> list[float]:
    ends = legs.select(
        "origin_longitude", "origin_latitude", "destination_longitude", "destination_latitude"
    )
    return [searoute(row[:2], row[2:]).properties["length"] for row in ends.iter_rows()]


def print_problems(flows: pl.DataFrame) -> None:
    problems = flows.drop_nulls("problem_template").group_by("problem_template", "problem_params")
    for template, params, count in problems.len().sort("len", descending=True).iter_rows():
        print(f"{count:>7,} × {Message(template, json.loads(params)).text()}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", nargs="?", type=Path)
    path = parser.parse_args().pairs
    pairs = (read_pairs(path) if path else made_pairs()).with_columns(mode=pl.lit("sea"))

    started = time.process_time()
    legs = measure_legs(pairs)  # from cold: loading the data and finding the ports count too
    ours_s = time.process_time() - started
    flows = pairs.join(legs, on=["origin", "destination"])
    print(f"{flows['distance_km'].count():,} of {len(pairs):,} pairs resolve")
    print_problems(flows)

    legs = legs.drop_nulls("distance_km")
    started = time.process_time()
    theirs_km = pl.Series(one_call_each(legs))
    theirs_s = time.process_time() - started
    gaps = (legs["distance_km"] / theirs_km - 1).abs().sort()
    median, high = gaps[len(gaps) // 2], gaps[len(gaps) * 95 // 100]
    print(f"CPU: {ours_s:.1f} s against searoute's {theirs_s:.1f} s, {theirs_s / ours_s:.0f} times")
    print(f"Difference: {median:.2%} at the median, {high:.2%} at the 95th percentile")
    return int(theirs_s / ours_s < LEAST_SPEED_UP or median > MOST_MEDIAN_GAP)


if __name__ == "__main__":
    sys.exit(main())
