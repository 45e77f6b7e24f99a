"""Meter readings as a facility's record."""

import datetime
import statistics

import polars as pl
from django.db.models import Q, QuerySet

from combustion.forms import FuelLogForm
from combustion.models import FuelLog
from combustion.store import STORE
from exchange.models import Answer, DataRequest
from exchange.requests.proposals import Proposal
from factors.units import converted
from intake import problems
from intake.messages import N_, Message, Refusal
from intake.sheets import MONTH, YEAR
from ledger import plausibility, previews
from ledger.trace import trace

col = pl.col

FAR_OFF = 5
"""Use that is this many times more or less than usual. A forgotten multiplier is 10 or more."""
_MONTHS = {MONTH: 1, YEAR: 12}


def _overlapping(series: QuerySet[FuelLog], asked: DataRequest) -> QuerySet[FuelLog]:
    # A bill often ends on the day of the reading with which the next period starts.
    reaching = (
        Q(date__gte=asked.date)
        | Q(end_date__gt=asked.date)
        | Q(period=YEAR, date__year=asked.date.year, end_date=None)
    )
    return series.filter(reaching, date__lte=asked.last_day)


def _against_last_reading(answer: Answer) -> list[Message]:
    asked = answer.request
    eve = asked.date - datetime.timedelta(days=1)
    accepted = DataRequest.objects.filter(
        state=DataRequest.State.ACCEPTED, facility=asked.facility, fuel=asked.fuel
    )
    before = next((each.answers.last() for each in accepted if each.last_day == eve), None)
    if before is None:
        return []
    found = []
    if before.last_reading != answer.first_reading:
        template = N_("The period before ended at {earlier!n}, but this one starts at {start!n}.")
        values = {"earlier": float(before.last_reading), "start": float(answer.first_reading)}
        found.append(Message(template, values))
    if (before.unit, before.multiplier or 1) != (answer.unit, answer.multiplier or 1):
        found.append(Message(N_("The unit or the multiplier differs from the period before.")))
    return found


def _against_usual(record: FuelLog, history: QuerySet[FuelLog]) -> list[Message]:
    monthly = [
        amount / _MONTHS[each.period]
        for each in history.filter(period__in=list(_MONTHS), end_date=None, quantity__gt=0)
        if (amount := converted(each.quantity, each.unit, record.unit))
    ]
    if not (monthly and record.quantity):
        return []
    usual = statistics.median(monthly) * _MONTHS[record.period]
    if usual / FAR_OFF < record.quantity < usual * FAR_OFF:
        return []
    template = N_("{used!n} {unit!t} is far from the usual {usual!n}. Check the multiplier.")
    values = {"used": float(record.quantity), "usual": float(f"{usual:.4g}"), "unit": record.unit}
    return [Message(template, values)]


def _try_out(
    proposal: Proposal, record: FuelLog, series: QuerySet[FuelLog], alongside: list[int]
) -> None:
    year = record.date.year
    (number,), result = previews.calculate_with(STORE, year, [record])
    own = col("record") == number
    for line in result.lines.filter(own).iter_rows(named=True):
        proposal.trace = trace(STORE.source, line)
    # A disagreement is reported on the period's first record, which may be another one.
    nearby = col("record").is_in(alongside) & ~problems.STOPS
    proposal.note(result.problems.filter(own | nearby).to_dicts())
    given = STORE.tables(STORE.log.of([record]))[STORE.log.sheet.name]
    history = series.filter(date__year__in=(year - 1, year), estimate="")
    unlikely = plausibility.warnings(STORE.source, given, STORE.exported(history))
    proposal.note(unlikely.to_dicts())
    if unlikely.filter(column="quantity").is_empty():
        proposal.warnings += _against_usual(record, history)


def propose(answer: Answer) -> Proposal:
    asked = answer.request
    series = FuelLog.objects.filter(facility=asked.facility, fuel=asked.fuel)
    overlapping = _overlapping(series, asked)
    real = overlapping.filter(estimate="")
    if real.filter(basis="metered", quantity__isnull=False).exists():
        raise Refusal(
            N_("{name} already has records for {when}. If this corrects them, delete them first."),
            name=str(asked.facility),
            when=asked.when,
        )
    record = FuelLog(
        date=asked.date,
        period=asked.period,
        facility=asked.facility,
        fuel=asked.fuel,
        quantity=answer.metered,
        unit=answer.unit,
        basis="metered",
    )
    proposal = Proposal([(FuelLogForm, record)], list(overlapping.exclude(estimate="")))
    proposal.warnings += _against_last_reading(answer)
    if not answer.metered:
        proposal.warnings.append(Message(N_("The two readings are the same: nothing was used.")))
    if real.exists():
        template = N_("The facility has purchases in this period. Readings are preferred to them.")
        proposal.warnings.append(Message(template))
    _try_out(proposal, record, series, list(real.values_list("pk", flat=True)))
    return proposal
