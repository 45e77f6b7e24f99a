"""Some records in place of others, in years that must still be open when that takes effect."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import polars as pl
from django.db import IntegrityError, models

from accounts.models import AuditEntry
from intake import bulk, staging
from intake.messages import N_, Refusal
from ledger import services
from ledger.models import ActivityRecord, ReportingYear

_EDITED = pl.Schema({"id": pl.String})


def dates_of(model: type[ActivityRecord]) -> list[str]:
    return [field.attname for field in model._meta.fields if isinstance(field, models.DateField)]


def _edits(model: type[ActivityRecord]) -> pl.Series:
    """A record's id for each time that it was changed or deleted."""
    entries = AuditEntry.objects.filter(model=model._meta.label_lower).order_by()
    edits = entries.exclude(action=AuditEntry.Action.CREATED)
    return bulk.read_frame(edits, ["object_id"], _EDITED)["id"].cast(pl.Int64)


@dataclass(frozen=True)
class Leaving:
    """Records that are to be removed, as text, as they were stored when they were read."""

    model: type[ActivityRecord]
    rows: pl.DataFrame
    edits: pl.Series

    @classmethod
    def read(
        cls, model: type[ActivityRecord], parts: Iterable[models.QuerySet], columns: list[str]
    ) -> "Leaving":
        edits, schema = _edits(model), pl.Schema(dict.fromkeys(columns, pl.String))
        frames = (bulk.read_frame(part.order_by(), columns, schema) for part in parts)
        return cls(model, pl.concat(frames), edits)

    @cached_property
    def ids(self) -> pl.Series:
        return self.rows["id"].cast(pl.Int64).sort()

    @cached_property
    def years(self) -> set[int]:
        dates = (self.rows[name].drop_nulls().unique() for name in dates_of(self.model))
        return {int(date[:4]) for column in dates for date in column}

    def is_edited(self) -> bool:
        before, now = (e.is_in(self.ids.implode()).sum() for e in (self.edits, _edits(self.model)))
        return before != now


@contextmanager
def swapping(
    writer: staging.Writer, added: staging.Frames, leaving: Iterable[Leaving], years: set[int]
) -> Iterator[None]:
    """The block is part of the transaction that does it. `years` are those of the added rows."""
    leaving = [each for each in leaving if len(each.ids)]
    years = years.union(*(each.years for each in leaving))
    try:
        with writer.adding(added):
            yield
            ReportingYear.require_open(years)
            for each in leaving:
                if writer.remove(each.model, each.ids) != len(each.ids) or each.is_edited():
                    raise Refusal(
                        N_(
                            "One of the records that this would replace or remove was changed "
                            "meanwhile. Nothing was done. Try again."
                        )
                    )
            services.mark_changed(years)
    except IntegrityError as error:
        if not writer.staged:
            raise
        ReportingYear.require_open(years)
        if "foreign key" not in str(error).lower():
            raise
        raise Refusal(
            N_(
                "A vehicle, facility, site or department of these records was deleted meanwhile. "
                "Nothing was done. Try again."
            )
        ) from error
