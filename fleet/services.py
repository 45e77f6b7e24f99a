import datetime

from django.db import transaction

from accounts.models import AuditEntry
from fleet.models import DrivingLog, Vehicle

MOVABLE = ("site", "department", "ownership")


@transaction.atomic
def save_from(vehicle: Vehicle, date: datetime.date) -> None:
    """Its site, department or ownership is new on `date`; earlier records keep the old."""
    stored = Vehicle.objects.select_for_update().get(pk=vehicle.pk)
    earlier = DrivingLog.objects.filter(vehicle=vehicle, date__lt=date)
    for name in MOVABLE:
        old = getattr(stored, name) or ("owned" if name == "ownership" else None)
        if old != getattr(vehicle, name):
            earlier.filter(**{name: "" if name == "ownership" else None}).update(**{name: old})
    vehicle.save()
    vehicle.log(AuditEntry.Action.CHANGED, {}, {"applies_from": date.isoformat()})
