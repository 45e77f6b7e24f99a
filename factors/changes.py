"""How one edition's tables differ from another's, row by row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from factors.editions import Edition, TableSpec, families

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Change:
    spec: TableSpec
    before: Row
    """Empty for a row that was added."""
    after: Row
    """Empty for a row that was removed."""

    @property
    def row(self) -> Row:
        return self.after or self.before

    @property
    def columns(self) -> list[str]:
        return [name for name in self.row if self.before.get(name) != self.after.get(name)]


def by_id(table: pl.DataFrame) -> dict[str, dict[str, Any]]:
    return {row["id"]: row for row in table.iter_rows(named=True)}


def of_table(spec: TableSpec, before: pl.DataFrame, after: pl.DataFrame) -> Iterator[Change]:
    old, new = by_id(before), by_id(after)
    for name in new | old:
        if old.get(name) != new.get(name):
            yield Change(spec, old.get(name, {}), new.get(name, {}))


def between(before: Edition, after: Edition) -> list[Change]:
    return [
        change
        for name, spec in families()[after.family].tables.items()
        if before.tables.get(name) != after.tables.get(name)
        for change in of_table(spec, before.table(name), after.table(name))
    ]


def counted(made: Sequence[Change]) -> dict[str, int]:
    added, removed = sum(not c.before for c in made), sum(not c.after for c in made)
    return {"changed": len(made) - added - removed, "added": added, "removed": removed}
