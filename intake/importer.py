"""What an import needs from the apps above, which know what the tables mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import polars as pl

from accounts.models import Membership
from intake.models import ImportBatch
from intake.reading import Table
from intake.sheets import Sheet


@dataclass(frozen=True)
class Checked:
    problems: pl.DataFrame
    """As a `Table`'s, with the `worksheet`."""
    preview: dict[str, Any]
    """JSON for the template `ledger/import_preview.html`."""


class Importer(Protocol):
    def sheets(self) -> Sequence[Sheet]: ...

    def check(
        self, tables: Sequence[Table], earlier: Sequence[Table], membership: Membership
    ) -> Checked:
        """One file's tables, as if the `earlier` files of the same upload were saved already."""

    def save(self, tables: Sequence[Table], batch: ImportBatch) -> None: ...


_registered: list[Importer] = []


def register(importer: Importer) -> None:
    _registered[:] = [importer]


def current() -> Importer:
    return _registered[0]
