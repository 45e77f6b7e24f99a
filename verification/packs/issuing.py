"""Making a submitted version's audit pack."""

import io
from importlib import metadata, resources
from typing import Any

import polars as pl
from django.http import FileResponse

from accounts import hashing
from factors.models import Edition
from intake.messages import N_, Refusal
from jobs import documents
from jobs.models import Job
from ledger import summary
from ledger.models import ReportingYear
from verification.models import Submission
from verification.packs import extract, layout
from verification.packs.archive import Writer

_EVIDENCE = pl.Schema(
    {"id": pl.Int64, "name": pl.String, "sha256": pl.String, "size": pl.Int64}
    | {"target_model": pl.String, "target_id": pl.Int64, "target_label": pl.String}
    | {"note": pl.String, "added_at": pl.String}
)


def _evidence(version: Submission) -> pl.DataFrame:
    rows = version.evidence.order_by("pk").values_list(*_EVIDENCE.names()[:-1], "created_at")
    dated = [(*row[:-1], hashing.moment(row[-1])) for row in rows]
    return pl.DataFrame(dated, schema=_EVIDENCE, orient="row")


def _add_editions(pack: Writer, run: layout.RunManifest) -> dict[str, list[str]]:
    names = {}
    for family, pinned in sorted(run["editions"].items()):
        tables = Edition.objects.get(slug=pinned["slug"]).tables
        names[family] = sorted(tables)
        for table in names[family]:
            pack.add(layout.edition_member(family, table), tables[table].encode())
    return names


def _described(version: Submission) -> dict[str, Any]:
    return {
        "number": version.number,
        "sha256": version.sha256,
        "submitted_at": hashing.moment(version.submitted_at),
    }


@documents.maker("audit_pack")
def make(version: int) -> bytes:
    submitted = Submission.objects.get(pk=version)
    run, shelf, file = submitted.run.manifest, submitted.year.shelf, io.BytesIO()
    sums, log = summary.merged([submitted.figures.summary]), extract.of(submitted)
    with Writer(file) as pack:
        pack.add(layout.README, resources.files(__package__).joinpath(layout.README).read_bytes())
        pack.add_table(layout.SETTINGS, layout.settings(run))
        pack.add_table(layout.TOTALS, sums)
        pack.add_table(layout.EVIDENCE, _evidence(submitted))
        pack.add_table(layout.LOG, log)
        for name, sha256 in sorted(layout.of_run(run).items()):
            pack.add_parquet(name, shelf.content(sha256))
        pack.add_manifest(
            {
                "jangbu": metadata.version("jangbu"),
                "version": _described(submitted),
                "run": run,
                "edition_tables": _add_editions(pack, run),
                "totals": summary.as_json(sums),
                "log": {"entries": log.height, "sha256": log["sha256"][-1]},
            }
        )
    return file.getvalue()


def obtain(year: ReportingYear, number: int | None) -> FileResponse | Job:
    """The pack of this version, or of the latest; or the job that is making it."""
    versions = Submission.objects.filter(year=year).select_related("run")
    version = (versions.filter(number=number) if number else versions).first()
    if version is None and number:
        raise Refusal(N_("{year} has no version {number}."), year=year.year, number=number)
    if version is None:
        template = N_("{year} has not been submitted, so it has no audit pack yet.")
        raise Refusal(template, year=year.year)
    return documents.obtain(
        documents.Order(
            "audit_pack",
            {"version": version.pk},
            depends_on=version.sha256,
            language="en",
            filename=f"{year.organisation.slug}-audit-pack-{year.year}-v{version.number}.zip",
            lane="packs",
        )
    )
