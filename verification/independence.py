"""Nobody verifies data that they entered or signed off."""

from django.apps import apps
from django.db.models import BigIntegerField, Case, Q, QuerySet, When
from django.db.models.functions import Cast

from accounts.models import AuditEntry, User
from intake.messages import N_, Refusal
from intake.models import ImportBatch
from ledger.models import ActivityRecord, Input, ReportingYear, record_models
from verification.models import Submission


def _edits_of_records(year: int) -> Q:
    """Of those that are in the year now, and those that were deleted or moved out of it."""
    found = Q(pk__in=[])
    for model in record_models():
        own = AuditEntry.objects.filter(model=model._meta.label_lower)
        # CASE, because a database may cast before it filters, and other models' ids are text.
        record = Case(
            When(model=model._meta.label_lower, then=Cast("object_id", BigIntegerField()))
        )
        present = Q(record__in=model.of_year(year).values("pk"))
        dated = Q(before__date__startswith=f"{year}-") | Q(after__date__startswith=f"{year}-")
        found |= Q(pk__in=own.alias(record=record).filter(present | dated).values("pk"))
    return found


def _edits_of_factors_and_registers(year: int) -> Q:
    found = Q(pk__in=[])
    for model in apps.get_models():
        if issubclass(model, ActivityRecord | ImportBatch | ReportingYear):
            continue
        own = Q(model=model._meta.label_lower)
        if hasattr(model, "year_field"):
            found |= own & Q(label__contains=str(year))
        elif issubclass(model, Input) or getattr(model, "takes_evidence", False):
            found |= own
    return found


def edits_bearing_on(year: ReportingYear) -> QuerySet[AuditEntry]:
    """Changes made by hand to the year's records and settings, and to what every year reads."""
    settings = Q(
        Q(after__has_key="options") | Q(after__has_key="editions"),
        model=year._meta.label_lower,
        object_id=year.pk,
        action=AuditEntry.Action.CHANGED,
    )
    found = _edits_of_records(year.year) | _edits_of_factors_and_registers(year.year) | settings
    return AuditEntry.objects.filter(found).exclude(actor=None)


def _imported(user: User, year: int) -> bool:
    batches = ImportBatch.objects.filter(user=user)
    return batches.exists() and any(
        model.of_year(year).filter(batch__in=batches).exists() for model in record_models()
    )


def require(user: User, year: ReportingYear) -> None:
    values = {"user": user.username, "year": year.year}
    if Submission.objects.filter(year=year, signed_by=user).exists():
        raise Refusal(N_("{user} signed off {year}, and so cannot verify it."), **values)
    if _imported(user, year.year) or edits_bearing_on(year).filter(actor=user).exists():
        raise Refusal(
            N_("{user} entered data that {year} uses, and so cannot verify it."), **values
        )
