import datetime
from typing import Any

from django.db import transaction

from accounts.models import AuditEntry
from fleet.models import DeferredMove, DrivingLog, Vehicle
from intake import staging
from ledger.models import ReportingYear

MOVABLE = ("site", "department", "ownership")


def _apply(move: DeferredMove) -> None:
    earlier = DrivingLog.of_year(move.year).filter(vehicle=move.vehicle, date__lt=move.before)
    for name in MOVABLE:
        if old := getattr(move, name):
            earlier.filter(**{name: "" if name == "ownership" else None}).update(**{name: old})


def on_reopened(year: ReportingYear, **kwargs: Any) -> None:
    for move in DeferredMove.objects.filter(year=year.year):
        _apply(move)
        move.delete()


@transaction.atomic
def save_from(vehicle: Vehicle, date: datetime.date) -> None:
    """Its site, department or ownership is new on `date`; earlier records keep the old."""
    staging.require_none()
    stored = Vehicle.objects.select_for_update().get(pk=vehicle.pk)
    old = {
        "ownership": stored.ownership or "owned",
        "site": stored.site,
        "department": stored.department,
    }
    kept = {name: value for name, value in old.items() if value != getattr(vehicle, name)}
    earlier = DrivingLog.objects.filter(vehicle=vehicle, date__lt=date)
    years = ReportingYear.objects.filter(
        year__in=[day.year for day in earlier.dates("date", "year")]
    )
    for year in years.select_for_update(no_key=True).order_by("year"):
        move = DeferredMove(vehicle=vehicle, year=year.year, before=date, **kept)
        move.save() if year.frozen else _apply(move)
    vehicle.save()
    vehicle.log(AuditEntry.Action.CHANGED, {}, {"applies_from": date.isoformat()})
