"""What an import did besides adding records, kept so that all of it can be taken back."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import polars as pl
from django.apps import apps
from django.db import models

from accounts import audit
from intake import bulk, copies, staging
from intake.messages import N_, Message, Refusal
from intake.models import ImportBatch
from intake.reading import Progress
from intake.reading.findings import some
from intake.staging import Thing
from ledger import services
from ledger.models import ActivityRecord, ReportingYear, record_models
from ledger.swapping import Leaving, dates_of, swapping

_IDS_AT_ONCE = 10_000


def _plain(instance: models.Model) -> dict[str, str | None]:
    values = {field.attname: getattr(instance, field.attname) for field in instance._meta.fields}
    return {name: None if value is None else str(value) for name, value in values.items()}


@contextmanager
def noting_changes(batch: ImportBatch, made: Iterable[Thing] = ()) -> Iterator[list[Thing]]:
    """Note the vehicles, sites and so on that are made or changed meanwhile. Years stay open."""
    changes: list[Thing] = []
    thread = threading.get_ident()

    def note(instance: models.Model, stored: models.Model | None, **kwargs: Any) -> None:
        if threading.get_ident() == thread and not isinstance(
            instance, ReportingYear | ImportBatch
        ):
            change = staging.thing_of(instance)
            if stored:
                before, after = _plain(stored), _plain(instance)
                names = [
                    name for name in before if getattr(stored, name) != getattr(instance, name)
                ]
                change["fields"] = {name: [before[name], after[name]] for name in names}
            changes.append(change)

    audit.changed.connect(note)
    try:
        yield changes
    finally:
        audit.changed.disconnect(note)
    batch.effects |= {"changes": [*made, *changes]}


def _in_parts(model: type[ActivityRecord], ids: pl.Series) -> Iterator[models.QuerySet]:
    for part in ids.sort().to_frame().iter_slices(_IDS_AT_ONCE):
        yield model.objects.filter(pk__in=part.to_series().to_list())


def keep_replaced(
    batch: ImportBatch, replaced: Mapping[type[ActivityRecord], pl.Series]
) -> list[Leaving]:
    """Keep the records that the batch replaces, as they are stored."""
    leaving = [
        Leaving.read(model, _in_parts(model, ids), [field.attname for field in model._meta.fields])
        for model, ids in replaced.items()
        if len(ids)
    ]
    if leaving:
        kept = [e.rows.with_columns(_model=pl.lit(e.model._meta.label_lower)) for e in leaving]
        copies.put(batch.replaced, pl.concat(kept, how="diagonal"))
    batch.effects["years_replaced"] = sorted({year for each in leaving for year in each.years})
    return leaving


def remove(batch: ImportBatch, replaced: Mapping[type[ActivityRecord], pl.Series]) -> None:
    """Keep them, and delete them inside the caller's transaction."""
    for each in keep_replaced(batch, replaced):
        ReportingYear.require_open(each.years)
        bulk.delete_ids(each.model, each.ids)
        services.mark_changed(each.years)


def _restored(model: type[ActivityRecord], rows: pl.DataFrame) -> pl.DataFrame:
    fields = [field for field in model._meta.fields if field.attname in rows.columns]
    for field in fields:
        if isinstance(field, models.ForeignKey):
            wanted = set(rows[field.attname].drop_nulls().unique().cast(pl.Int64))
            if wanted - set(field.related_model._base_manager.values_list("pk", flat=True)):
                raise Refusal(
                    N_(
                        "The records that this file replaced cannot be put back, because a "
                        "vehicle, facility, site or department of theirs has been deleted."
                    )
                )
    own = rows.select(field.attname for field in fields)
    return own.with_columns(pl.col("id").cast(pl.Int64)).sort("id")


def _change_back(instance: Any, changed: dict[str, list[str | None]]) -> bool:
    fields = {field.attname: field for field in instance._meta.fields if field.attname in changed}
    values = {name: [fields[name].to_python(each) for each in changed[name]] for name in fields}
    untouched = [name for name in fields if getattr(instance, name) == values[name][1]]
    for name in untouched:
        setattr(instance, name, values[name][0])
    instance.save()
    return len(untouched) == len(fields)


def _revert(change: Thing) -> list[str]:
    """Gives the thing's name if it is left as it is."""
    if "fields" not in change:
        return staging.discard(change)
    instance = apps.get_model(change["model"]).objects.filter(pk=change["id"]).first()
    name = str(instance)
    return [] if instance is None or _change_back(instance, change["fields"]) else [name]


@cache
def _linked_to() -> set[str]:
    links = (f.related_model for each in record_models() for f in each._meta.fields)
    return {model._meta.label_lower for model in links if isinstance(model, type)}


def _is_linked_to(change: Thing) -> bool:
    """Whether it is a new thing that can only go after the records."""
    return "fields" not in change and change["model"] in _linked_to()


def _is_staged(added: staging.Frames, leaving: list[Leaving]) -> bool:
    """A record that kept the id of the one it replaced has to go before that can return."""
    if any(
        each.ids.is_in(added[each.model]["id"].implode()).any()
        for each in leaving
        if each.model in added
    ):
        return False
    size = sum(map(len, added.values())) + sum(len(each.ids) for each in leaving)
    return size >= staging.LARGE


def undo(batch: ImportBatch, progress: Progress, conclude: Callable[[], None]) -> list[Message]:
    leaving = [
        Leaving.read(model, [model.objects.filter(batch=batch)], ["id", *dates_of(model)])
        for model in record_models()
    ]
    added, years = {}, set(batch.effects.get("years_replaced", ()))
    if batch.replaced:
        for (label,), rows in copies.get(batch.replaced).collect().group_by("_model"):
            model = apps.get_model(str(label))
            added[model] = _restored(model, rows)
    changes = batch.effects.get("changes", ())
    others = [change for change in changes if not _is_linked_to(change)]
    staged = _is_staged(added, leaving)
    with services.registers_unmarked(), staging.writing(progress, staged=staged) as writer:
        writer.unneeded = [change for change in changes if _is_linked_to(change)]
        with swapping(writer, added, leaving, years):
            left = [name for change in reversed(others) for name in _revert(change)]
            if others:
                services.mark_changed()
            conclude()
    names = list(dict.fromkeys(left + writer.left))
    template = N_("These are in use or were edited since, and were left as they are: {names}.")
    return [Message(template, {"names": some(names)})] if names else []
