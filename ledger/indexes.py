"""Small frames from which a page of a run's lines or problems is found. Nothing here is stored."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Final

import polars as pl

from intake import problems
from ledger.summary import DIMENSIONS

col = pl.col

DEPTH = 150
"""How many of an order's first rows a head holds: three pages."""
SORTS: Final = ("co2e_t", "date", "asset", "site", "source", "fuel", "scope", "data_quality")
LARGEST_FIRST: Final = "-co2e_t"
COMPARED: Final = "compared"
_KEYS: Final = (*DIMENSIONS, COMPARED)
LISTED: Final = (*_KEYS, "record", "date", "period", "asset", "counted", "co2e_t")
WITH_COMPARED: Final = col("fuel_based_co2e_t").is_not_null().alias(COMPARED)

_LINKS = (
    *(("source",), ("scope", "category"), ("department",), ("fuel",), (COMPARED,)),
    ("data_quality", "source", "basis"),
)
CUTS: Final = (
    *((*link, other) for other in ("month", "site") for link in _LINKS),
    ("source", "month", "site"),
)
"""What the dashboard's links choose by: up to a month, or for someone who sees only some sites."""

GROUPS, ASSETS, SPANS = "groups", "assets", "spans"
PROBLEMS, PROBLEM_SPANS = "problems", "problem-spans"
_ORDERS = [sign + name for name in SORTS for sign in ("", "-")]
_ROWS_AT_ONCE = 300_000


def head_name(sort: str, cut: Sequence[str] = ()) -> str:
    return "-".join(("down" if sort.startswith("-") else "up", sort.removeprefix("-"), *cut))


NAMES: Final = (
    *(GROUPS, ASSETS, SPANS, PROBLEMS, PROBLEM_SPANS),
    *map(head_name, _ORDERS),
    *(head_name(LARGEST_FIRST, cut) for cut in CUTS),
)


def in_order(lines: pl.LazyFrame, sort: str) -> pl.LazyFrame:
    keys = list(dict.fromkeys([sort.removeprefix("-"), "source", "record"]))
    descending = [sort.startswith("-"), *[False] * (len(keys) - 1)]
    return lines.sort(keys, descending=descending, nulls_last=True)


def problems_in_order(found: pl.LazyFrame) -> pl.LazyFrame:
    """Those that stop a record first."""
    return found.sort(~problems.STOPS, "source", "sheet", "record", maintain_order=True)


def _first_of_each(*keys: str | pl.Expr) -> pl.Expr:
    return pl.int_range(pl.len()).over(keys) < DEPTH


def _spans(records: pl.DataFrame) -> pl.DataFrame:
    """Each stretch of a source's records, in their order, that lies in one partition."""
    stretch = pl.struct("source", "part").rle_id().alias("stretch")
    return (
        records.sort("source", "record", "part")
        .group_by(stretch, "source", "part", maintain_order=True)
        .agg(first=col("record").min(), last=col("record").max(), rows=pl.len().cast(pl.Int64))
        .drop("stretch")
    )


def _numbered(parts: Iterable[pl.LazyFrame]) -> Iterator[pl.LazyFrame]:
    return (rows.with_columns(part=pl.lit(n, pl.Int32)) for n, rows in enumerate(parts))


def _placed(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(col("source").cast(pl.Categorical), "record", "part")


def _batches(parts: Iterable[pl.LazyFrame]) -> Iterator[pl.DataFrame]:
    held: list[pl.DataFrame] = []
    for lines in _numbered(parts):
        held.append(lines.with_columns(WITH_COMPARED).select(*LISTED, "part").collect())
        if sum(map(len, held)) >= _ROWS_AT_ONCE:
            yield pl.concat(held)
            held = []
    if held:
        yield pl.concat(held)


def _ends(lines: pl.DataFrame, name: str) -> pl.DataFrame:
    """Of lines in the records' order, a few more than come first by a column, up or down."""
    key = col(name)
    outer = (key <= key.bottom_k(DEPTH).max()) | (key >= key.top_k(DEPTH).min()) | key.is_null()
    places = lines.select(name).with_row_index().filter(outer).filter(_first_of_each(name))
    return lines[places["index"]]


def _largest(lines: pl.DataFrame) -> pl.DataFrame:
    """The lines that are among the largest of any cut's cell, with a column for each cut."""
    # Numbers are sorted and told apart far more quickly than several columns of text.
    lines = lines.with_row_index()
    group = lines.select(col("index").first().over(_KEYS)).to_series()
    firsts = lines.filter(col("index") == group)
    cells = firsts.select(col("index").first().over(cut).alias("-".join(cut)) for cut in CUTS)
    order = in_order(lines.lazy(), LARGEST_FIRST).select("index").collect().to_series()
    cells = cells[firsts["index"].search_sorted(group[order])]
    among = cells.select(_first_of_each(name).alias(name) for name in cells.columns)
    kept = among.with_columns(order).filter(pl.any_horizontal(among.columns))
    return lines[kept["index"]].select(LISTED).hstack(kept.drop("index"))


def of_lines(parts: Iterable[pl.LazyFrame]) -> dict[str, pl.DataFrame]:
    """From each partition's lines, in the manifest's order. Only a few are held at a time."""
    groups, assets, records = [], [], []
    ends: dict[str, list[pl.DataFrame]] = {name: [] for name in SORTS}
    largest = None
    for batch in _batches(parts):
        groups.append(batch.group_by(*_KEYS, "part").agg(col("co2e_t").sum(), lines=pl.len()))
        assets.append(batch.select("asset", "part").drop_nulls().unique())
        records.append(_placed(batch))
        lines = batch.select(LISTED).sort("source", "record")
        for name, found in ends.items():
            found.append(_ends(lines, name))
        largest = _largest(lines if largest is None else pl.concat([largest.select(LISTED), lines]))
    assert largest is not None
    heads = {
        head_name(sort): in_order(pl.concat(ends[sort.lstrip("-")]).lazy(), sort).head(DEPTH)
        for sort in _ORDERS
    }
    return {
        **{name: head.collect() for name, head in heads.items()},
        **{head_name(LARGEST_FIRST, c): largest.filter("-".join(c)).select(LISTED) for c in CUTS},
        GROUPS: pl.concat(groups).group_by(_KEYS).agg(col("co2e_t", "lines").sum(), "part"),
        ASSETS: pl.concat(assets),
        SPANS: _spans(pl.concat(records)),
    }


def of_problems(parts: Iterable[pl.LazyFrame]) -> dict[str, pl.DataFrame]:
    """From each partition's problems, in the manifest's order."""
    head, records = pl.DataFrame(), []
    for part in _numbered(parts):
        found = part.collect()
        records.append(_placed(found))
        known = pl.concat([head, found.drop("part")], how="diagonal")
        head = problems_in_order(known.lazy()).collect().filter(_first_of_each("site"))
    return {PROBLEMS: head, PROBLEM_SPANS: _spans(pl.concat(records))}
