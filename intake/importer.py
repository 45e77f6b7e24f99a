"""What an import needs from the apps above, which know what the tables mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import polars as pl

from accounts.models import Membership
from intake.messages import Message
from intake.models import ImportBatch
from intake.reading import Progress, Table
from intake.sheets import Sheet


class Save(Protocol):
    def __call__(
        self, batch: ImportBatch, progress: Progress, conclude: Callable[[], None] | None = None
    ) -> None:
        """Stores what was checked, inside the caller's transaction.

        A job in the imports' lane gives `conclude` instead, which is called inside the transaction
        from which the records count. A large file then takes several: see `intake.staging`.
        """


@dataclass(frozen=True)
class Checked:
    problems: pl.DataFrame
    """As a `Table`'s, with the `worksheet`."""
    preview: dict[str, Any]
    """JSON for the template `ledger/import_preview.html`."""
    save: Save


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

    def undo(
        self, batch: ImportBatch, progress: Progress, conclude: Callable[[], None]
    ) -> list[Message]:
        """Take back all that the batch did, and say what had to stay. `conclude` is as `Save`'s."""

    def clear(self) -> None:
        """Remove what an import or an undo that was cut short has left."""

    def names(self, column: str, membership: Membership) -> list[str]:
        """What a text column may name that exists already, such as plates or sites."""


_registered: list[Importer] = []


def register(importer: Importer) -> None:
    _registered[:] = [importer]


def current() -> Importer:
    return _registered[0]
