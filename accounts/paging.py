"""One page of a list, found without counting or sorting all of a long one."""

from typing import Any

import django_tables2 as tables
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django_tables2.rows import BoundRows

from accounts.ordering import Order, filtered_only_by, ids_of, nearby

PAGE_SIZE = 50
COUNTED = 1000
"""How many rows are counted, from the page's first. Of a longer list, the page says "more"."""


class _Pages(Paginator):
    def __init__(self, counted: int, size: int, *, more: bool) -> None:
        super().__init__(range(counted + more), size)
        self.more_than = counted if more else None


def _number(request: HttpRequest, name: str, usual: int, highest: int) -> int:
    try:
        number = int(request.GET[name])
    except (KeyError, ValueError):
        return usual
    return min(number, highest) if number > 0 else usual


def page_size(request: HttpRequest, highest: int = COUNTED) -> int:
    return _number(request, "per_page", PAGE_SIZE, highest)


def _ids(rows: QuerySet, start: int, stop: int, few: Any) -> list[Any]:
    """`few` are all of the list's ids, if it is short."""
    order = Order(rows)
    wider = filtered_only_by(rows, order.usual_column) if order.usual_column else rows
    if len(wider.query.where) < len(rows.query.where):
        found = nearby(rows.order_by(*order.keys), wider.order_by(*order.keys), start, stop)
        if found is not None:
            return found
    if few is None:
        return order.ids(rows, start, stop)
    # Following the order's index would pass over every row that the filters leave out.
    return ids_of(rows.model._base_manager.filter(pk__in=few).order_by(*order.keys), start, stop)


def fetched(rows: QuerySet, ids: list[Any]) -> list[Any]:
    """These of the rows, in this order. Nothing but their ids is left to choose an index by."""
    chosen = rows.model._base_manager.filter(pk__in=ids).order_by()
    chosen.query.select_related = rows.query.select_related
    if rows.query.annotation_select:
        chosen = rows.filter(pk__in=ids).order_by()  # Only its own query can work those out.
    found = {row.pk: row for row in chosen}
    return [found[pk] for pk in ids if pk in found]


def paginate(request: HttpRequest, table: tables.Table) -> None:
    """Sort a table of a query's rows and cut it to a page, as the address asks."""
    tables.RequestConfig(request, paginate=False).configure(table)
    rows, size = table.data.data, page_size(request)
    start = (_number(request, "page", 1, 10**6) - 1) * size
    ahead = ids_of(rows.order_by(), start, start + COUNTED + 1)
    counted = start + min(len(ahead), COUNTED) if ahead or not start else rows.count()
    pages = _Pages(counted, size, more=len(ahead) > COUNTED)
    number = pages.get_page(start // size + 1).number
    few = None if pages.count > COUNTED else rows.values("pk") if start else ahead
    ids = _ids(rows, (number - 1) * size, min(number * size, counted), few)
    table.rows = BoundRows(fetched(rows, ids), table)
    table.paginator, table.page = pages, Page(table.rows, number, pages)
