"""Holdings between the database and the boundary's table."""

import polars as pl

from ledger.holdings import HOLDINGS
from ledger.models import Holding
from ledger.stores import Stored, with_names

REGISTER = Stored(HOLDINGS, Holding)
_IDENTITY = ["site", "first_day"]


def stored() -> pl.DataFrame:
    return with_names(REGISTER.read(Holding.objects.all()))


def merged(given: pl.DataFrame) -> pl.DataFrame:
    """The register as it would be with a file's rows. Stored rows get numbers that no row has."""
    kept = stored().join(given, on=_IDENTITY, how="anti", nulls_equal=True)
    return pl.concat([kept.with_columns(-pl.col("record")), given.select(kept.columns)])


def save(rows: pl.DataFrame) -> None:
    """A row replaces the holding of the same site and first day. Its site is an id already."""
    for row in rows.iter_rows(named=True):
        known = Holding.objects.filter(site=row["site"], first_day=row["first_day"]).first()
        holding = known or Holding()
        for name, value in (
            {"entity": "", "ended": "", "last_day": None} | REGISTER.values(row)
        ).items():
            setattr(holding, name, value)
        holding.save()
