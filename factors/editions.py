"""Families of factor tables and their editions, as they ship in `factors/data/`.

`data/<family>/family.toml` declares a family's tables, and each folder beside it is one edition:
an `edition.toml` and a CSV for each table. Every row has an `id` and a `source`.
"""

import hashlib
import io
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

import polars as pl

DATA = Path(__file__).parent / "data"

Wording = Mapping[str, str]
"""A text by language code."""
Factors = Mapping[str, pl.DataFrame]
"""The tables that a method may use, by name. Names are unique across families."""


@lru_cache(maxsize=256)
def _parsed(csv: str, columns: tuple[tuple[str, pl.DataType], ...]) -> pl.DataFrame:
    """Every preview and run reads all of its year's tables, and they seldom differ."""
    table = pl.read_csv(io.StringIO(csv), infer_schema=False)
    return table.select(pl.col(name).cast(dtype) for name, dtype in columns)


@dataclass(frozen=True)
class TableSpec:
    name: str
    title: Wording
    texts: tuple[str, ...]
    numbers: tuple[str, ...]
    key: tuple[str, ...] = ()
    """The columns that a method finds a row by, unless that is `id`."""
    span: tuple[str, ...] = ()
    """The columns of a row's first and last date. Rows with one key must not overlap."""
    refers: Mapping[str, str] = field(default_factory=dict)
    """For a column that holds another table's ids, that table."""
    named_by: str = ""
    """The column whose codes the ids are, such as `fuel`."""
    shares: str = ""
    """A column of percentages that add up to 100 for each value of the key's first column."""

    @cached_property
    def schema(self) -> pl.Schema:
        return pl.Schema(
            {"id": pl.String()}
            | dict.fromkeys(self.texts, pl.String())
            | dict.fromkeys(self.numbers, pl.Float64())
            | {"source": pl.String()}
        )

    def read(self, csv: str | None) -> pl.DataFrame:
        """An edition that is older than the table has none of it, and lookups find nothing."""
        if not csv:
            return pl.DataFrame(schema=self.schema)
        return _parsed(csv, tuple(self.schema.items())).clone()


@dataclass(frozen=True)
class Family:
    name: str
    title: Wording
    tables: Mapping[str, TableSpec]


@dataclass(frozen=True)
class Edition:
    slug: str
    family: str
    title: Wording
    notes: Wording
    released: str
    """`YYYY-MM`. Of the editions that cover a year, the latest is its default."""
    first_year: int | None
    last_year: int | None
    """0 for an edition that is no year's default, and is used only where a year pins it."""
    tables: Mapping[str, str]
    """CSV text by table name."""

    def covers(self, year: int) -> bool:
        return self.last_year != 0 and (self.first_year or year) <= year <= (self.last_year or year)

    def table(self, name: str) -> pl.DataFrame:
        return families()[self.family].tables[name].read(self.tables.get(name))

    @property
    def sha256(self) -> str:
        content = "".join(f"{name}\n{self.tables[name]}\n" for name in sorted(self.tables))
        return hashlib.sha256(content.encode()).hexdigest()


def _toml(path: Path) -> dict:
    return tomllib.loads(path.read_text(encoding="utf-8"))


def _spec(name: str, table: dict) -> TableSpec:
    lists = {part: tuple(table.get(part, ())) for part in ("texts", "numbers", "key", "span")}
    declared: dict[str, Any] = table | lists
    return TableSpec(name, **declared)


@cache
def families() -> dict[str, Family]:
    found = {}
    for path in sorted(DATA.glob("*/family.toml")):
        data = _toml(path)
        tables = {name: _spec(name, table) for name, table in data["tables"].items()}
        found[path.parent.name] = Family(path.parent.name, data["title"], tables)
    return found


@cache
def shipped() -> tuple[Edition, ...]:
    editions = []
    for path in sorted(DATA.glob("*/*/edition.toml")):
        data, folder = _toml(path), path.parent
        editions.append(
            Edition(
                slug=folder.name,
                family=folder.parent.name,
                title=data["title"],
                notes=data["notes"],
                released=data["released"],
                first_year=data.get("first_year"),
                last_year=data.get("last_year"),
                tables={csv.stem: csv.read_text(encoding="utf-8") for csv in folder.glob("*.csv")},
            )
        )
    return tuple(editions)


def defaults(editions: Iterable[Edition], year: int) -> dict[str, Edition]:
    """Each family's edition for a year. A family with none that covers it is left out."""
    by_release = sorted(editions, key=lambda edition: edition.released)
    return {edition.family: edition for edition in by_release if edition.covers(year)}


def tables_of(editions: Iterable[Edition], wanted: Iterable[str]) -> dict[str, pl.DataFrame]:
    """The wanted families' tables. Without an edition they are empty, so lookups find nothing."""
    by_family = {edition.family: edition for edition in editions}
    tables = {}
    for family in wanted:
        for name, spec in families()[family].tables.items():
            csv = by_family[family].tables.get(name) if family in by_family else None
            tables[name] = spec.read(csv)
    return tables


def cited(table: str) -> pl.Expr:
    """How a line names a factor row that it used."""
    return pl.concat_str(pl.lit(f"{table}:"), pl.col("id"))
