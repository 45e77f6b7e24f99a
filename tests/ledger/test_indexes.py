"""Pages found from a run's indexes, against sorting all of its lines in Python."""

import datetime
import random
from dataclasses import replace

import polars as pl
import pytest

from intake import problems
from ledger import indexes, lines, listings
from ledger.models import ReportingYear, Run
from ledger.results import Figures
from ledger.storage import Shelf

DEPTH = 4
SOURCES = ("fleet", "fleet", "freight", "combustion", "fleet", "combustion", "fleet")
VALUES = {
    "date": [datetime.date(2025, 1, day) for day in (1, 2, 9)],
    "month": [1, 2, 3, None],
    "site": ["A", "B", "가", None],
    "department": ["Sales", None],
    "asset": ["v 1", "V2", "w", None],
    "fuel": ["diesel", "lpg", None],
    "scope": [1, 3],
    "category": [4, None],
    "data_quality": ["primary", "default"],
    "basis": ["metered", "cost"],
    "co2e_t": [0.0, 0.5, 0.5, 1.25, 2.0, 7.0, 64.0, None],
    "fuel_based_co2e_t": [1.0, None],
    "assumptions": ["", "urban", "urban price"],
}
QUERIES = [
    *({}, {"source": "fleet"}, {"site": "-"}, {"fuel": "lpg", "through": "2"}, {"compared": "1"}),
    *({"source": "fleet", "month": "2"}, {"scope": "3", "category": "4"}, {"site": "nowhere"}),
    {"data_quality": "primary", "source": "combustion", "basis": "cost"},
    *({"fuel": "diesel", "department": "Sales"}, {"asset": "V 1"}, {"assumption": "price"}),
]
TESTS = {
    "through": lambda line, value: line["month"] is not None and line["month"] <= int(value),
    "compared": lambda line, value: line["fuel_based_co2e_t"] is not None,
    "asset": lambda line, value: line["asset"] == "v 1",
    "assumption": lambda line, value: value in line["assumptions"].split(),
}


@pytest.fixture
def run(monkeypatch):
    """Its figures, lines and problems. Records are dealt out at random; one partition is empty."""
    monkeypatch.setattr(indexes, "DEPTH", DEPTH)
    monkeypatch.setattr(indexes, "_ROWS_AT_ONCE", 250)
    chance, year = random.Random(1), ReportingYear(year=2025, organisation_id=1)
    made, noted, taken = [], [], set()
    for part in (chance.randrange(len(SOURCES) - 1) for _ in range(700)):
        own = {"part": part, "source": SOURCES[part], "record": chance.randrange(900)}
        if (own["source"], own["record"]) in taken:
            continue
        taken.add((own["source"], own["record"]))
        line = own | {name: chance.choice(values) for name, values in VALUES.items()}
        severity = chance.choice([problems.ERROR, problems.WARNING, *[None] * 8 * (part + 1)])
        made += [line] * (severity != problems.ERROR)
        noted += [own | {"sheet": "log", "site": line["site"], "severity": severity}] * bool(
            severity
        )

    def put(rows, part, schema):
        own = sorted((row for row in rows if row["part"] == part), key=lambda row: row["record"])
        return year.shelf.put(pl.from_dicts(own, schema))

    parts = [
        {
            "source": source,
            "lines": put(made, part, lines.SCHEMA),
            "problems": put(noted, part, {**problems.SCHEMA, "site": pl.String}),
        }
        for part, source in enumerate(SOURCES)
    ]
    figures = Figures(year, Run(manifest={"parts": parts}, sha256="a run"))
    each = [figures.only([part]) for part in range(len(parts))]
    found = indexes.of_lines(part.lines() for part in each)
    found |= indexes.of_problems(part.problems() for part in each)
    assert set(found) == set(indexes.NAMES)
    for name, frame in found.items():
        figures.digest.put(name, frame)
    return figures, sorted(made, key=key), sorted(noted, key=key)


def key(row):
    return row["source"], row["record"]


def keys(frame):
    return frame.lazy().select("source", "record").collect().rows()


def chosen(rows, query, sites):
    def passes(line, name, value):
        plain = "-" if line.get(name) is None else str(line[name])
        return TESTS[name](line, value) if name in TESTS else plain == value

    seen = (row for row in rows if sites is None or row["site"] in sites)
    return [row for row in seen if all(passes(row, *pair) for pair in query.items())]


def ordered(rows, sort):
    name = sort.removeprefix("-")
    filled = [row for row in rows if row[name] is not None]
    filled.sort(key=lambda row: row[name], reverse=sort != name)
    return [key(row) for row in (*filled, *(row for row in rows if row[name] is None))]


def test_every_selection_has_the_lines_totals_and_order_of_the_whole(run):
    figures, made, _ = run
    for sites, query in ((sites, query) for sites in (None, ("A", "가")) for query in QUERIES):
        found = listings.Lines(replace(figures, sites=sites), query)
        rows = chosen(made, query, sites)
        assert found.totals() == (len(rows), sum(row["co2e_t"] or 0 for row in rows))
        for start, stop in ((1, DEPTH), (2, DEPTH + 1)):
            expected = ordered(rows, "-co2e_t")[start:stop]
            assert keys(found.listed("-co2e_t", start, stop)) == expected, (sites, query)
        assert keys(found.slice(3, 9)) == [key(row) for row in rows[3:12]]


def test_every_sort_and_every_stretch_of_records_is_exact(run):
    figures, made, _ = run
    for sort in (sign + name for name in indexes.SORTS for sign in ("", "-")):
        assert (
            keys(listings.Lines(figures, {}).listed(sort, 0, DEPTH)) == ordered(made, sort)[:DEPTH]
        )
    of_site = listings.Lines(figures, {"site": "B"}).listed("date", 0, DEPTH)
    assert keys(of_site) == ordered(chosen(made, {"site": "B"}, None), "date")[:DEPTH]
    pages = (listings.Lines(figures, {}).slice(start, 97) for start in range(0, 800, 97))
    assert [row for page in pages for row in keys(page)] == [key(row) for row in made]


@pytest.mark.parametrize("sites", [None, ("B",), ()])
def test_problems_come_in_order_and_only_from_the_readers_sites(run, sites):
    figures, _, noted = run
    rows = sorted(chosen(noted, {}, sites), key=lambda row: row["severity"] == problems.WARNING)
    found = listings.Problems(replace(figures, sites=sites))
    for length in (DEPTH - 1, 500):
        assert keys(found.slice(1, length)) == [key(row) for row in rows[1 : 1 + length]]


def test_a_page_opens_only_the_files_that_it_needs(run, monkeypatch):
    figures, made, noted = run
    for row in (*made[::40], *noted[::5]):
        parts = listings.around(figures, *key(row)).parts
        assert row["part"] in parts
        assert row not in made or len(parts) <= 2
    monkeypatch.setattr(Shelf, "content", lambda *args: pytest.fail("A file was opened."))
    for query in QUERIES[:9]:
        listings.Lines(figures, query).totals()
        listings.Lines(figures, query).listed("-co2e_t", 0, DEPTH)
    listings.Lines(replace(figures, sites=("A",)), {"fuel": "lpg"}).listed("-co2e_t", 0, DEPTH)
    listings.Problems(figures).slice(0, DEPTH)
