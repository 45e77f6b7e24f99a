"""Sharing a run's partitions among workers.

The job's own worker takes one after another until none is left, so it needs nobody. Meanwhile a few
messages wait in the queue: an idle worker that gets one sends it again, and takes partitions for as
long as no job is waiting. So any number can help, and a job waits for a partition, not for a run.
"""

import logging
import time
from collections.abc import Callable
from functools import lru_cache

from celery import current_app
from django.db.models import QuerySet
from django_scopes import scope, scopes_disabled

from jobs import turns
from ledger import partitions, planning
from ledger.models import Partition, Plan
from ledger.sources import Context, Tables
from ledger.spans import Span
from ledger.storage import Shelf
from ledger.stores import STORES

logger = logging.getLogger(__name__)

LEAST_PATIENCE_SECONDS = 5.0
HELP_SECONDS = 5.0
"""After this a helper goes back to the queue, which also holds the schedule's tasks."""
_POLL_SECONDS = 0.02


def _open(plan: Plan) -> QuerySet[Partition]:
    return Partition.objects.filter(plan=plan, outcome__isnull=True)


def _take(plan: Plan) -> Partition | None:
    untaken = _open(plan).filter(taken=False)
    while partition := untaken.first():
        if untaken.filter(pk=partition.pk).update(taken=True):
            return partition
    return None


def ask_for_help(plan: Plan) -> None:
    """Unless all that is left was too small to be cut, and is done sooner than it is shared."""
    spans = _open(plan).filter(taken=False).values_list("span", flat=True)
    if any(Span(*span).is_cut for span in spans):
        try:
            current_app.send_task("ledger.tasks.help_with", [plan.pk], retry=False)
        except Exception:
            logger.warning("No other worker could be asked to help", exc_info=True)


def _do(plan: Plan, partition: Partition, context: Context) -> None:
    store, span = STORES[partition.source], Span(*partition.span)
    outcome = partitions.calculate(store, span, context, plan.year.shelf)
    _open(plan).filter(pk=partition.pk).update(outcome=outcome)


@lru_cache(maxsize=4)
def _factors(shelf: Shelf, files: tuple[tuple[str, str], ...]) -> Tables:
    return {name: shelf.get(file).collect() for name, file in files}


def help_with(plan_id: int) -> None:
    with scopes_disabled():
        plan = Plan.objects.filter(pk=plan_id).select_related("organisation", "year").first()
    if plan is None or plan.basis["versions"] != planning.versions():
        return
    with scope(organisation=plan.organisation):
        if (partition := _take(plan)) is None:
            return
        ask_for_help(plan)
        factors = _factors(plan.year.shelf, tuple(plan.basis["factors"].items()))
        context = Context(plan.year.year, plan.basis["options"], factors)
        until = time.monotonic() + HELP_SECONDS
        while partition:
            _do(plan, partition, context)
            is_free = time.monotonic() < until and not turns.waiting(share=None)
            partition = _take(plan) if is_free else None


def complete(plan: Plan, context: Context, report: Callable[[float], None]) -> None:
    """Give every partition an outcome. One whose helper is slow, or has died, is done here too."""
    total, patience = _open(plan).count(), LEAST_PATIENCE_SECONDS
    partition = _take(plan)
    ask_for_help(plan)
    while partition:
        started = time.monotonic()
        _do(plan, partition, context)
        patience = max(patience, 3 * (time.monotonic() - started))
        report(1 - _open(plan).count() / total)
        partition = _take(plan)
    deadline = time.monotonic() + patience
    while partition := _open(plan).first():
        if time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        else:
            _do(plan, partition, context)
