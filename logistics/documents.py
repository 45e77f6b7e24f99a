"""The ISO 14083 report as a PDF, for the organisation or for one service."""

import calendar
import datetime
from dataclasses import asdict
from importlib import metadata
from typing import Any

from django.http import FileResponse
from django.utils import timezone
from django.utils.text import slugify

from factors.models import Edition
from intake.fields import in_language
from intake.messages import N_, Refusal
from jobs import documents
from jobs.models import Job
from ledger import pdf, services
from ledger.models import ReportingYear
from ledger.results import Figures
from logistics import statement
from logistics.models import ReportNotes
from logistics.reporting.selection import Selection


def _period(year: int, selection: Selection) -> tuple[datetime.date, datetime.date]:
    last_day = calendar.monthrange(year, selection.last_month)[1]
    return (
        datetime.date(year, selection.first_month, 1),
        datetime.date(year, selection.last_month, last_day),
    )


@documents.maker("freight")
def make(year: int, **chosen: Any) -> bytes:
    stored = ReportingYear.objects.select_related("current_run", "organisation").get(year=year)
    figures, selection = Figures.of(stored), Selection(**chosen)
    context = statement.overview(figures, selection) if figures else {}
    if figures is None or not context or not context["total"]["legs"]:
        raise Refusal(N_("No calculated leg falls within this report."))
    edition = Edition.objects.get(slug=figures.run.manifest["editions"]["freight"]["slug"])
    context |= statement.supporting(figures, selection) | {
        "organisation": stored.organisation,
        "reporting_year": stored,
        "figures": figures,
        "period": _period(year, selection),
        "edition": edition,
        "edition_notes": in_language(edition.notes),
        "jangbu_version": metadata.version("jangbu"),
        "is_draft": figures.run.version is None,
        "printed": True,
    }
    return pdf.render("logistics/report.html", context)


def obtain(year: ReportingYear, selection: Selection, language: str) -> FileResponse | Job:
    """The PDF, or the job to wait for. It is never made from figures that are behind the data."""
    compared = (year.year - 1, year.year)
    runs = []
    for each in ReportingYear.objects.filter(year__in=compared).select_related("current_run"):
        if each.current_run is None or not each.is_current:
            return services.awaited_recalculation(each)
        runs.append(each.current_run.sha256)
    organisation = year.organisation
    named = [slugify(name, allow_unicode=True) for name in (selection.customer, selection.shipment)]
    name = "-".join(filter(None, [organisation.slug, "freight", str(year), *named, language]))
    return documents.obtain(
        documents.Order(
            "freight",
            {"year": year.year, **asdict(selection)},
            depends_on=[
                runs,
                list(ReportNotes.objects.filter(year__in=compared).order_by("year").values()),
                [organisation.name, year.status, metadata.version("jangbu")],
                timezone.localdate().year > year.year,
            ],
            language=language,
            filename=f"{name}.pdf",
            lane=year.lane,
        )
    )
