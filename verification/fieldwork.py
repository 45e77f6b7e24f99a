"""What an engaged verifier does to a version: samples it, and asks for changes or concludes."""

from decimal import Decimal
from typing import Any

import polars as pl
from django.db import transaction
from django.db.models import Count, Q, Sum

from accounts.views.base import page_url
from intake.messages import N_, Refusal
from intake.sheets import period_text
from ledger.models import ReportingYear
from verification import findings, notifications, sampling, submissions
from verification.models import Engagement, Finding, Opinion, Sample, SampleItem, Submission

Status = ReportingYear.Status
MOST_ITEMS = 1000
_LABEL = pl.concat_str(period_text(), "asset", "site", separator=" · ", ignore_nulls=True)


@transaction.atomic
def draw(
    engagement: Engagement, version: Submission, seed: int, size: int, threshold_t: Decimal
) -> Sample:
    version = submissions.under_review(engagement, version)
    lines = version.figures.lines().select("source", "record", "co2e_t", label=_LABEL)
    chosen = sampling.select(lines.collect(), seed, size, float(threshold_t))
    if chosen.height > MOST_ITEMS:
        raise Refusal(
            N_("That would be {count!n} lines, and {most!n} is the most. Raise the threshold."),
            count=chosen.height,
            most=MOST_ITEMS,
        )
    assert engagement.verifier is not None
    sample = Sample.objects.create(
        version=version, seed=seed, size=size, threshold_t=threshold_t, drawn_by=engagement.verifier
    )
    held = set(SampleItem.objects.filter(version=version).values_list("source", "record"))
    new = (row for row in chosen.to_dicts() if (row["source"], row["record"]) not in held)
    SampleItem.objects.bulk_create(
        SampleItem(
            organisation=version.organisation, version=version, sample=sample, position=place, **row
        )
        for place, row in enumerate(new, len(held) + 1)
    )
    return sample


@transaction.atomic
def check(engagement: Engagement, item: SampleItem, query: Finding | None = None) -> None:
    """Tick the item, or raise `query` on it."""
    submissions.under_review(engagement, item.version)
    if query:
        query.source, query.record = item.source, item.record
        findings.raise_on(engagement, item.version, query)
    item.state = SampleItem.State.QUERIED if query else SampleItem.State.TICKED
    item.checked_by = engagement.verifier
    item.save()


def progress(version: Submission) -> dict[str, Any]:
    checked = ~Q(state=SampleItem.State.PENDING)
    return SampleItem.objects.filter(version=version).aggregate(
        drawn=Count("pk"),
        checked=Count("pk", filter=checked),
        queried=Count("pk", filter=Q(state=SampleItem.State.QUERIED)),
        checked_t=Sum("co2e_t", filter=checked, default=0.0),
    )


@transaction.atomic
def request_changes(engagement: Engagement, version: Submission) -> None:
    version = submissions.under_review(engagement, version)
    year = version.year.year
    if not Finding.objects.filter(year=version.year, status__in=Finding.PENDING).exists():
        raise Refusal(N_("Raise a finding first, so that the organisation knows what to change."))
    submissions.set_status(version, Status.CHANGES_REQUESTED)
    text = N_("The verifier asks for changes to {year}.")
    notifications.send(notifications.managers(), page_url("findings", year), text, year=year)


def _work_done(engagement: Engagement, version: Submission) -> dict[str, Any]:
    log = findings.MisstatementLog.of(version, engagement.materiality_percent)
    raised = Finding.objects.filter(year=version.year).exclude(status=Finding.Status.WITHDRAWN)
    samples = Sample.objects.filter(version=version)
    done = progress(version)
    return done | {
        "checked_share": done["checked_t"] / log.total_t if log.total_t else None,
        "seeds": list(samples.values_list("seed", flat=True)),
        "findings": raised.count(),
        "pending": raised.filter(status__in=Finding.PENDING).count(),
        "misstatements": [[str(each), float(each.overstated_t or 0)] for each in log.uncorrected],
        "net_t": log.net_t,
        "gross_t": log.gross_t,
        "materiality_t": log.materiality_t,
        "material": log.material,
    }


def reservations(engagement: Engagement, version: Submission) -> list[str]:
    """What an unmodified opinion would have to explain."""
    work = _work_done(engagement, version)
    found = {
        N_("The uncorrected misstatements exceed materiality."): work["material"],
        N_("Some findings are not closed."): work["pending"],
        N_("Some of the sample has not been checked."): work["checked"] < work["drawn"],
        N_("No sample has been drawn from this version."): not work["drawn"],
    }
    return [text for text, applies in found.items() if applies]


@transaction.atomic
def conclude(engagement: Engagement, version: Submission, opinion: Opinion) -> None:
    """The choice is the verifier's. Any but a clean opinion on clean work gives its basis."""
    version = submissions.under_review(engagement, version)
    clean = opinion.kind == Opinion.Kind.UNMODIFIED and not reservations(engagement, version)
    if not (clean or opinion.basis.strip()):
        raise Refusal(N_("Give the basis for this opinion. The statement prints it."))
    opinion.version, opinion.work = version, _work_done(engagement, version)
    for name in ("verifier", "body", "assurance", "materiality_percent"):
        setattr(opinion, name, getattr(engagement, name))
    opinion.save()
    submissions.set_status(version, Status.VERIFIED if opinion.assures else Status.NOT_VERIFIED)
    text = N_("The verifier has given an opinion on {year}, version {number}.")
    values = {"year": version.year.year, "number": version.number}
    notifications.send(notifications.managers(), version.get_absolute_url(), text, **values)
