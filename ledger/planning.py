"""Dividing a year into partitions, and keeping those that no edit has touched since the last run.

A partition is kept only if every revision since then has named its marks. Whatever changes a year
without naming any, as an import does, has all of it calculated again.
"""

from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import version
from typing import Any

from django.db import transaction

from intake.messages import Refusal
from ledger.models import Change, Partition, Plan, ReportingYear
from ledger.sources import Context
from ledger.spans import Mark, Span
from ledger.storage import Shelf
from ledger.stores import STORES

_RELEASE = version("jangbu")
_FEW = 2


def versions() -> dict[str, Any]:
    """What must be the same in two programs for them to share a run."""
    return {"jangbu": _RELEASE} | {name: store.source.version for name, store in STORES.items()}


def _marks_since(last: Plan, year: ReportingYear) -> set[Mark] | None:
    """All that was touched since the plan's run, or None if that is not known."""
    assert last.run is not None
    changes = Change.objects.filter(
        year=year, revision__gt=last.run.revision, revision__lte=year.revision
    )
    named = list(changes.values_list("marks", flat=True))
    if len(named) != year.revision - last.run.revision:
        return None
    return {Mark(*mark) for marks in named for mark in marks}


def _is_readable(partition: Partition, shelf: Shelf) -> bool:
    try:
        return partition.outcome["sums"] is None or bool(shelf.content(partition.outcome["sums"]))
    except Refusal:
        return False


def _divided(source: str, span: Span, context: Context) -> Iterator[Partition]:
    for each in STORES[source].spans(span, context.year):
        yield Partition(source=source, span=each)


def _revised(last: Plan, marks: set[Mark], context: Context) -> Iterator[Partition]:
    for old in Partition.objects.filter(plan=last):
        span = Span(*old.span)
        if STORES[old.source].is_touched(span, marks) or not _is_readable(old, last.year.shelf):
            yield from _divided(old.source, span, context)
        else:
            yield Partition(source=old.source, span=span, outcome=old.outcome)


def _add(plan: Plan, given: Iterable[Partition]) -> None:
    partitions = list(given)
    for partition in partitions:
        partition.plan, partition.organisation_id = plan, plan.organisation_id
    Partition.objects.bulk_create(partitions)


def held(year: ReportingYear) -> list[Plan]:
    """The year's plans. No other begins until the caller's transaction ends."""
    plans = Plan.objects.filter(year=year).order_by("pk")
    list(plans.select_for_update())
    return list(plans)  # Read again, to see one that began during the wait.


def begin(
    year: ReportingYear, context: Context, ready: Callable[[Plan], None], *, reuse: bool
) -> Plan:
    """A new plan for the year. One that was left unfinished can no longer become a run.

    `ready` is told of each large source's partitions, which need not wait for the others'.
    """
    with transaction.atomic():
        last = next((plan for plan in held(year) if plan.run_id), None)
        Plan.objects.filter(year=year, run=None).delete()
        plan = Plan.objects.create(year=year)
    plan.basis = {
        "options": dict(context.options),
        "factors": year.shelf.put_factors(context.factors),
        "versions": versions(),
    }
    plan.save(update_fields=["basis"])
    usable = last if reuse and last and last.basis == plan.basis else None
    if usable and (marks := _marks_since(usable, year)) is not None:
        _add(plan, _revised(usable, marks, context))
        return plan
    for source in STORES:
        _add(plan, partitions := list(_divided(source, Span(), context)))
        if len(partitions) > _FEW:
            ready(plan)
    return plan
