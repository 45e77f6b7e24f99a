"""Findings, their threads, and the misstatements that remain uncorrected."""

from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction

from accounts.models import User
from intake.messages import N_, Refusal
from ledger import summary
from verification import independence, notifications, submissions
from verification.models import Engagement, Finding, Reply, Submission

Status = Finding.Status


def _tell(finding: Finding, users: set[int], text: str) -> None:
    notifications.send(
        users, finding.get_absolute_url(), text, year=finding.year.year, finding=str(finding)
    )


@transaction.atomic
def raise_on(engagement: Engagement, version: Submission, finding: Finding) -> None:
    version = submissions.under_review(engagement, version)
    assert engagement.verifier is not None
    finding.year, finding.version, finding.raised_by = version.year, version, engagement.verifier
    finding.number = Finding.objects.filter(year=version.year).count() + 1
    finding.save()
    _tell(finding, notifications.managers(), N_("A new finding on {year}: {finding}"))


def _held(finding: Finding) -> Finding:
    if submissions.locked(finding.year).status in submissions.CONCLUDED:
        raise Refusal(N_("An opinion has been given, so the findings no longer change."))
    return Finding.objects.get(pk=finding.pk)


def _add(finding: Finding, reply: Reply, status: str, others: set[int]) -> None:
    reply.finding, reply.status = finding, status if status != finding.status else ""
    reply.save()
    finding.status = status
    finding.save()
    thread = set(finding.replies.values_list("user", flat=True))
    _tell(finding, others | thread, N_("A reply to a finding on {year}: {finding}"))


@transaction.atomic
def answer(finding: Finding, user: User, text: str) -> None:
    """The organisation's reply. Only the verifier closes a finding."""
    finding = _held(finding)
    status = Status.ANSWERED if finding.pending else finding.status
    _add(finding, Reply(user=user, text=text), status, notifications.verifiers(finding.year))


@transaction.atomic
def follow_up(
    engagement: Engagement, finding: Finding, text: str, status: str, overstated_t: Decimal | None
) -> None:
    """The verifier's reply, which may close the finding or revise its tonnes."""
    finding = _held(finding)
    assert engagement.verifier is not None
    independence.require(engagement.verifier, finding.year)
    is_misstatement = finding.kind == Finding.Kind.MISSTATEMENT
    later = Submission.objects.filter(year=finding.year, number__gt=finding.version.number)
    if is_misstatement and status == Status.RESOLVED and not later.exists():
        raise Refusal(
            N_(
                "A misstatement is resolved by a corrected version, and none has been submitted. "
                "If it was no misstatement after all, withdraw it."
            )
        )
    reply = Reply(user=engagement.verifier, text=text)
    if is_misstatement and overstated_t not in (None, finding.overstated_t):
        reply.overstated_t = finding.overstated_t = overstated_t
    _add(finding, reply, status, notifications.managers())


@dataclass(frozen=True)
class MisstatementLog:
    uncorrected: list[Finding]
    total_t: float
    materiality_percent: Decimal

    @classmethod
    def of(cls, version: Submission, materiality_percent: Decimal) -> "MisstatementLog":
        raised = Finding.objects.filter(year=version.year, kind=Finding.Kind.MISSTATEMENT)
        standing = raised.exclude(status__in=(Status.RESOLVED, Status.WITHDRAWN))
        total_t = summary.totals(version.figures.summary)["co2e_t"]
        return cls(list(standing), total_t, materiality_percent)

    @property
    def _tonnes(self) -> list[Decimal]:
        return [each.overstated_t or Decimal(0) for each in self.uncorrected]

    @property
    def net_t(self) -> float:
        return float(sum(self._tonnes))

    @property
    def gross_t(self) -> float:
        return float(sum(tonnes.copy_abs() for tonnes in self._tonnes))

    @property
    def materiality_t(self) -> float:
        return self.total_t * float(self.materiality_percent) / 100

    @property
    def net_share(self) -> float | None:
        return self.net_t / self.total_t if self.total_t else None

    @property
    def gross_share(self) -> float | None:
        return self.gross_t / self.total_t if self.total_t else None

    @property
    def material(self) -> bool:
        """By the gross amount, since errors that happen to offset are errors still."""
        return self.gross_t > self.materiality_t
