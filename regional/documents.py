"""A study's downloads: its report, its results in full, and its tables as they can be imported."""

from importlib import metadata
from typing import Final

import polars as pl
from django.http import FileResponse
from django.utils.translation import gettext

from intake import workbooks
from intake.messages import N_, Refusal
from intake.templatetags.figures import fixed
from jobs import documents
from jobs.models import Job
from ledger import pdf
from regional.models import Study, StudyVersion
from regional.runs import Results
from regional.sheets import SHEETS
from regional.showing import basis, overview, steps, years

ENDINGS: Final = {"report": ".pdf", "results": "-results.xlsx", "tables": "-tables.xlsx"}


def _report(results: Results, version: StudyVersion | None) -> bytes:
    context = {
        "organisation": results.study.organisation,
        "results": results,
        "version": version,
        "is_draft": version is None,
        "balance": steps.balance(results),
        "sections": [section for section in steps.sections(results) if section.printed],
        "problems": basis.listed_problems(results),
        "years": years.compared(results, linked=False),
        "jangbu_version": metadata.version("jangbu"),
    }
    figures = overview.of(results, lambda **values: "")
    return pdf.render("regional/report.html", context | figures | basis.of(results))


def _workbook(results: Results) -> bytes:
    about = [
        (gettext("Region"), results.manifest["region"]),
        (gettext("Year"), str(results.manifest["year"])),
        (gettext("Road emissions inside the boundary"), f"{fixed(results.run.co2e_t)} t CO2e"),
        (gettext("Run"), results.run.sha256),
        *basis.settings(results),
        *((each["family"], str(each["edition"])) for each in basis.editions(results)),
        *steps.balance(results),
        *((each["table"], each["text"]) for each in basis.assumptions(results)),
        *((gettext("Problems"), each["message"]) for each in basis.listed_problems(results)),
    ]
    summary = pl.DataFrame(about, [gettext("Summary"), " "], orient="row")
    return workbooks.xlsx({gettext("Summary"): summary} | steps.worksheets(results))


def _tables(results: Results) -> bytes:
    tables = {name: results.input(name) for name in SHEETS}
    return workbooks.xlsx(
        {
            name: workbooks.as_written(SHEETS[name], rows)
            for name, rows in tables.items()
            if rows.height
        }
    )


@documents.maker("study")
def make(kind: str, study: int, version: int | None) -> bytes:
    """It runs in the study's lane, so before the calculation of any later change."""
    stored = Study.objects.get(pk=study)
    frozen = StudyVersion.objects.get(study=stored, number=version) if version else None
    run = frozen.run if frozen else stored.current_run
    assert run
    results = Results(stored, run)
    if kind == "report":
        return _report(results, frozen)
    return _workbook(results) if kind == "results" else _tables(results)


def obtain(
    results: Results, version: StudyVersion | None, kind: str, language: str
) -> FileResponse | Job:
    if kind != "tables" and not results.is_whole:
        raise Refusal(N_("The study has no result yet. Its first page says what is missing."))
    compared = years.of_region(results) if kind == "report" else []
    study = results.study
    version = version or StudyVersion.objects.filter(run=results.run).first()
    return documents.obtain(
        documents.Order(
            "study",
            {"kind": kind, "study": study.pk, "version": version and version.number},
            depends_on=[
                results.run.sha256,
                [(each.run.sha256, each.study.frozen, each.study.revision) for each in compared],
                [study.organisation.name, metadata.version("jangbu")],
            ],
            language=language,
            filename=f"{study}-{language}{ENDINGS[kind]}".replace(" ", "-").replace("/", "-"),
            lane=study.lane,
        )
    )
