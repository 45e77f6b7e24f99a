"""The yearly disclosure as a PDF."""

from importlib import metadata
from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext

from factors.editions import families
from factors.models import Edition
from intake.fields import in_language
from intake.messages import N_, Refusal
from jobs import documents
from jobs.models import Job
from ledger import pdf, services
from ledger.models import ReportingYear
from ledger.results import Figures
from ledger.stores import STORES
from reports import overview
from reports.models import Denominator
from verification import documents as kept
from verification import standing


def _basis_of_preparation(figures: Figures) -> dict[str, Any]:
    manifest = figures.run.manifest
    sources = {name: STORES[name].source for name in manifest["methods"]}
    used = set(figures.summary["method"])
    options = {option.name: option for source in sources.values() for option in source.options}
    editions = Edition.objects.filter(slug__in=[e["slug"] for e in manifest["editions"].values()])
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
        "versions": [(gettext(s.title), manifest["methods"][name]) for name, s in sources.items()],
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
    context = {
        "organisation": figures.year.organisation,
        "reporting_year": figures.year,
        "verification_status": verification_status,
        "figures": figures,
        "jangbu_version": metadata.version("jangbu"),
    }
    return pdf.render(
        "reports/disclosure.html", context | overview.of(figures) | _basis_of_preparation(figures)
    )


def obtain(year: ReportingYear, language: str) -> FileResponse | Job:
    """The PDF, or the job to wait for. It is never made from figures that are behind the data."""
    if year.frozen:
        return kept.disclosure_of(year, language)
    shown = ReportingYear.objects.filter(
        year__range=(year.year - overview.TREND_YEARS + 1, year.year)
    )
    runs = []
    for each in shown.select_related("current_run"):
        if each.current_run is None or not each.is_current:
            return services.awaited_recalculation(each)
        runs.append(each.current_run.sha256)
    measures = Denominator.objects.filter(year__in=(year.year - 1, year.year))
    organisation = year.organisation
    return documents.obtain(
        documents.Order(
            "disclosure",
            {"year": year.year},
            depends_on=[
                runs,
                list(measures.values_list("year", "name", "value", "unit")),
                [organisation.name, organisation.boundary, year.status, metadata.version("jangbu")],
            ],
            language=language,
            filename=f"{organisation.slug}-ghg-{year.year}-{language}.pdf",
            lane=year.lane,
        )
    )
