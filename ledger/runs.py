"""Calculating a year into an immutable run, and making it current."""

from collections.abc import Callable, Iterator
from typing import Any

import polars as pl
from django.db import transaction
from django.dispatch import Signal

from accounts.models import Site
from factors import services as factors
from intake import bulk
from intake.messages import N_, Refusal
from jobs.services import require_current
from ledger import (
    boundary,
    holding_store,
    options,
    partitions,
    planning,
    sharing,
    summary,
    uncertainty,
)
from ledger.models import Change, Partition, Plan, ReportingYear, Run, Summary
from ledger.sources import Context
from ledger.storage import manifest_hash
from ledger.stores import STORES, all_families, all_options

MANIFEST_FORMAT = 1
published = Signal()
"""Sent with `year` once a new run is its current one."""


def context_of(year: ReportingYear) -> Context:
    """The year's settings, and the tables of its pinned editions."""
    tables = factors.factors_for(factors.pinned(year.editions), all_families())
    tables[boundary.HOLDINGS] = holding_store.stored()
    return Context(year.year, options.resolve(all_options(), year.options), tables)


def files_of(run: Run) -> Iterator[str]:
    yield from run.manifest["factors"].values()
    for part in run.manifest["parts"]:
        yield from (*part["inputs"].values(), part["lines"], part["problems"])


def _manifest(plan: Plan, parts: list[dict[str, Any]]) -> dict[str, Any]:
    year = plan.year
    used = [STORES[name].source for name in dict.fromkeys(part["source"] for part in parts)]
    families = {family for source in used for family in source.families} | {uncertainty.FAMILY}
    return {
        "format": MANIFEST_FORMAT,
        "organisation": year.organisation.slug,
        "year": year.year,
        "options": plan.basis["options"],
        "methods": {source.name: source.version for source in used},
        "editions": {
            edition.family: {"slug": edition.slug, "sha256": edition.sha256}
            for edition in factors.pinned(year.editions)
            if edition.family in families
        },
        "factors": plan.basis["factors"],
        "parts": parts,
    }


def _outcomes(plan: Plan) -> list[partitions.Outcome]:
    return list(Partition.objects.filter(plan=plan).values_list("outcome", flat=True))


@transaction.atomic
def _publish(plan: Plan, run: Run, sums: pl.DataFrame) -> None:
    year = plan.year
    if ReportingYear.objects.select_for_update(no_key=True).get(pk=year.pk).frozen:
        Plan.objects.filter(pk=plan.pk).delete()
        return  # It was submitted meanwhile, with the run that it had.
    run.save()
    if not Plan.objects.filter(pk=plan.pk).update(run=run):
        raise Refusal(N_("A newer recalculation has taken the place of this one."))
    bulk.insert_frame(
        Summary,
        sums.with_columns(run_id=pl.lit(run.pk), organisation_id=pl.lit(run.organisation_id)),
    )
    ReportingYear.objects.filter(pk=year.pk).update(current_run=run)
    Plan.objects.filter(year=year).exclude(pk=plan.pk).delete()
    Run.objects.filter(year=year, version=None).exclude(pk=run.pk).delete()
    Change.objects.filter(year=year, revision__lte=run.revision).delete()


@transaction.atomic
def _sweep(year: ReportingYear) -> None:
    """Delete the files that no run needs, unless a new run has begun to write its own."""
    plans = planning.held(year)
    if all(plan.run_id for plan in plans):
        needed = {name for run in Run.objects.filter(year=year) for name in files_of(run)}
        require_current()
        year.shelf.keep_only(needed | {each["sums"] for plan in plans for each in _outcomes(plan)})


def recalculate(
    year: ReportingYear, report: Callable[[float], None] = lambda done: None, *, reuse: bool = False
) -> Run:
    """`year` was read before its records are, so a change made meanwhile leaves the run stale."""
    context = context_of(year)
    sites = {str(site.pk): site.name for site in Site.objects.all()}
    plan = planning.begin(year, context, sharing.ask_for_help, reuse=reuse)
    sharing.complete(plan, context, lambda done: report(0.9 * done))
    outcomes = _outcomes(plan)
    sums = partitions.sums_of(outcomes, year.shelf)
    manifest = _manifest(plan, [part for outcome in outcomes for part in outcome["parts"]])
    assumed = sums["assumed"].group_by("source", "code").sum().sort("source", "code")
    assessed = manifest["parts"] and uncertainty.is_given(context.factors)
    run = Run(
        year=year,
        revision=year.revision,
        manifest=manifest,
        sha256=manifest_hash(manifest),
        sites=sites,
        assumptions=assumed.to_dicts(),
        uncertainty=uncertainty.assessed([sums["errors"]]) if assessed else {},
        problem_counts=sums["counted"].group_by("site").sum().to_dicts(),
    )
    _publish(plan, run, summary.merged([sums["summary"]]))
    _sweep(year)
    published.send(Run, year=year)
    return run
