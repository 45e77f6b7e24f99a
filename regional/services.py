"""What can be done with a study: each a change in one transaction, followed by a new run."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import polars as pl
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from factors import services as factors
from factors.models import Edition
from intake.messages import N_, Refusal
from jobs import services as jobs
from jobs.models import Job
from regional import matches, method, runs, seoul
from regional.method.checks import CLASS
from regional.method.suggestions import suggested_matches
from regional.models import Study, StudyTable, StudyVersion
from regional.runs import Results
from regional.sheets import CLASS_MATCHES, SHEETS

FROZEN = N_("{study} is frozen. A manager can reopen it.")
SUGGESTED = N_("This class has no national curve, and was matched to the nearest that has one.")


@jobs.kind("study.calculate", _("Calculating the study"))
def calculation(job: Job) -> None:
    if study := Study.objects.filter(pk=job.params["study"]).first():
        runs.recalculate(study)


def latest_calculation(study: Study) -> Job | None:
    return Job.objects.filter(lane=study.lane, kind=calculation.name).last()


def awaited_calculation(study: Study) -> Job:
    """The job that will bring a stale study up to date, or the one that failed to."""
    job = latest_calculation(study)
    is_open = job and job.state != Job.State.DONE
    return job if job and is_open else calculation.enqueue(study.lane, study=study.pk)


@transaction.atomic
def mark_changed(study: Study) -> None:
    """Every change begins here: it locks the study, and is refused if that is frozen."""
    if not Study.objects.filter(pk=study.pk, frozen=False).update(revision=F("revision") + 1):
        raise Refusal(FROZEN, study=str(study))
    calculation.enqueue(study.lane, study=study.pk)


def default_editions(year: int) -> dict[str, str]:
    """For a year that no edition of a family covers, the nearest. The results then say so."""

    def years_away(edition: Edition) -> int:
        return max((edition.first_year or year) - year, year - (edition.last_year or year))

    editions = Edition.objects.filter(family__in=method.FAMILIES).defer("tables")
    nearest = {e.family: e.slug for e in sorted(editions, key=years_away, reverse=True)}
    covering = factors.default_pins(year)
    return {family: covering.get(family, slug) for family, slug in nearest.items()}


def table(study: Study, name: str) -> pl.DataFrame:
    return runs.stored_table(study, name, runs.table_hashes(study).get(name))


@transaction.atomic
def replace_tables(study: Study, tables: Mapping[str, pl.DataFrame]) -> None:
    mark_changed(study)
    for name, rows in tables.items():
        numbered = rows.with_columns(record=pl.int_range(1, pl.len() + 1))
        stored = StudyTable.objects.filter(study=study, name=name).first()
        stored = stored or StudyTable(study=study, name=name)
        stored.sha256, stored.rows = study.table_shelf.put(numbered), rows.height
        stored.save()


@transaction.atomic
def create(study: Study, tables: Mapping[str, pl.DataFrame] | None = None) -> Study:
    """With no tables to start from, a study gets the paper's matching tables."""
    study.editions = default_editions(study.year)
    study.save()
    starting = {name: SHEETS[name].frame(rows) for name, rows in matches.DEFAULTS.items()}
    replace_tables(study, tables or starting)
    return study


@transaction.atomic
def change_settings(study: Study, fields: Sequence[str]) -> None:
    mark_changed(study)
    study.save(update_fields=fields)


def tables_of(study: Study) -> dict[str, pl.DataFrame]:
    hashes = runs.table_hashes(study)
    return {name: runs.stored_table(study, name, sha256) for name, sha256 in hashes.items()}


def add_example() -> Study:
    """The Seoul study, made unless the organisation has it already."""
    named = {"region": seoul.REGION, "year": seoul.YEAR}
    if existing := Study.objects.filter(**named).first():
        return existing
    figures = {
        name: Decimal(str(getattr(seoul.SETTINGS, name)))
        for name in ("area_km2", "radius_km", "registered_km")
    }
    zones = ", ".join(seoul.SETTINGS.own_zones)
    tables = {name: rows for name, rows in seoul.tables().items() if rows.height}
    return create(Study(own_zones=zones, notes=seoul.NOTES, **named, **figures), tables)


def suggestions(results: Results) -> list[dict[str, Any]]:
    if not results.has("classes"):
        return []
    return suggested_matches(results.step("classes"), results.factor_table("vehicle_curves"))


@transaction.atomic
def accept_suggestions(results: Results) -> None:
    """Add the suggested matches as rows like any other, marked as assumptions."""
    mark_changed(results.study)
    added = CLASS_MATCHES.frame([row | {"assumption": SUGGESTED} for row in suggestions(results)])
    rules = pl.concat([table(results.study, CLASS_MATCHES.name), added], how="diagonal")
    rules = rules.unique([*CLASS, "trips"], keep="last", maintain_order=True)
    replace_tables(results.study, {CLASS_MATCHES.name: rules})


def _locked(study: Study) -> Study:
    return Study.objects.select_for_update().get(pk=study.pk)


@transaction.atomic
def freeze(study: Study, run_sha256: str, user: User, reason: str) -> StudyVersion:
    """Keep the run that the user was looking at as the next version, and stop all edits."""
    study = _locked(study)
    run = study.current_run
    if study.frozen:
        raise Refusal(FROZEN, study=str(study))
    if run is None or not study.is_current or run.sha256 != run_sha256:
        raise Refusal(N_("The study has changed meanwhile. Look at its new results first."))
    results, number = Results(study, run), StudyVersion.objects.filter(study=study).count() + 1
    if results.stops:
        raise Refusal(N_("A study with errors cannot be frozen. Mend them first."))
    if not reason and number > 1:
        raise Refusal(N_("Say why the study needs a new version."))
    if not reason and results.problems.height:
        raise Refusal(N_("The study has warnings. Say why it stands in spite of them."))
    study.frozen = True
    study.save(update_fields=["frozen"])
    return StudyVersion.objects.create(
        study=study, number=number, run=run, reason=reason, user=user
    )


@transaction.atomic
def reopen(study: Study) -> None:
    study = _locked(study)
    study.frozen = False
    study.save(update_fields=["frozen"])
