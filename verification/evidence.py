"""Attaching files, finding those that bear on a year, and the tonnes that they support."""

from collections.abc import Iterator
from typing import Any

import polars as pl
from django.apps import apps
from django.core.cache import cache
from django.core.files.base import File
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import Membership, Permission, User
from intake import bulk, received
from intake.messages import N_, Refusal
from intake.models import ImportBatch
from intake.services import visible_batches
from jobs import files
from ledger.models import ActivityRecord, OfYear, ReportingYear, record_models, year_of
from ledger.results import Figures
from ledger.storage import manifest_hash
from ledger.stores import STORES
from verification.models import Evidence

LARGEST_BYTES = 50_000_000
_CONCLUDED = (ReportingYear.Status.VERIFIED, ReportingYear.Status.NOT_VERIFIED)


def target_models() -> dict[str, Any]:
    """A tenant's model takes evidence by saying `takes_evidence = True`."""
    willing = (model for model in apps.get_models() if getattr(model, "takes_evidence", False))
    return {model._meta.label_lower: model for model in willing}


def targets_for(membership: Membership, model: Any) -> QuerySet:
    """The rows whose evidence this member may read and change."""
    if model is ImportBatch:
        return visible_batches(membership)
    if issubclass(model, ActivityRecord) or Permission.EDIT_ALL in membership.permissions:
        return membership.visible(model)
    return model.objects.none()


def _years_of(target: Any) -> set[int]:
    """Empty for something that belongs to no year in particular."""
    if isinstance(target, ReportingYear):
        return {target.year}
    if isinstance(target, ImportBatch):
        return {
            day.year
            for model in record_models()
            for field in filter(None, (model.year_field, model.last_day_field))
            for day in model.objects.filter(batch=target).dates(field, "year")
        }
    if isinstance(target, OfYear):
        return set(target.years)
    if year := getattr(target, "valid_year", None):
        return {int(year)}
    return {year_of(target)} if hasattr(target, "year_field") else set()


def _attached_to(rows: QuerySet) -> Q:
    return Q(target_model=rows.model._meta.label_lower, target_id__in=rows.values("pk"))


def _ids(model: Any) -> QuerySet:
    attached = Evidence.objects.filter(target_model=model._meta.label_lower, removed_at=None)
    return attached.values("target_id")


def _targets_in(year: ReportingYear) -> Iterator[QuerySet]:
    for model in target_models().values():
        rows = model.objects.filter(pk__in=_ids(model))
        if model is ReportingYear:
            yield rows.filter(pk=year.pk)
        elif issubclass(model, ActivityRecord):
            yield model.of_year(year.year).filter(pk__in=_ids(model))
        else:
            own = [row.pk for row in rows if year.year in (_years_of(row) or {year.year})]
            yield rows.filter(pk__in=own)


def bearing_on(year: ReportingYear) -> QuerySet[Evidence]:
    """All that is attached now to the year, to its records and files, and to its own factors."""
    condition = Q()
    for rows in _targets_in(year):
        condition |= _attached_to(rows)
    return Evidence.objects.filter(condition, removed_at=None).select_related("user")


def evidenced_tonnes(figures: Figures) -> float:
    """Of the lines whose record, or whose imported file, has evidence."""
    tonnes = 0.0
    for name, store in STORES.items():
        supported = Q(pk__in=_ids(store.model)) | Q(batch__in=_ids(ImportBatch))
        rows = store.model.of_year(figures.year.year).filter(supported)
        records = bulk.read_frame(rows, ["id"], pl.Schema({"record": pl.Int64}))
        if records.height and (lines := figures.lines_of(name)) is not None:
            matched = lines.join(records.lazy(), on="record", how="semi")
            tonnes += matched.select(pl.col("co2e_t").sum()).collect().item()
    return tonnes


def evidenced_tonnes_now(figures: Figures) -> float:
    """For a year that is current. It is added up once for each run and set of evidence."""
    kinds: list[Any] = [ImportBatch, *(store.model for store in STORES.values())]
    attached = Evidence.objects.filter(
        target_model__in=[kind._meta.label_lower for kind in kinds], removed_at=None
    )
    if not (numbers := sorted(attached.values_list("pk", flat=True))):
        return 0.0
    basis = {"run": figures.run.sha256, "revision": figures.year.revision, "evidence": numbers}
    key = f"evidenced:{manifest_hash(basis)}"
    return cache.get_or_set(key, lambda: evidenced_tonnes(figures), 24 * 3600) or 0.0


def is_intact(item: Evidence) -> bool:
    return files.is_intact(item.path, item.sha256)


@transaction.atomic
def attach(target: Any, file: File, user: User, note: str = "") -> Evidence:
    """Allowed until there is an opinion, since verifiers ask for it. No version's own changes."""
    years = list(ReportingYear.objects.filter(year__in=_years_of(target)))
    if years and all(year.status in _CONCLUDED for year in years):
        raise Refusal(
            N_("The verification of {year} is over. To add evidence, start a correction."),
            year=years[0].year,
        )
    sha256 = files.sha256_of(file)
    item = Evidence.of(target).filter(sha256=sha256).first() or Evidence.objects.create(
        target_model=target._meta.label_lower,
        target_id=target.pk,
        target_label=str(target),
        name=received.name_of(file),
        sha256=sha256,
        size=file.size,
        note=note,
        user=user,
    )
    files.put(item.path, file, sha256)
    return item


@transaction.atomic
def remove(item: Evidence, target: Any) -> None:
    ReportingYear.require_open(_years_of(target))
    item.removed_at = timezone.now()
    item.save(update_fields=["removed_at"])
