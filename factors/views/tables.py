"""What the pages of published editions and of drafts share: their tables, and their changes."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import polars as pl
from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest

from factors import changes, wording
from factors.changes import Change, Row
from factors.editions import Edition, TableSpec, families
from factors.wording import Head
from intake.fields import in_language

CHANGES_A_PAGE = 100


def spec_of(family: str, name: str | None) -> TableSpec:
    specs = families()[family].tables
    if name and name not in specs:
        raise Http404
    return specs[name or next(iter(specs))]


def titles(family: str) -> dict[str, str]:
    return {name: in_language(spec.title) for name, spec in families()[family].tables.items()}


def searched(spec: TableSpec, table: pl.DataFrame, query: str) -> list[Row]:
    """The rows that have every word, as a code or in the reader's language."""
    heads, words = [head for head in wording.heads(spec) if not head.numeric], query.lower().split()

    def matches(row: Row) -> bool:
        text = " ".join(f"{row[head.name] or ''} {head.text(row[head.name])}" for head in heads)
        return all(word in text.lower() for word in words)

    return [row for row in table.iter_rows(named=True) if not words or matches(row)]


def page_of(request: HttpRequest, rows: Sequence[Any], size: int) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def _cells(change: Change) -> list[dict[str, Any]]:
    in_title = () if change.before and change.after else ("id", *change.spec.key)
    in_title = () if set(change.columns) <= set(in_title) else in_title
    cells = []
    for name in change.columns:
        head, before, after = (
            Head(change.spec, name),
            change.before.get(name),
            change.after.get(name),
        )
        if name in in_title:
            continue
        ratio = (
            (after - before) / abs(before)
            if head.numeric and before and after is not None
            else None
        )
        cells.append(
            {"head": head, "before": head.text(before), "after": head.text(after), "ratio": ratio}
        )
    return cells


def comparison(request: HttpRequest, before: Edition, after: Edition) -> dict[str, Any]:
    """The context of `factors/changes.html`."""
    made = changes.between(before, after)
    page = page_of(request, made, CHANGES_A_PAGE)
    groups = [
        (
            in_language(spec.title),
            [(change, wording.row_title(spec, change.row), _cells(change)) for change in rows],
        )
        for spec, rows in groupby(page, lambda change: change.spec)
    ]
    return {"groups": groups, "page": page, **changes.counted(made)}
