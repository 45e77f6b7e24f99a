import datetime
from collections.abc import Iterable
from typing import Any, ClassVar, Self

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _
from django_scopes import ScopedManager

from accounts.models import Audited, Department, Permission, Site, TenantModel
from accounts.models.base import Identified, OvertakenError
from accounts.views.base import page_url
from factors.models import Draft, Edition
from intake.fields import QuantityField, choice_field, label_of
from intake.hiding import ShownManager
from intake.messages import N_, Recalculable, Refusal
from intake.models import ImportBatch
from intake.sheets import DAY, MONTH, YEAR, period_label
from jobs.models import Job
from ledger.holdings import HOLDINGS
from ledger.storage import Shelf

FIRST_YEAR, LAST_YEAR = 1990, 2100
FROZEN = N_(
    "{year} has been submitted for verification and is frozen. To change it, a manager starts "
    "a correction on the year's Verification tab."
)


class ReportingYear(Audited, TenantModel):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SUBMITTED = "submitted", _("Submitted")
        IN_REVIEW = "in_review", _("In review")
        CHANGES_REQUESTED = "changes_requested", _("Changes requested")
        VERIFIED = "verified", _("Verified")
        NOT_VERIFIED = "not_verified", _("Not verified")  # an adverse or disclaimed opinion

    year = models.PositiveSmallIntegerField(_("Year"))
    status = models.CharField(_("Status"), max_length=20, choices=Status, default=Status.DRAFT)
    options = models.JSONField(_("Settings"), default=dict)
    editions = models.JSONField(_("Factor editions"), default=dict)  # each family's slug
    # Raised by every change to the year's inputs. A run remembers the one that it started from.
    revision = models.PositiveBigIntegerField(default=0)
    current_run = models.OneToOneField("Run", models.PROTECT, null=True, related_name="+")

    unlogged = ("revision", "current_run")
    takes_evidence = True

    class Meta:
        verbose_name = _("Reporting year")
        ordering = ["-year"]
        constraints = [models.UniqueConstraint("organisation", "year", name="one_row_a_year")]

    def __str__(self) -> str:
        return str(self.year)

    def get_absolute_url(self) -> str:
        return page_url("dashboard", self.year)

    @property
    def frozen(self) -> bool:
        return self.status != self.Status.DRAFT

    @classmethod
    def frozen_years(cls) -> set[int]:
        return set(cls.objects.exclude(status=cls.Status.DRAFT).values_list("year", flat=True))

    @classmethod
    def require_open(cls, years: Iterable[int]) -> None:
        """Refuse if any is frozen. Until the transaction ends, none of them can be submitted."""
        held = cls.objects.select_for_update(no_key=True).filter(year__in=set(years))
        with transaction.atomic():
            for year in held.order_by("year"):
                if year.frozen:
                    raise Refusal(FROZEN, year=year.year)

    @property
    def is_current(self) -> bool:
        """Whether the figures reflect all of the data."""
        return self.current_run is not None and self.current_run.revision == self.revision

    @property
    def lane(self) -> str:
        """Background work that makes, reads or deletes the year's runs takes its turn here."""
        return f"year:{self.year}"

    @property
    def shelf(self) -> Shelf:
        draft = None if self.frozen else Recalculable("recalculate", self.year, Permission.EDIT)
        return Shelf(f"runs/{self.organisation_id}/{self.year}", str(self.year), draft)


class Run(TenantModel):
    """One calculation of a year. Its files are named in `manifest`, and it never changes."""

    year = models.ForeignKey(ReportingYear, models.PROTECT, related_name="+")
    revision = models.PositiveBigIntegerField()
    created_at = models.DateTimeField(auto_now_add=True)
    manifest: Any = models.JSONField()
    sha256 = models.CharField(max_length=64)
    sites: Any = models.JSONField()  # each site's name at the time, by its id
    assumptions: Any = models.JSONField()  # rows of source, code, records and co2e_t
    problem_counts: Any = models.JSONField()  # rows of site, stopping problems and warnings
    uncertainty: Any = models.JSONField(default=dict)  # as `ledger.uncertainty.assessed` gives it
    version = models.PositiveSmallIntegerField(null=True)  # Once submitted, and kept for good.

    def __str__(self) -> str:
        return self.sha256[:12]

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise ValueError("A run is immutable.")
        super().save(*args, **kwargs)


