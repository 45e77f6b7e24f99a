"""The yearly inventory report as a PDF, for the GHG Protocol and KSSB No. 2."""

from importlib import metadata
from typing import Any

from django.http import FileResponse
from django.utils.translation import get_language, gettext

from factors.editions import families
from factors.models import Edition
from intake.fields import in_language
from intake.messages import N_, Refusal
from jobs import documents
from jobs.models import Job
from ledger import pdf, services
from ledger.models import ReportingYear
from ledger.results import Figures
from ledger.stores import STORES, all_options
from reports import charts, inventory, kpis, overview, restatement, targets, uncertainty, waterfall
from reports.comparison import Comparison
from reports.models import BaseYear, Denominator, Narrative, Target
from reports.restatement import History
from verification import documents as kept
from verification import standing


def _basis_of_preparation(figures: Figures) -> dict[str, Any]:
    manifest = figures.run.manifest
    sources = {name: STORES[name].source for name in manifest["methods"]}
    used = set(figures.summary["method"])
    options = {option.name: option for source in sources.values() for option in source.options}
    editions = Edition.objects.filter(slug__in=[e["slug"] for e in manifest["editions"].values()])
    if figures.options.get("regime") != "k_ets":
        editions = editions.exclude(family="k_ets")
    return {
        "methods": [
            (gettext(method.title), gettext(method.formula))
            for source in sources.values()
            for code, method in source.methods.items()
            if code in used
        ],
        "settings": [
            (gettext(options[name].label), gettext(options[name].values.labels[value]))
            for name, value in figures.options.items()
            if name in options
        ],
        "editions": [
            (in_language(families()[edition.family].title), edition, in_language(edition.notes))
            for edition in editions.defer("tables")
        ],
        "assumptions": [
            row | {"text": gettext(sources[row["source"]].assumptions[row["code"]])}
            for row in sorted(
                figures.run.assumptions, key=lambda row: (row["source"], -row["co2e_t"])
            )
        ],
        "chosen": {
            name: gettext(options[name].values.labels[value])
            for name, value in figures.options.items()
            if name in options
        },
        "versions": [(gettext(s.title), manifest["methods"][name]) for name, s in sources.items()],
    }


def _changed_basis(comparison: Comparison) -> list[tuple[str, str, str]]:
    """Each setting and edition that differs from the year before's: its name, then and now."""
    if comparison.previous is None:
        return []
    both = (comparison.previous, comparison.current)
    rows = []
    for option in all_options():
        values = [figures.options.get(option.name, option.default) for figures in both]
        before, now = (gettext(option.values.labels[value]) for value in values)
        rows.append((gettext(option.label), before, now))
    titles = {edition.slug: str(edition) for edition in Edition.objects.defer("tables")}
    earlier, later = (figures.run.manifest["editions"] for figures in both)
    for family in sorted(earlier.keys() & later.keys()):
        before, now = (titles[pins[family]["slug"]] for pins in (earlier, later))
        rows.append((in_language(families()[family].title), before, now))
    return [row for row in rows if row[1] != row[2]]


def _steering(comparison: Comparison) -> dict[str, Any]:
    history = History.until(comparison.current)
    begun = [
        progress
        for progress in targets.of(history)
        if (progress.target.base_year or (history.base and history.base.year) or 0)
        <= comparison.year
    ]
    return {
        "history": history,
        "base": history.base,
        "threshold": restatement.threshold_of(history.base),
        "series": history.by_scope,
        "waterfall": waterfall.of(comparison),
        "changed_basis": _changed_basis(comparison),
        "kpis": kpis.intensities(comparison),
        "kpi_notes": kpis.notes(comparison),
        "targets": [(progress, charts.path(progress)) for progress in begun],
        "uncertainty": uncertainty.of(comparison.current),
    }


@documents.maker("disclosure")
def make(year: int) -> bytes:
    stored = ReportingYear.objects.select_related("current_run", "organisation").get(year=year)
    figures = Figures.of(stored)
    if figures is None or figures.summary.is_empty():
        raise Refusal(
            N_("{year} has no calculated records yet, so there is nothing to disclose."), year=year
        )
    return render(figures, standing.of_run(figures.run))


@kept.disclosure_maker
def render(figures: Figures, verification_status: str) -> bytes:
    is_latest = verification_status == standing.of_run(figures.run)
    context: dict[str, Any] = {
        "organisation": figures.year.organisation,
        "reporting_year": figures.year,
        "verification_status": verification_status,
        "figures": figures,
        "is_draft": figures.run.version is None,
        # The copy that is kept as it was submitted says nothing of a later opinion.
        "opinion": standing.opinion_on(figures.run) if is_latest else None,
        "text": Narrative.objects.filter(year=figures.year.year, language=get_language()).first(),
        "jangbu_version": metadata.version("jangbu"),
    }
    context |= overview.of(figures) | _basis_of_preparation(figures)
    context |= inventory.of(context["comparison"]) | _steering(context["comparison"])
    return pdf.render("reports/disclosure.html", context)


def obtain(year: ReportingYear, language: str) -> FileResponse | Job:
    """The PDF, or the job to wait for. It is never made from figures that are behind the data."""
    if year.frozen:
        return kept.disclosure_of(year, language)
    shown = ReportingYear.objects.filter(year__lte=year.year)
    runs = []
    for each in shown.select_related("current_run"):
        if each.current_run is None or not each.is_current:
            return services.awaited_recalculation(each)
        runs.append(each.current_run.sha256)
    written = [
        Denominator.objects.filter(year__lte=year.year),
        Narrative.objects.filter(year=year.year, language=language),
        BaseYear.objects.all(),
        Target.objects.all(),
    ]
    organisation = year.organisation
    return documents.obtain(
        documents.Order(
            "disclosure",
            {"year": year.year},
            depends_on=[
                runs,
                [list(rows.values_list()) for rows in written],
                [organisation.name, organisation.boundary, year.status, metadata.version("jangbu")],
            ],
            language=language,
            filename=f"{organisation.slug}-ghg-{year.year}-{language}.pdf",
            lane=year.lane,
        )
    )
