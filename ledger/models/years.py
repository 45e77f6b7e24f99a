"""A reporting year, and its runs."""

from collections.abc import Iterable
from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, Immutable, Permission, TenantModel
from accounts.views.base import page_url
from accounts.wording import Wording
from factors.models import family_wording
from intake.fields import choices_of
from intake.messages import N_, Recalculable, Refusal
from ledger.storage import Shelf

FIRST_YEAR, LAST_YEAR = 1990, 2100
FROZEN = N_(
    "{year} has been submitted for verification and is frozen. To change it, a manager starts "
    "a correction on the year's Verification tab."
)


class Calculated:
    """For a model with runs. Every change to its inputs raises `revision`, and a run remembers the
    one that it started from."""

    revision: Any
    current_run: Any

    @property
    def is_current(self) -> bool:
        """Whether the figures reflect all of the data."""
        return self.current_run is not None and self.current_run.revision == self.revision


class ReportingYear(Calculated, Audited, TenantModel):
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

    @classmethod
    def log_wording_of_part(cls, name: str, key: str) -> Wording | None:
        from ledger.stores import all_options  # The stores are built on these models.

        if name == "editions":
            return family_wording(key)
        option = next((option for option in all_options() if option.name == key), None)
        if option is None:
            return None
        return Wording.of_codes(gettext(option.label), dict(choices_of(option.values)))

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
    def lane(self) -> str:
        """Background work that makes, reads or deletes the year's runs takes its turn here."""
        return f"year:{self.year}"

    @property
    def shelf(self) -> Shelf:
        draft = None if self.frozen else Recalculable("recalculate", self.year, Permission.EDIT)
        return Shelf(f"runs/{self.organisation_id}/{self.year}", str(self.year), draft)


class Run(Immutable, TenantModel):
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
