"""Freezing a year as a numbered version, and reopening it for a correction."""

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from intake.messages import N_, Refusal
from ledger import services as ledger
from ledger.models import ReportingYear, Run
from verification.models import Submission

Status = ReportingYear.Status


def locked(year: ReportingYear) -> ReportingYear:
    """The year as it is once every write to it has ended. No other begins until this commits."""
    return ReportingYear.objects.select_for_update().get(pk=year.pk)


def set_status(version: Submission, status: str) -> None:
    for row in (version, version.year):
        row.status = status
        row.save(update_fields=["status"])


@transaction.atomic
def submit(year: ReportingYear, manager: User, reason: str = "") -> Submission:
    year = locked(year)
    ReportingYear.require_open([year.year])
    if year.current_run is None or not year.is_current:
        raise Refusal(N_("The figures are behind the data. Wait for the recalculation to end."))
    earlier = Submission.latest_of(year)
    version = Submission.objects.create(
        year=year,
        number=earlier.number + 1 if earlier else 1,
        run=year.current_run,
        signed_by=manager,
        reason=reason,
        corrects=earlier.reopened_for if earlier else "",
    )
    Run.objects.filter(pk=version.run_id).update(version=version.number)
    version.run.version = version.number
    set_status(version, Status.SUBMITTED)
    return version


@transaction.atomic
def reopen(year: ReportingYear, reason: str) -> None:
    """Make the year a draft again. Its versions stay as they are."""
    year = locked(year)
    version = Submission.latest_of(year)
    if version is None or not year.frozen:
        raise Refusal(N_("{year} is a draft, and can be changed as it is."), year=year.year)
    version.reopened_at, version.reopened_for = timezone.now(), reason
    version.save(update_fields=["reopened_at", "reopened_for"])
    year.status = Status.DRAFT
    year.save(update_fields=["status"])
    ledger.reopened.send(ReportingYear, year=year)
    # Sites and registers may have changed while it was frozen.
    ledger.mark_changed([year.year])
