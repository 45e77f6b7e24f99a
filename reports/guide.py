"""A new organisation's way to its first report. Each step is read from the real state."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from accounts.models import Membership, Permission
from accounts.views.base import page_url
from intake import samples
from jobs.models import Document
from ledger.models import ReportingYear, Run, Summary
from ledger.results import Figures
from reports.models import ClosedGuide, Narrative


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    done: bool
    url: str
    """Empty while the step cannot be taken, or not by this member."""
    action: str


def _has_text() -> bool:
    return any(any(row) for row in Narrative.objects.values_list(*Narrative.SECTIONS))


def steps(membership: Membership, figures: Figures | None) -> list[Step]:
    """Links lead to the year of `figures`. There are no steps once the guide has done its work."""
    if (
        Permission.EDIT_ALL not in membership.permissions
        or ClosedGuide.objects.exists()
        or Run.objects.filter(version__isnull=False).exists()
    ):
        return []
    year = figures.year.year if figures and figures.run.manifest["parts"] else None
    calculated = Summary.objects.filter(run__in=ReportingYear.objects.values("current_run"))
    has_records = bool(year or calculated.exists()) and not samples.imported().exists()
    has_boundary, has_text = bool(membership.organisation.boundary.strip()), _has_text()
    has_report = Document.objects.filter(slot__startswith="disclosure:").exclude(file="").exists()
    # Problems come and go with the data, so a later one does not bring the guide back.
    if has_records and has_boundary and has_text and has_report:
        return []
    is_clean = bool(figures and figures.year.is_current and not figures.problem_counts["problems"])

    def of_year(route: str) -> str:
        return page_url(route, year) if year else ""

    return [
        Step(
            _("Bring in your records"),
            _("Upload the fuel, electricity, driving and freight sheets that you already keep."),
            has_records,
            page_url("imports"),
            _("Import files"),
        ),
        Step(
            _("Settle any problems"),
            _("A record with an error or no factor stays out of the totals until it is mended."),
            bool(has_records and year and is_clean),
            of_year("problems"),
            _("See the problems"),
        ),
        Step(
            _("State the boundary"),
            _("A manager says which entities and sites the report covers."),
            has_boundary,
            page_url("organisation-settings")
            if Permission.MANAGE in membership.permissions
            else "",
            _("Organisation settings"),
        ),
        Step(
            _("Add your own words"),
            _("Introduce the organisation, and say what was left out and why."),
            has_text,
            of_year("report-text"),
            _("Report text"),
        ),
        Step(
            _("Download the report"),
            _("The inventory report is made from the figures, in Korean or English."),
            has_records and has_report,
            of_year("disclosure"),
            _("Make the PDF"),
        ),
    ]
