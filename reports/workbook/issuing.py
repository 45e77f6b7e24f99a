"""Making the workbook of a year's current run, or of one of its submitted versions."""

from importlib import metadata

from django.http import FileResponse
from django.utils.translation import gettext, ngettext

from factors.editions import families
from intake.fields import in_language
from intake.figures import fixed
from intake.messages import N_, Refusal
from jobs import documents
from jobs.models import Job
from ledger import services
from ledger.models import ReportingYear, Run
from ledger.results import Figures
from ledger.sources import Context, Source
from ledger.stores import STORES
from reports.workbook.writing import Contents, Part, written


def _sources(run: Run) -> dict[str, Source]:
    found = {name: STORES[name].source.at(v) for name, v in run.manifest["methods"].items()}
    if not all(source and source.formulas for source in found.values()):
        raise Refusal(N_("This release has no formulas for a method that these figures used."))
    return {name: source for name, source in found.items() if source}


def _facts(run: Run, sources: dict[str, Source]) -> list[tuple[str, str]]:
    manifest = run.manifest
    options = {option.name: option for source in sources.values() for option in source.options}
    return [
        ("SHA-256", run.sha256),
        *(
            (gettext(options[name].label), gettext(options[name].values.labels[value]))
            for name, value in manifest["options"].items()
            if name in options
        ),
        *(
            (in_language(families()[family].title), edition["slug"])
            for family, edition in manifest["editions"].items()
        ),
    ]


def _title(run: Run) -> str:
    names = {"organisation": run.organisation.name, "year": run.year.year, "number": run.version}
    if run.version:
        return gettext("%(organisation)s: emissions in %(year)s, version %(number)s") % names
    return gettext("%(organisation)s: emissions in %(year)s, draft") % names


@documents.maker("workbook")
def make(year: int, version: int | None) -> bytes:
    stored = ReportingYear.objects.get(year=year)
    run = Run.objects.get(year=stored, version=version) if version else stored.current_run
    assert run is not None
    figures, shelf, sources = Figures(stored, run), stored.shelf, _sources(run)
    if figures.summary.is_empty():
        raise Refusal(N_("{year} has no calculated records yet."), year=year)
    factors = {name: figures.factor_table(name) for name in run.manifest["factors"]}
    parts = [
        Part(
            sources[part["source"]],
            {name: shelf.get(sha256) for name, sha256 in part["inputs"].items()},
            shelf.get(part["lines"]),
        )
        for part in run.manifest["parts"]
    ]
    lacking = figures.problem_counts["problems"]
    warning = ngettext(
        "These totals are incomplete: %(count)s record could not be calculated.",
        "These totals are incomplete: %(count)s records could not be calculated.",
        lacking,
    )
    return written(
        Contents(
            _title(run),
            Context(year, figures.options, factors),
            parts,
            figures.summary,
            _facts(run, sources),
            warning % {"count": fixed(lacking, 0)} if lacking else "",
        ),
        documents.report,
    )


def obtain(year: ReportingYear, number: int | None, language: str) -> FileResponse | Job:
    """The workbook, or the job to wait for. A draft's is never behind the data."""
    run = Run.objects.filter(year=year, version=number).first() if number else year.current_run
    if number and run is None:
        raise Refusal(N_("{year} has no version {number}."), year=year.year, number=number)
    if run is None or not (number or year.is_current):
        return services.awaited_recalculation(year)
    state = f"v{run.version}" if run.version else "draft"
    return documents.obtain(
        documents.Order(
            "workbook",
            {"year": year.year, "version": run.version},
            depends_on=[run.sha256, year.organisation.name, metadata.version("jangbu")],
            language=language,
            filename=f"{year.organisation.slug}-workbook-{year.year}-{state}-{language}.xlsx",
            # A draft's files are deleted by the next recalculation, which must therefore wait.
            lane="workbooks" if run.version else year.lane,
        )
    )
