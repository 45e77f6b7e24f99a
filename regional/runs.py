"""Calculating a study into an immutable run, reading it back, and performing it again."""

from dataclasses import asdict
from functools import cached_property
from typing import Any

import polars as pl
from django.db import transaction
from polars.testing import assert_frame_equal

from factors import editions
from factors import services as factors
from intake import problems
from jobs.services import require_current
from ledger.storage import manifest_hash
from regional import method
from regional.method.settings import Settings
from regional.models import Study, StudyRun, StudyTable, StudyVersion
from regional.sheets import SHEETS

MANIFEST_FORMAT = 1
PLACE = pl.Schema({"file": pl.String, "row": pl.Int64})
"""Where a stored row was imported from. Null in one that was typed."""


def stored_table(study: Study, name: str, sha256: str | None) -> pl.DataFrame:
    """The sheet's columns and `PLACE`. A column that the sheet has gained since is empty."""
    empty = pl.DataFrame(schema={**SHEETS[name].schema, **PLACE})
    if not sha256:
        return empty
    return pl.concat([empty, study.table_shelf.get(sha256).collect()], how="diagonal")


def table_hashes(study: Study) -> dict[str, str]:
    return dict(StudyTable.objects.filter(study=study).values_list("name", "sha256"))


def _inputs(study: Study, hashes: dict[str, str]) -> dict[str, pl.DataFrame]:
    return {name: stored_table(study, name, hashes.get(name)).drop(*PLACE) for name in SHEETS}


def files_of(run: StudyRun) -> list[str]:
    manifest = run.manifest
    return [*manifest["factors"].values(), *manifest["steps"].values(), manifest["problems"]]


@transaction.atomic
def _publish(study: Study, run: StudyRun) -> None:
    if Study.objects.select_for_update().filter(pk=study.pk, frozen=False).first():
        run.save()
        Study.objects.filter(pk=study.pk).update(current_run=run)
        frozen = StudyVersion.objects.filter(study=study).values("run")
        StudyRun.objects.filter(study=study).exclude(pk=run.pk).exclude(pk__in=frozen).delete()


def recalculate(study: Study) -> None:
    """`study` was read before its tables are, so a change made meanwhile leaves the run stale."""
    hashes, pinned, shelf = table_hashes(study), factors.pinned(study.editions), study.run_shelf
    tables = editions.tables_of((edition.content for edition in pinned), method.FAMILIES)
    inventory = method.calculate(_inputs(study, hashes), study.settings, tables, study.year)
    manifest = {
        "format": MANIFEST_FORMAT,
        "method": method.VERSION,
        "organisation": study.organisation.slug,
        "region": study.region,
        "year": study.year,
        "notes": study.notes,
        "settings": asdict(study.settings),
        "editions": {e.family: {"slug": e.slug, "sha256": e.sha256} for e in pinned},
        "factors": shelf.put_factors(tables),
        "inputs": hashes,
        "steps": {name: shelf.put(table) for name, table in inventory.steps.items()},
        "problems": shelf.put(inventory.problems),
    }
    lines = inventory.steps.get("lines")
    run = StudyRun(
        study=study,
        revision=study.revision,
        manifest=manifest,
        sha256=manifest_hash(manifest),
        co2e_t=None if lines is None else float(lines["co2e_t"].sum()),
    )
    _publish(study, run)
    require_current()
    shelf.keep_only({name for r in StudyRun.objects.filter(study=study) for name in files_of(r)})


class Results:
    """What one run holds. Each file is checked against its hash as it is read."""

    def __init__(self, study: Study, run: StudyRun) -> None:
        self.study, self.run = study, run
        self.manifest: dict[str, Any] = run.manifest
        self._read: dict[str, pl.DataFrame] = {}

    def _frame(self, sha256: str) -> pl.DataFrame:
        if sha256 not in self._read:
            self._read[sha256] = self.study.run_shelf.get(sha256).collect()
        return self._read[sha256]

    def has(self, step: str) -> bool:
        return step in self.manifest["steps"]

    def step(self, name: str) -> pl.DataFrame:
        return self._frame(self.manifest["steps"][name])

    def factor_table(self, name: str) -> pl.DataFrame:
        return self._frame(self.manifest["factors"][name])

    def input(self, name: str) -> pl.DataFrame:
        return stored_table(self.study, name, self.manifest["inputs"].get(name))

    @property
    def is_whole(self) -> bool:
        return self.has("lines")

    @property
    def problems(self) -> pl.DataFrame:
        return self._frame(self.manifest["problems"])

    @cached_property
    def stops(self) -> int:
        return self.problems.filter(problems.STOPS).height

    @property
    def settings(self) -> Settings:
        stated = self.manifest["settings"]
        return Settings(**stated | {"own_zones": tuple(stated["own_zones"])})

    @property
    def mileage(self) -> dict[str, float]:
        return self.step("mileage").row(0, named=True)

    def differences(self) -> list[str]:
        """Calculate again from the run's own inputs and factors, and name whatever differs."""
        again = method.calculate(
            _inputs(self.study, self.manifest["inputs"]),
            self.settings,
            {name: self.factor_table(name) for name in self.manifest["factors"]},
            self.manifest["year"],
        ).steps
        differing = [] if manifest_hash(self.manifest) == self.run.sha256 else ["manifest"]
        for name in self.manifest["steps"]:
            try:
                stored = self.step(name)
                assert_frame_equal(stored, again[name].select(stored.columns), rel_tol=1e-9)
            except (AssertionError, KeyError, pl.exceptions.ColumnNotFoundError):
                differing.append(name)
        return differing
