import hashlib
import json
from typing import Any

from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, Immutable, Site, TenantModel
from accounts.wording import Wording
from factors import editions
from factors.fuels import PRICED_FUELS
from factors.wording import Head
from intake.fields import QuantityField, choices_of, in_language

_MONTH = RegexValidator(r"^\d{4}-(0[1-9]|1[0-2])$")


def family_wording(name: str) -> Wording | None:
    """For the log of a model that pins an edition of each family."""
    family = editions.families().get(name)
    label = _("Factor editions")
    return Wording(f"{label} · {in_language(family.title)}") if family else None


class Edition(Immutable, Audited):
    """A published edition of one family's tables. It is the installation's, and never changes."""

    slug = models.SlugField(_("Short name"), unique=True)
    family = models.CharField(_("Kind"), max_length=40)
    title = models.JSONField(_("Title"))
    notes = models.JSONField(_("Notes"))
    released = models.CharField(_("Released"), max_length=7)
    first_year = models.PositiveSmallIntegerField(_("From year"), null=True)
    last_year = models.PositiveSmallIntegerField(_("To year"), null=True)
    tables = models.JSONField()
    sha256 = models.CharField("SHA-256", max_length=64)
    # An edition that ships with Jangbu has no parent.
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", verbose_name=_("Copied from")
    )
    reason = models.TextField(_("Why the warnings can stand"), default="", db_default="")

    unlogged = ("tables", "notes")

    class Meta:
        verbose_name = _("Published edition")
        ordering = ["family", "-released", "-id"]

    def __str__(self) -> str:
        return in_language(self.title)

    def get_absolute_url(self) -> str:
        return reverse("edition", args=[self.slug])

    @cached_property
    def content(self) -> editions.Edition:
        return editions.Edition(
            slug=self.slug,
            family=self.family,
            title=self.title,
            notes=self.notes,
            released=self.released,
            first_year=self.first_year,
            last_year=self.last_year,
            tables=self.tables,
        )


class Draft(Audited):
    """An edition in the making. No year can pin one: publishing copies it to an `Edition`."""

    parent = models.ForeignKey(
        Edition, models.PROTECT, related_name="+", verbose_name=_("Copied from")
    )
    title = models.JSONField(_("Title"))
    notes = models.JSONField(_("Notes"))
    first_year = models.PositiveSmallIntegerField(_("From year"), null=True)
    last_year = models.PositiveSmallIntegerField(_("To year"), null=True)
    tables = models.JSONField()
    edition = models.OneToOneField(
        Edition, models.PROTECT, null=True, related_name="+", verbose_name=_("Published as")
    )

    unlogged = ("tables",)  # An edit logs the cells that it changed.
    log_wordings = {"file": Wording(_("File")), "effect_previewed": Wording(_("Effect previewed"))}

    class Meta:
        verbose_name = _("Draft edition")
        ordering = ["-id"]

    def __str__(self) -> str:
        return in_language(self.title)

    def get_absolute_url(self) -> str:
        return reverse("draft", args=[self.pk])

    @classmethod
    def log_wording_of_part(cls, name: str, key: str) -> Wording | None:
        """A row's cells are logged as `table:id`."""
        table, _colon, row = name.partition(":")
        specs = (family.tables.get(table) for family in editions.families().values())
        if not row or (spec := next(filter(None, specs), None)) is None:
            return None
        head = Head(spec, key)
        place = (in_language(spec.title), Head(spec, "id").text(row), head.label)
        return Wording(" · ".join(place), head.text)

    @property
    def content(self) -> editions.Edition:
        return editions.Edition(
            slug="",
            family=self.parent.family,
            title=self.title,
            notes=self.notes,
            released="",
            first_year=self.first_year,
            last_year=self.last_year,
            tables=self.tables,
        )

    @property
    def state(self) -> str:
        """Differs after any edit."""
        parts = [self.title, self.notes, self.first_year, self.last_year, self.content.sha256]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


class OwnPrice(Audited, TenantModel):
    fuel = models.CharField(_("Fuel"), max_length=20, choices=choices_of(PRICED_FUELS))
    month = models.CharField(
        _("Month"),
        max_length=7,
        validators=[_MONTH],
        help_text=_("Such as 2025-03."),
    )
    price_krw_per_l = QuantityField(_("Price (KRW/L)"), validators=[MinValueValidator(1)])
    source = models.CharField(
        _("Source"), max_length=200, help_text=_("The contract or invoice that gives this price.")
    )

    takes_evidence = True
    year_field = "month"

    class Meta:
        verbose_name = _("Own fuel price")
        ordering = ["-month", "fuel"]
        constraints = [
            models.UniqueConstraint("organisation", "fuel", "month", name="one_price_a_month")
        ]

    def __str__(self) -> str:
        return f"{self.month} {self.get_fuel_display()}"


class SupplierFactor(Audited, TenantModel):
    """What a fuel's supplier certifies for a period. A value left empty stays the national one."""

    fuel = models.CharField(_("Fuel"), max_length=40)  # a row of the `fuels` table
    supplier = models.CharField(_("Supplier"), max_length=200)
    site = models.ForeignKey(
        Site,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Site"),
        help_text=_("If empty, it applies to every site."),
    )
    first_month = models.CharField(_("From month"), max_length=7, validators=[_MONTH])
    last_month = models.CharField(_("To month"), max_length=7, validators=[_MONTH])
    unit = models.CharField(_("Unit"), max_length=10, editable=False)
    ncv_mj_per_unit = QuantityField(
        _("Net calorific value (MJ per unit)"),
        null=True,
        blank=True,
        help_text=_("Net, not gross: a gas bill usually shows the gross value."),
    )
    carbon_t_per_tj = QuantityField(
        _("Carbon factor (tC/TJ)"),
        null=True,
        blank=True,
        help_text=_("Carbon, not CO2: divide t CO2/TJ by 44/12."),
    )
    source = models.CharField(
        _("Source"), max_length=200, help_text=_("The certificate or test report that gives it.")
    )

    takes_evidence = True

    class Meta:
        verbose_name = _("Supplier factor")
        ordering = ["-first_month", "fuel"]

    def __str__(self) -> str:
        return f"{self.supplier} {self.first_month}–{self.last_month}"

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        return models.Q(site__in=sites) | models.Q(site=None)

    def bearing_on(self, year: int) -> tuple[Any, ...] | None:
        """All that it says of a year. An edit that leaves this alone leaves the year alone."""
        first, last = max(self.first_month, f"{year}-01"), min(self.last_month, f"{year}-12")
        values = (self.ncv_mj_per_unit, self.carbon_t_per_tj, self.supplier, self.source)
        return (first, last, self.fuel, self.site_id, *values) if first <= last else None
