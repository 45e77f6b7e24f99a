"""The mappings that an upload is read with: its own, and those remembered from earlier files."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext

from accounts.models import Membership
from intake.messages import N_, Message
from intake.models import ImportBatch, SavedMapping
from intake.reading import Mapping, Survey, Table
from intake.reading.results import Outline
from intake.sheets import Kind, Sheet
from jobs import problems


def visible(membership: Membership) -> QuerySet[SavedMapping]:
    """Staff who are limited to sites have their own, as a constant may name a site."""
    owner = Q(owner=membership.user) if membership.limited else Q(owner=None)
    return SavedMapping.objects.filter(owner)


def for_batch(batch: ImportBatch, membership: Membership) -> list[Mapping]:
    own = [Mapping.from_dict(each) for each in batch.mappings]
    if any(not each.table and not each.layout for each in own):
        return own
    return own + [Mapping.from_dict(saved.mapping) for saved in visible(membership)]


def reusable(mapping: Mapping, sheet: Sheet, layout: str) -> Mapping:
    """A constant date is true of one file only."""
    dates = {column.name for column in sheet.columns if column.kind is Kind.DATE}
    constants = {name: text for name, text in mapping.constants.items() if name not in dates}
    return replace(mapping.reusable(), layout=layout, constants=constants)


def remember(batch: ImportBatch, tables: Sequence[Table], membership: Membership) -> None:
    """Keep the answers that were given for this file, for the next one with the same headers."""
    owner = membership.user if membership.limited else None
    for table in tables:
        if table.outline is None or not table.outline.mapping.table:
            continue
        layout = table.outline.layout
        mapping = reusable(table.outline.mapping, table.sheet, layout)
        saved = visible(membership).filter(layout=layout).first()
        if saved or mapping != Mapping(layout=layout):
            saved = saved or SavedMapping(layout=layout, owner=owner)
            saved.name, saved.mapping = batch.name, mapping.to_dict()
            saved.save()


def remembered_constants(table: Table) -> Iterator[Message]:
    """They fill cells that this file leaves empty, which its uploader may not expect."""
    mapping = table.outline.mapping if table.outline else Mapping()
    columns = {column.name: column for column in table.sheet.columns}
    for name, text in mapping.constants.items() if mapping.layout and not mapping.table else ():
        if column := columns.get(name):
            yield Message(
                N_("The remembered mapping gives “{label!t}” as {value!t} wherever it is missing."),
                {
                    "label": column.label,
                    "value": column.vocabulary.labels.get(text, text)
                    if column.vocabulary
                    else text,
                },
            )


def _outlined(outline: Outline, notes: Sequence[Message], **more: Any) -> dict[str, Any]:
    return {
        "key": outline.key,
        "layout": outline.layout,
        "worksheet": outline.worksheet,
        "header_row": outline.header_row,
        "headings": [
            asdict(replace(each, samples=tuple(text[:40] for text in each.samples[:3])))
            for each in outline.headings
        ],
        "mapping": outline.mapping.to_dict(),
        "notes": [problems.stored(partial(note.text, gettext)) for note in notes],
        "sheet": outline.mapping.sheet,
        "questions": [],
    } | more


def outlines(found: Survey) -> list[dict[str, Any]]:
    """What the wizard's pages show of each table, as JSON."""
    read = [
        _outlined(
            table.outline,
            table.notes,
            read=True,
            sheet=table.sheet.name,
            questions=[asdict(question) for question in table.questions],
        )
        for table in found.tables
        if table.outline
    ]
    return read + [_outlined(each.outline, [each.reason], read=False) for each in found.unread]
