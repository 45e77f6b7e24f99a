"""The demo's oldest year is corrected and verified, and the next is in review."""

import datetime
from decimal import Decimal

import polars as pl
from django.core.files.base import ContentFile
from django.utils import timezone

from accounts.audit import acting_as
from accounts.models import User
from fleet.models import DrivingLog
from intake import workbooks
from intake.models import ImportBatch
from jobs import services as jobs
from ledger.models import ReportingYear
from ledger.services import recalculation
from verification import evidence, fieldwork, findings, submissions
from verification.models import Engagement, Finding, Opinion, SampleItem, Submission

BODY = "데모검증원"


def _submit(year: int, manager: User) -> Submission:
    jobs.run_waiting(recalculation)
    stored = ReportingYear.objects.get(year=year)
    warned = stored.current_run and any(r["warnings"] for r in stored.current_run.problem_counts)
    reason = "경고는 담당자가 원자료와 대조하여 확인했습니다." if warned else ""
    return submissions.submit(stored, manager, reason)


def _prepare(year: int, manager: User, verifier: User) -> tuple[Engagement, DrivingLog]:
    """Attach evidence, and leave a slip to be found: a distance with a digit too many."""
    receipt = pl.DataFrame({"구분": ["데모용 예시 증빙"], "연도": [year]})
    for batch in ImportBatch.objects.filter(name__startswith=f"연료사용_{year}"):
        file = ContentFile(workbooks.csv(receipt), f"연료_구매내역_{year}.csv")
        evidence.attach(batch, file, manager, "공급사 거래 내역")
    log = DrivingLog.of_year(year).filter(date__month=6, distance_km__gt=0).order_by("pk")[0]
    log.distance_km *= 10
    log.save()
    engagement = Engagement.objects.create(
        year=ReportingYear.objects.get(year=year),
        verifier=verifier,
        body=BODY,
        ends_on=timezone.localdate() + datetime.timedelta(days=365),
    )
    return engagement, log


def _sample(engagement: Engagement, version: Submission, ticks: int) -> None:
    materiality_t = findings.MisstatementLog.of(version, Decimal(5)).materiality_t
    fieldwork.draw(engagement, version, version.year.year, 12, Decimal(round(materiality_t / 2)))
    for item in SampleItem.objects.filter(version=version)[:ticks]:
        fieldwork.check(engagement, item)


def _verified(engagement: Engagement, log: DrivingLog, manager: User, verifier: User) -> None:
    first = _submit(log.date.year, manager)
    line = first.figures.lines().filter(source="fleet", record=log.pk).collect()
    finding = Finding(
        kind=Finding.Kind.MISSTATEMENT,
        title=f"{log.vehicle} 6월 주행거리가 원본 파일의 10배입니다",
        overstated_t=Decimal(f"{line['co2e_t'].item() * 0.9:.3f}"),
        source="fleet",
        record=log.pk,
    )
    with acting_as(verifier):
        findings.raise_on(engagement, first, finding)
        fieldwork.request_changes(engagement, first)
    findings.answer(finding, manager, "입력 오류입니다. 정정하여 다시 제출하겠습니다.")
    submissions.reopen(first.year, "6월 주행거리 입력 오류 정정")
    log.distance_km /= 10
    log.save()
    second = _submit(log.date.year, manager)
    with acting_as(verifier):
        findings.follow_up(engagement, finding, "정정을 확인했습니다.", "resolved", None)
        _sample(engagement, second, ticks=fieldwork.MOST_ITEMS)
        opinion = Opinion(kind=Opinion.Kind.UNMODIFIED, signatory="데모 검증심사원")
        fieldwork.conclude(engagement, second, opinion)


def _in_review(engagement: Engagement, manager: User, verifier: User) -> None:
    version = _submit(engagement.year.year, manager)
    finding = Finding(title="판교 본사 등유는 구매금액만 있습니다", text="구매량 자료가 있습니까?")
    with acting_as(verifier):
        _sample(engagement, version, ticks=3)
        findings.raise_on(engagement, version, finding)
    findings.answer(finding, manager, "영수증에 수량이 없어 월평균 단가로 환산했습니다.")


def add(verified: int, in_review: int) -> None:
    manager, verifier = (User.objects.get(username=name) for name in ("staff", "verifier"))
    earlier, later = (_prepare(year, manager, verifier) for year in (verified, in_review))
    _verified(*earlier, manager, verifier)
    _in_review(later[0], manager, verifier)
