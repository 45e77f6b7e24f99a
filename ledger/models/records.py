"""What the sources' models are built on, and the holdings that bound them."""

import datetime
from typing import Any, ClassVar, Self

from django.apps import apps
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _
from django_scopes import ScopedManager

from accounts.models import Audited, Department, Site, TenantModel
from accounts.models.base import Identified, OvertakenError
from intake.fields import QuantityField, choice_field, label_of
from intake.hiding import ShownManager
from intake.models import ImportBatch
from intake.sheets import DAY, MONTH, YEAR, period_label
from ledger.holdings import HOLDINGS
from ledger.models.years import ReportingYear


def year_of(row: Any) -> int:
    """Of a model whose `year_field` names a date, a year or a month such as 2025-03."""
    return int(str(getattr(row, row.year_field))[:4])


class OfYear(models.Model):
    """A row that is frozen with its year. So is any with a `year_field`, by the database."""

    year_field: ClassVar[str]
    last_day_field: ClassVar[str] = ""
    """A date, if the model has one, by which a row may run into the next year and bear on both."""

    class Meta:
        abstract = True

    @transaction.atomic
    def save(self, *args: Any, **kwargs: Any) -> None:
        ReportingYear.require_open([*self.years, *self._stored_year()])
        super().save(*args, **kwargs)

    @transaction.atomic
    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        ReportingYear.require_open(self._stored_year())
        return super().delete(*args, **kwargs)

    @property
    def years(self) -> list[int]:
        """The years whose figures it bears on."""
        last_day = getattr(self, self.last_day_field, None)
        return sorted({year_of(self), last_day.year if last_day else year_of(self)})

    def _stored_year(self) -> list[int]:
        stored = type(self)._base_manager.filter(pk=self.pk) if self.pk else ()
        return [year for row in stored for year in row.years]


def optional_link(model: type[models.Model], **options: Any) -> Any:
    options = {"verbose_name": model._meta.verbose_name, "related_name": "+"} | options
    return models.ForeignKey(model, models.PROTECT, null=True, blank=True, **options)


def year_index(asset: str) -> models.Index:
    """For a log's `Meta.indexes`. With the asset in it, partitions are found from it alone."""
    return models.Index(fields=["organisation", "date", asset], name="%(class)s_by_date")


class Holding(Audited, TenantModel):
    """The organisation's control of a site and its share in it, between two days or always."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="+", verbose_name=_("Site"))
    operational_control = choice_field(HOLDINGS.column("operational_control"))
    financial_control = choice_field(HOLDINGS.column("financial_control"))
    equity_pct = QuantityField(label_of(HOLDINGS.column("equity_pct")))
    entity = choice_field(HOLDINGS.column("entity"))
    first_day = models.DateField(_("First day"), null=True, blank=True)
    began = choice_field(HOLDINGS.column("began"))
    last_day = models.DateField(_("Last day"), null=True, blank=True)
    ended = choice_field(HOLDINGS.column("ended"))

    takes_evidence = True

    class Meta:
        verbose_name = _("Holding")
        ordering = ["site__name", models.F("first_day").asc(nulls_first=True)]

    def __str__(self) -> str:
        days = f"{self.first_day or ''} ~ {self.last_day or ''}".strip()
        return str(self.site) if days == "~" else f"{self.site} {days}"

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        return models.Q(site__in=sites)


class Input(Identified, Audited, TenantModel):
    """What a method reads. Changing one recalculates the years that it bears on."""

    # Unindexed: a record's indexes cost more on a large import than they save on deleting a site.
    site = optional_link(Site, db_index=False)
    department = optional_link(Department, db_index=False)

    class Meta:
        abstract = True

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        return models.Q(site__in=sites)


class ActivityRecord(OfYear, Input):
    """An input that belongs to a day, a month or a year."""

    class Period(models.TextChoices):
        OF_DAY = DAY, _("Day")
        OF_MONTH = MONTH, _("Month")
        OF_YEAR = YEAR, _("Year")

    organisation = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, related_name="+", editable=False, db_index=False
    )
    date = models.DateField(_("Date"))  # the period's first day
    period = models.CharField(_("Period"), max_length=5, choices=Period)
    batch = models.ForeignKey(
        ImportBatch, models.PROTECT, null=True, related_name="+", editable=False
    )
    worksheet = models.CharField(max_length=200, blank=True, editable=False)
    row = models.PositiveIntegerField(null=True, editable=False)

    objects: ClassVar[models.Manager[Self]] = ScopedManager(
        ShownManager, organisation="organisation"
    )

    unlogged = ("worksheet", "row")
    takes_evidence = True
    year_field = "date"

    class Meta:
        abstract = True
        ordering = ["-date", "-id"]

    def _stored(self) -> Self | None:
        stored = super()._stored()
        if stored and not type(self).objects.filter(pk=self.pk).exists():
            raise OvertakenError  # An import has just replaced it, and will delete it.
        return stored

    @property
    def when(self) -> str:
        return period_label(self.date, self.period)

    @classmethod
    def of_year(cls, year: int) -> models.QuerySet:
        span = (datetime.date(year, 1, 1), datetime.date(year, 12, 31))
        return cls.objects.filter(date__range=span).order_by()


def record_models() -> list[type[ActivityRecord]]:
    return [model for model in apps.get_models() if issubclass(model, ActivityRecord)]
