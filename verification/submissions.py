"""Freezing a year as a numbered version, taking it into review, and reopening it."""

from dataclasses import asdict

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from accounts.views.base import page_url
from intake.messages import N_, Refusal
from ledger import runs
from ledger import services as ledger
from ledger.models import ReportingYear, Run
from ledger.results import Figures
from verification import checklist, evidence, independence, notifications
from verification.models import Engagement, Submission

Status = ReportingYear.Status
CONCLUDED = (Status.VERIFIED, Status.NOT_VERIFIED)


def locked(year: ReportingYear) -> ReportingYear:
    """The year as it is once every write to it has ended. No other begins until this commits."""
    return ReportingYear.objects.select_for_update().get(pk=year.pk)


def set_status(version: Submission, status: str) -> None:
    for row in (version, version.year):
        row.status = status
        row.save(update_fields=["status"])


def _accepted_warnings(year: ReportingYear, reason: str) -> list[checklist.Check]:
    checks = checklist.of(year)
    for blocker in checklist.having(checks, checklist.BLOCKS):
        raise Refusal(blocker.message.template, **blocker.message.params)
    warnings = checklist.having(checks, checklist.WARNS)
    if warnings and not reason:
        raise Refusal(N_("The checklist has warnings. Give a reason for submitting with them."))
    return warnings


def _tell_verifiers(version: Submission, text: str) -> None:
    year = version.year
    path = page_url("verification", year.year)
    notifications.send(
        notifications.verifiers(year), path, text, year=year.year, number=version.number
    )


@transaction.atomic
def submit(year: ReportingYear, manager: User, reason: str = "", seen: str = "") -> Submission:
    """`seen` is the hash of the run that the manager was looking at, if they were."""
    year, reason = locked(year), reason.strip()
    ReportingYear.require_open([year.year])
    warnings = _accepted_warnings(year, reason)
    run = year.current_run
    assert run is not None
    if seen and seen != run.sha256:
        raise Refusal(N_("The figures changed while you were looking. Check them, and sign again."))
    for name in set(runs.files_of(run)):
        year.shelf.content(name)  # A damaged file could not be mended once the year is frozen.
    earlier = Submission.latest_of(year)
    version = Submission.objects.create(
        year=year,
        number=earlier.number + 1 if earlier else 1,
        run=run,
        signed_by=manager,
        warnings=[asdict(check.message) for check in warnings],
        reason=reason,
        corrects=earlier.reopened_for if earlier else "",
        evidenced_co2e_t=evidence.evidenced_tonnes(Figures(year, run)),
    )
    version.evidence.set(evidence.bearing_on(year))
    Run.objects.filter(pk=run.pk).update(version=version.number)
    run.version = version.number
    set_status(version, Status.SUBMITTED)
    _tell_verifiers(version, N_("{year}, version {number} has been submitted."))
    return version


def is_open_to_review(version: Submission) -> bool:
    return version.reopened_at is None and version.status not in CONCLUDED


@transaction.atomic
def under_review(engagement: Engagement, version: Submission) -> Submission:
    """The version, held for the verifier's work. Their first step takes it into review."""
    year = locked(version.year)
    version = Submission.objects.get(pk=version.pk)
    version.year = year
    if not is_open_to_review(version):
        raise Refusal(
            N_("This version has an opinion or is being corrected, so work on it is over.")
        )
    assert engagement.verifier is not None
    independence.require(engagement.verifier, year)
    if version.status == Status.SUBMITTED:
        set_status(version, Status.IN_REVIEW)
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
    _tell_verifiers(version, N_("{year}, version {number} is being corrected."))
