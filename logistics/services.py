import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.db import transaction
from django.db.models import F, QuerySet

from intake import problems
from ledger import runs
from ledger import services as years
from ledger.models import ReportingYear
from logistics import comparison, method, store
from logistics.method import routes
from logistics.models import Category, Leg
from logistics.sheets import SHIPMENTS
from logistics.source import SOURCE

CHAIN_DAYS = datetime.timedelta(days=180)
"""Shipments are often numbered afresh each year, so legs further apart are different chains."""
LONGEST_CHAIN = 30


def same_shipment(legs: QuerySet[Leg], shipment: str, date: datetime.date) -> QuerySet[Leg]:
    return legs.filter(shipment=shipment, date__range=(date - CHAIN_DAYS, date + CHAIN_DAYS))


def chain_of(leg: Leg, visible: QuerySet[Leg]) -> list[Leg]:
    """A name on more legs than any chain has is a batch's, and then the leg is taken alone."""
    if not leg.shipment:
        return [leg]
    ordered = same_shipment(visible, leg.shipment, leg.date).order_by(
        F("leg").asc(nulls_last=True), "pk"
    )
    legs = list(ordered[: LONGEST_CHAIN + 1])
    return legs if len(legs) <= LONGEST_CHAIN else [leg]


@transaction.atomic
def save_chain(legs: Sequence[Leg], removed: Sequence[Leg]) -> None:
    for leg in removed:
        leg.delete()
    for leg in legs:
        leg.save()


@dataclass(frozen=True)
class Calculated:
    """One leg through the method: its line or its problems, and where it runs."""

    record: dict[str, Any]
    line: dict[str, Any] | None
    problems: list[dict[str, Any]]
    route: dict[str, Any] | None


def _calculated(
    legs: pl.DataFrame, year: int, dropped: Sequence[int] = ()
) -> dict[int, Calculated]:
    context = runs.context_of(years.year_or_proposal(year))
    tables = SOURCE.prepare(store.around(store.categories_of(legs), year, legs, dropped), context)
    result, places = SOURCE.calculate(tables, context), routes.table_of(tables)
    found = {}
    for record in legs.iter_rows(named=True):
        own = pl.col("record") == record["record"]
        line = next(result.lines.filter(own).iter_rows(named=True), None)
        located = line is not None and line["route"] is not None
        found[record["record"]] = Calculated(
            record,
            line,
            result.problems.filter(own, sheet=SHIPMENTS.name).to_dicts(),
            places.row(line["route"], named=True) if line and located else None,
        )
    return found


def calculate(legs: Sequence[Leg], removed: Sequence[Leg] = ()) -> list[Calculated]:
    """Legs as they are in memory, beside the stored ones that share their categories."""
    given = store.LEGS.of(legs)
    found: dict[int, Calculated] = {}
    for (year,), of_year in given.group_by(pl.col("date").dt.year()):
        found |= _calculated(of_year, year, [leg.pk for leg in removed])
    return [found[number] for number in given["record"]]


def alternatives(main: Calculated) -> dict[str, list[Calculated]]:
    assert main.line is not None
    legs = SHIPMENTS.frame(comparison.instead_of(main.record, main.line))
    legs = legs.cast(store.LEGS.of([]).schema).with_columns(-pl.col("record"))
    by_name: dict[str, list[Calculated]] = {}
    for leg in _calculated(legs, main.record["date"].year).values():
        by_name.setdefault(leg.record["shipment"], []).append(leg)
    return by_name


def working(category: Category, year: int) -> method.Working:
    """The category's year as the records stand now."""
    context = runs.context_of(years.year_or_proposal(year))
    tables = store.around(store.categories_of(store.CATEGORIES.of([category])), year)
    return method.work(SOURCE.prepare(tables, context), context)


def problems_with(stored: store.Stored, instance: Any, year: int) -> pl.DataFrame:
    """The problems of a category, or of one of its records, were it saved."""
    context = runs.context_of(years.year_or_proposal(year))
    given, name = stored.of([instance]), stored.sheet.name
    number = given["record"].item()
    categories = store.whole(store.CATEGORIES)
    if stored is store.CATEGORIES:
        categories = pl.concat([categories.filter(pl.col("record") != number), given])
    tables = store.with_categories(store.LEGS.of([]), categories, [year])
    tables = {**tables, name: pl.concat([tables[name].filter(pl.col("record") != number), given])}
    found = SOURCE.run(tables, context).problems.filter(sheet=name, record=number)
    # Without its legs, every category would seem to carry nothing.
    return found.filter(problems.STOPS)


def uses_of(name: str) -> list[QuerySet]:
    return [store.naming(s.model.objects.all(), [name]) for s in (*store.OF_CATEGORIES, store.LEGS)]


def is_last_of_its_name(category: Category) -> bool:
    others = Category.objects.exclude(pk=category.pk)
    return not store.naming(others, [category.category]).exists()


@transaction.atomic
def save_category(category: Category) -> None:
    """Its records follow a new name, unless another year's row keeps the old one."""
    stored = Category.objects.filter(pk=category.pk).first()
    if stored and stored.category != category.category and is_last_of_its_name(stored):
        for rows in uses_of(stored.category):
            ReportingYear.require_open(day.year for day in rows.dates("date", "year"))
            rows.update(category=category.category)
    category.save()
