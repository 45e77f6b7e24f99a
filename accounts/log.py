"""Checking an audit log, and reading it out."""

from collections.abc import Iterable
from typing import Final

import polars as pl
from django.db.models import QuerySet

from accounts import hashing
from accounts.models import AuditEntry

SCHEMA: Final = pl.Schema(
    dict.fromkeys((*hashing.FIELDS, "digest", "sha256"), pl.String())
    | dict.fromkeys(("number", "actor_id"), pl.Int64())
)


def chained(organisation_id: int | None) -> QuerySet[AuditEntry]:
    """An organisation's entries in the order of their chain; with None, the installation's."""
    AuditEntry.chain(organisation_id)
    entries = AuditEntry._base_manager.filter(organisation=organisation_id, number__isnull=False)
    return entries.order_by("number")


def check(organisation_id: int | None) -> hashing.Checked:
    return hashing.check(
        (entry.number or 0, hashing.digest(entry.content()), entry.sha256)
        for entry in chained(organisation_id).iterator()
    )


def table(entries: Iterable[AuditEntry]) -> pl.DataFrame:
    """The entries exactly as they are hashed, with their hashes."""
    contents = ((entry.content(), entry.sha256) for entry in entries)
    rows = [(*content.values(), hashing.digest(content), sha256) for content, sha256 in contents]
    return pl.DataFrame(rows, schema=SCHEMA, orient="row")
