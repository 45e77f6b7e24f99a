"""What an import needs from the apps above, which know what the tables mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import polars as pl

from accounts.models import Membership
from intake.messages import Message
from intake.models import ImportBatch
from intake.reading import Table
from intake.sheets import Sheet

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Checked:
    problems: pl.DataFrame
    """As a `Table`'s, with the `worksheet`."""
    preview: dict[str, Any]
    """JSON for the template `ledger/import_preview.html`."""
    save: Callable[[ImportBatch, Progress], None]
    """Stores what was checked, inside the caller's transaction."""


class Importer(Protocol):
    def sheets(self) -> Sequence[Sheet]: ...

    def check(
        self,
        tables: Sequence[Table],
        earlier: Sequence[Table],
        membership: Membership,
        choice: str,
        progress: Progress,
    ) -> Checked:
        """One file's tables, as if the `earlier` files of the same upload were saved already.

        `choice` is one of `intake.overlap.CHOICES`.
        """

    def undo(self, batch: ImportBatch) -> list[Message]:
        """Take back all that the batch did, and say what had to stay."""

    def names(self, column: str, membership: Membership) -> list[str]:
        """What a text column may name that exists already, such as plates or sites."""


_registered: list[Importer] = []


def register(importer: Importer) -> None:
    _registered[:] = [importer]


def current() -> Importer:
    return _registered[0]
