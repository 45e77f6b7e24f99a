"""Asking someone with no account for figures, the links that they get, and what they answer."""

import datetime
import secrets
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel, User
from accounts.models.credentials import Credential
from accounts.views.base import page_url
from combustion.models import Facility
from intake.fields import QuantityField
from intake.reading.dates import Span
from intake.sheets import YEAR, period_label
from ledger.models import ActivityRecord, optional_link


def _code(label: Any) -> Any:
    """A term of another app's vocabulary, which may grow without a migration here."""
    return models.CharField(label, max_length=40, blank=True)


def _figure(label: Any) -> Any:
    return QuantityField(label, null=True, blank=True)


class DataRequest(Audited, TenantModel):  # type: ignore[django-manager-missing]
    class Kind(models.TextChoices):
        FUEL = "fuel", _("Fuel and transport activity")
        INTENSITY = "intensity", _("An emission intensity")
        METER = "meter", _("Meter readings")

    class State(models.TextChoices):
        OPEN = "open", _("No answer yet")
        ANSWERED = "answered", _("Answered, to be checked")
        SENT_BACK = "sent_back", _("Sent back")
        ACCEPTED = "accepted", _("Answer accepted")
        WITHDRAWN = "withdrawn", _("Request withdrawn")

    AWAITING = (State.OPEN, State.SENT_BACK)
    CLOSED = (State.ACCEPTED, State.WITHDRAWN)

    kind = models.CharField(_("What is asked for"), max_length=20, choices=Kind)
    state = models.CharField(_("Status"), max_length=20, choices=State, default=State.OPEN)
    recipient = models.CharField(_("Who is asked"), max_length=150)
    email = models.EmailField(_("Email address"), blank=True)
    language = models.CharField(_("Their language"), max_length=10, choices=settings.LANGUAGES)
    message = models.TextField(_("Message to them"), max_length=1000, blank=True)
    date = models.DateField(_("Date"))  # the period's first day
    period = models.CharField(_("Period"), max_length=5, choices=ActivityRecord.Period)
    expires_on = models.DateField(_("Last day to answer"))

    mode = _code(_("Mode"))
    category = models.CharField(_("TOC or HOC"), max_length=200, blank=True)
    facility = optional_link(Facility)
    fuel = _code(_("Fuel"))

    sender = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("Asked by"))
    created_at = models.DateTimeField(_("Created"), auto_now_add=True)
    asked_on = models.DateField(default=timezone.localdate)  # the latest link or reminder
    reminders = models.PositiveSmallIntegerField(_("Reminders"), default=0)

    unlogged = ("created_at", "asked_on", "reminders")

    class Meta:
        verbose_name = _("Data request")
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.recipient} {self.when}"

    def get_absolute_url(self) -> str:
        return page_url("request", self.pk)

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        """A carrier's figures belong to the whole organisation, so they are at no site."""
        return models.Q(facility__site__in=sites)

    @property
    def when(self) -> str:
        return period_label(self.date, self.period)

    @property
    def last_day(self) -> datetime.date:
        return Span(self.date, 12 if self.period == YEAR else 1).last

    @property
    def is_past_due(self) -> bool:
        return self.expires_on < timezone.localdate()

    @property
    def is_awaited(self) -> bool:
        return self.state in self.AWAITING

    @property
    def is_closed(self) -> bool:
        return self.state in self.CLOSED


class RequestLink(Credential, TenantModel):
    """A request may have several: a reminder cannot repeat a link that was never kept."""

    request = models.ForeignKey(
        DataRequest, models.CASCADE, related_name="links", verbose_name=_("Data request")
    )

    unlogged = ("digest", "created_at")

    class Meta:
        verbose_name = _("Link to a data request")

    def __str__(self) -> str:
        return str(self.request)


class Answer(Audited, TenantModel):  # type: ignore[django-manager-missing]
    """As it was typed. A request's latest is the one that counts; the others were sent back."""

    request = models.ForeignKey(
        DataRequest, models.CASCADE, related_name="answers", verbose_name=_("Data request")
    )
    fuel = _code(_("Energy carrier"))
    quantity = _figure(_("Quantity"))
    unit = _code(_("Unit"))
    second_fuel = _code(_("Second energy carrier"))
    second_quantity = _figure(_("Second quantity"))
    second_unit = _code(_("Second unit"))
    total_activity = _figure(_("Total activity"))
    distance_type = _code(_("Distance type"))
    wtw_intensity = _figure(_("Reported WTW intensity"))
    ttw_intensity = _figure(_("Reported TTW intensity"))
    intensity_unit = _code(_("Intensity unit"))
    data_quality = _code(_("The carrier's data quality"))
    first_reading = _figure(_("Reading at the start"))
    last_reading = _figure(_("Reading at the end"))
    multiplier = _figure(_("The meter's multiplier"))

    respondent = models.CharField(_("Answered by"), max_length=100)
    note = models.TextField(_("Note"), blank=True)
    created_at = models.DateTimeField(_("When"), auto_now_add=True)
    reply = models.TextField(_("Why it is sent back"), blank=True)
    records: Any = models.JSONField(default=list)  # once accepted: each one's model and id

    unlogged = ("created_at", "records")

    class Meta:
        verbose_name = _("Answer to a data request")
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.request)

    @property
    def metered(self) -> Decimal:
        return ((self.last_reading - self.first_reading) * (self.multiplier or 1)).normalize()


def _stored_name(instance: "AnswerFile", name: str) -> str:
    return f"answers/{instance.answer.organisation_id}/{secrets.token_hex(16)}"


class AnswerFile(TenantModel):
    """It becomes evidence only when its answer is accepted."""

    answer = models.ForeignKey(Answer, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=_stored_name)
    sha256 = models.CharField(max_length=64, default="")  # Empty in older answers.

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
