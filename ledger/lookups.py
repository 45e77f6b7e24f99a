"""Indexes and conditions by which a list finds its page among millions of records."""

from collections.abc import Iterable
from typing import Any

from django.db import connection, models
from django.db.models import Q

_FEW_ASSETS = 100


def sparse_indexes(*fields: str) -> list[models.Index]:
    """For a log's `Meta.indexes`. A record that leaves a field empty costs its index nothing."""
    return [
        models.Index(
            fields=["organisation", field],
            condition=Q(**{f"{field}__isnull": False}),
            name=f"%(class)s_{field}",
        )
        for field in fields
    ]


def at_own_or_assets(sites: models.QuerySet, asset: str, model: Any) -> Q:
    """Records at the sites: by their own, or their asset's if they name none.

    A join would keep the database from using an index for each of the two, and so would
    subqueries on PostgreSQL. That matters when the assets are few among many.
    """
    numbers = [site.pk for site in sites]
    assets = model.objects.filter(site__in=numbers).order_by().values_list("pk", flat=True)
    few = list(assets[: _FEW_ASSETS + 1])
    among = few if len(few) <= _FEW_ASSETS else assets
    return Q(site__in=numbers) | Q(site=None, **{f"{asset}__in": among})


def of_assets(records: models.QuerySet, asset: str, assets: Iterable[Any]) -> models.QuerySet:
    """Those of a few assets. Asked outright, SQLite goes through all the records of the dates."""
    own = Q(**{f"{asset}__in": assets})
    if connection.vendor == "sqlite":
        own = Q(pk__in=records.model._base_manager.filter(own).values("pk"))
    return records.filter(own)


def keep_statistics(logs: Iterable[type[models.Model]]) -> None:
    """SQLite chooses among indexes by statistics that, unlike PostgreSQL, it never gathers itself.

    Without them it takes an organisation for a handful of records, and reads them all.
    """
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        known = {}
        if cursor.execute("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_stat1'").fetchone():
            cursor.execute("SELECT tbl, max(CAST(stat AS INTEGER)) FROM sqlite_stat1 GROUP BY tbl")
            known = dict(cursor.fetchall())
        if any(log._base_manager.count() > 2 * known.get(log._meta.db_table, 0) for log in logs):
            cursor.execute("ANALYZE")