class Summary(TenantModel):
    """A row of `ledger.summary.SCHEMA`."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    source = models.CharField(max_length=40)
    scope = models.PositiveSmallIntegerField()
    category = models.PositiveSmallIntegerField(null=True)
    site = models.CharField(max_length=200)
    department = models.CharField(max_length=200)
    fuel = models.CharField(max_length=80)
    month = models.PositiveSmallIntegerField(null=True)
    method = models.CharField(max_length=80)
    data_quality = models.CharField(max_length=20)
    basis = models.CharField(max_length=80)
    mode = models.CharField(max_length=40, default="")
    entity = models.CharField(max_length=20, default="group")
    physical_unit = models.CharField(max_length=20, default="")
    co2_t = models.FloatField()
    ch4_t = models.FloatField()
    n2o_t = models.FloatField()
    co2e_t = models.FloatField()
    ch4_co2e_t = models.FloatField()
    n2o_co2e_t = models.FloatField()
    activity = models.FloatField()
    recorded_cost_krw = models.FloatField()
    estimated_cost_krw = models.FloatField()
    distance_based_co2e_t = models.FloatField()
    fuel_based_co2e_t = models.FloatField()
    hfc_t = models.FloatField(default=0)
    hfc_co2e_t = models.FloatField(default=0)
    market_co2e_t = models.FloatField(default=0)
    biogenic_co2_t = models.FloatField(default=0)
    non_kyoto_co2e_t = models.FloatField(default=0)
    gross_energy_tj = models.FloatField(default=0)
    physical_quantity = models.FloatField(default=0)
    records = models.PositiveBigIntegerField()
    cross_checks = models.PositiveBigIntegerField()

    def __str__(self) -> str:
        return f"{self.run} {self.source}"


class Trial(TenantModel):
    """A year calculated with an edition or a draft in place of its own. It can be made again."""

    year = models.ForeignKey(ReportingYear, models.CASCADE, related_name="+")
    revision = models.PositiveBigIntegerField()
    edition = models.ForeignKey(Edition, models.CASCADE, null=True, related_name="+")
    draft = models.ForeignKey(Draft, models.CASCADE, null=True, related_name="+")
    sha256 = models.CharField(max_length=64)  # of the tables that were tried
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    tonnes: Any = models.JSONField(null=True)  # rows of source, scope, site, before and after
    lost = models.PositiveBigIntegerField(default=0)  # records that can no longer be calculated
    problems: Any = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.sha256[:12]

    @property
    def finished(self) -> bool:
        return self.tonnes is not None or bool(self.problems)


class EditionChoice(Audited, TenantModel):
    """A manager's decision on an edition, with the difference that they had seen."""

    year = models.ForeignKey(
        ReportingYear, models.PROTECT, related_name="+", verbose_name=_("Year")
    )
    edition = models.ForeignKey(
        Edition, models.PROTECT, related_name="+", verbose_name=_("Edition")
    )
    previous = models.ForeignKey(
        Edition, models.PROTECT, null=True, related_name="+", verbose_name=_("Edition until then")
    )
    adopted = models.BooleanField(_("Adopted"))
    before_t = models.FloatField(_("Until then (t CO2e)"))
    after_t = models.FloatField(_("With the edition (t CO2e)"))

    class Meta:
        verbose_name = _("Decision on an edition")

    def __str__(self) -> str:
        return f"{self.year} {self.edition.slug}"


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


class Change(TenantModel):
    """Says that a revision of a year touched only these marks. One without it touched anything."""

    year = models.ForeignKey(ReportingYear, models.CASCADE, related_name="+")
    revision = models.PositiveBigIntegerField()
    marks: Any = models.JSONField()  # rows of `ledger.spans.Mark`

    class Meta:
        constraints = [models.UniqueConstraint("year", "revision", name="one_change_a_revision")]

    def __str__(self) -> str:
        return f"{self.year} {self.revision}"


class Plan(TenantModel):
    """How a run is divided. Workers share it out, and the next run reuses what still holds."""

    year = models.ForeignKey(ReportingYear, models.CASCADE, related_name="+")
    run = models.OneToOneField(Run, models.CASCADE, null=True, related_name="+")  # once complete
    basis: Any = models.JSONField(default=dict)  # options, factor files and versions

    def __str__(self) -> str:
        return f"{self.year} {self.pk}"


class Partition(TenantModel):
    """Records of one source that can be calculated apart from all others."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")
    source = models.CharField(max_length=40)
    span: Any = models.JSONField()  # a `ledger.spans.Span`
    taken = models.BooleanField(default=False)
    outcome: Any = models.JSONField(null=True)  # as `ledger.partitions.calculate` gives it

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.source} {self.span}"
