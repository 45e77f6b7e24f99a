"""The audit log as a pack holds it: up to the submission, without other years' content.

A verifier may be engaged for one year only. A withheld entry keeps its number and its hashes, so
the chain can still be checked from end to end.
"""

from collections.abc import Iterator
from typing import Any

import polars as pl
from django.apps import apps
from django.db.models import Model, Q, QuerySet

from accounts import hashing, log
from accounts.models import AuditEntry
from verification.models import Evidence, Submission

_DATING = ("date", "month", "year")


def _stored(model: Any, name: str, year: int) -> QuerySet:
    if hasattr(model, "of_year"):
        return model.of_year(year)
    path = f"{name}__year" if model._meta.get_field(name).is_relation else name
    return model.objects.filter(**{f"{path}__startswith": str(year)})


def _of_year(model: type[Model], name: str, year: int, entries: QuerySet) -> Iterator[str]:
    """The logged rows that are of the year, or were before they were moved or deleted."""
    dated = (Q(**{f"{side}__{name}__startswith": str(year)}) for side in ("before", "after"))
    yield from entries.filter(Q(*dated, _connector=Q.OR)).values_list("object_id", flat=True)
    yield from map(str, _stored(model, name, year).values_list("pk", flat=True).iterator())


def _shown(version: Submission, label: str) -> pl.Expr:
    """Which of one kind's entries the pack shows."""
    model, row = apps.get_model(label), pl.col("object_id")
    fields = {field.name for field in model._meta.fields}
    if name := next((name for name in _DATING if name in fields), None):
        entries = AuditEntry.objects.filter(model=label)
        return row.is_in(list(_of_year(model, name, version.year.year, entries)))
    if model is Evidence:
        return row.is_in([str(pk) for pk in version.evidence.values_list("pk", flat=True)])
    # Findings and opinions are the verifiers' own, and may be of another year.
    return pl.lit(model._meta.app_label != Submission._meta.app_label)


def of(version: Submission) -> pl.DataFrame:
    chain = log.chained(version.organisation_id)
    submitted = AuditEntry.of(version).get(action=AuditEntry.Action.CREATED)
    entries = log.table(chain.filter(number__lte=submitted.number).iterator())
    kinds = entries["model"].unique()
    shown = pl.any_horizontal((pl.col("model") == k) & _shown(version, k) for k in kinds)
    return entries.with_columns(pl.when(shown).then(name) for name in hashing.FIELDS[1:])
