"""What an import did besides adding records, kept so that all of it can be taken back."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import polars as pl
from django.apps import apps
from django.db import models
from django.db.models import ProtectedError

from accounts import audit
from accounts.models import AuditEntry, Membership, Site
from intake import bulk, copies
from intake.messages import N_, Message, Refusal
from intake.models import ImportBatch
from intake.reading.findings import some
from ledger import services
from ledger.models import ActivityRecord, ReportingYear

_IDS_AT_ONCE = 10_000


def _plain(instance: models.Model) -> dict[str, str | None]:
    values = {field.attname: getattr(instance, field.attname) for field in instance._meta.fields}
    return {name: None if value is None else str(value) for name, value in values.items()}


@contextmanager
def noting_changes(batch: ImportBatch) -> Iterator[None]:
    """Note the vehicles, sites and so on that are made or changed meanwhile. Years stay open."""
    changes: list[dict[str, Any]] = []
    thread = threading.get_ident()

    def note(instance: models.Model, stored: models.Model | None, **kwargs: Any) -> None:
        if threading.get_ident() == thread and not isinstance(
            instance, ReportingYear | ImportBatch
        ):
            change = {"model": instance._meta.label_lower, "id": instance.pk}
            if stored:
                before, after = _plain(stored), _plain(instance)
                names = [
                    name for name in before if getattr(stored, name) != getattr(instance, name)
                ]
                change["fields"] = {name: [before[name], after[name]] for name in names}
            changes.append(change)

    audit.changed.connect(note)
    try:
        yield
    finally:
        audit.changed.disconnect(note)
    last = AuditEntry.objects.values_list("pk", flat=True).first()
    batch.effects |= {"changes": changes, "last_entry": last or 0}


def remove(batch: ImportBatch, replaced: dict[type[ActivityRecord], pl.Series]) -> None:
    """Delete the records that the batch replaces, keeping them as they were stored."""
    kept = []
    years: set[int] = set()
    for model, ids in replaced.items():
        columns = [field.attname for field in model._meta.fields]
        schema = pl.Schema(dict.fromkeys(columns, pl.String))
        for start in range(0, len(ids), _IDS_AT_ONCE):
            rows = model.objects.filter(pk__in=ids[start : start + _IDS_AT_ONCE].to_list())
            frame = bulk.read_frame(rows.order_by(), columns, schema)
            kept.append(frame.with_columns(_model=pl.lit(model._meta.label_lower)))
            years |= _delete(rows)
    if kept:
        copies.put(batch.replaced, pl.concat(kept, how="diagonal"))
        services.mark_changed(years)
    batch.effects["years_replaced"] = sorted(years)


def _restore(model: type[ActivityRecord], rows: pl.DataFrame) -> None:
    fields = [field for field in model._meta.fields if field.attname in rows.columns]
    for field in fields:
        if isinstance(field, models.ForeignKey):
            wanted = set(rows[field.attname].drop_nulls().cast(pl.Int64))
            if wanted - set(field.related_model._base_manager.values_list("pk", flat=True)):
                raise Refusal(
                    N_(
                        "The records that this file replaced cannot be put back, because a "
                        "vehicle, facility, site or department of theirs has been deleted."
                    )
                )
    bulk.insert_frame(model, rows.select(field.attname for field in fields))


def _remove_made(instance: Any, last_entry: int) -> bool:
    edited = AuditEntry.of(instance).filter(pk__gt=last_entry).exists()
    if edited or (
        isinstance(instance, Site) and Membership.objects.filter(sites=instance).exists()
    ):
        return False
    try:
        instance.delete()
    except ProtectedError:
        return False
    return True


def _change_back(instance: Any, changed: dict[str, list[str | None]]) -> bool:
    fields = {field.attname: field for field in instance._meta.fields if field.attname in changed}
    values = {name: [fields[name].to_python(each) for each in changed[name]] for name in fields}
    untouched = [name for name in fields if getattr(instance, name) == values[name][1]]
    for name in untouched:
        setattr(instance, name, values[name][0])
    instance.save()
    return len(untouched) == len(fields)


def _revert(effects: dict[str, Any]) -> Iterator[str]:
    """Gives the names of the things that are left as they are."""
    for change in reversed(effects.get("changes", ())):
        instance = apps.get_model(change["model"]).objects.filter(pk=change["id"]).first()
        if instance is None:
            continue
        name = str(instance)
        if "fields" in change:
            done = _change_back(instance, change["fields"])
        else:
            done = _remove_made(instance, effects["last_entry"])
        if not done:
            yield name


def _delete(rows: models.QuerySet) -> set[int]:
    """Gives the years that the rows bore on."""
    years = {
        date.year
        for field in rows.model._meta.fields
        if isinstance(field, models.DateField)
        for date in rows.dates(field.name, "year")
    }
    ReportingYear.require_open(years)
    rows.delete()
    return years


def undo(batch: ImportBatch) -> list[Message]:
    years: set[int] = set()
    for model in apps.get_models():
        if issubclass(model, ActivityRecord):
            years |= _delete(model.objects.filter(batch=batch))
    if batch.replaced:
        years |= set(batch.effects["years_replaced"])
        ReportingYear.require_open(years)
        for (label,), rows in copies.get(batch.replaced).collect().group_by("_model"):
            _restore(apps.get_model(str(label)), rows)
    left = list(dict.fromkeys(_revert(batch.effects)))
    services.mark_changed(years)
    template = N_("These are in use or were edited since, and were left as they are: {names}.")
    return [Message(template, {"names": some(left)})] if left else []
