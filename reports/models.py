from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, Department, Site, TenantModel
from accounts.views.base import page_url
from accounts.wording import Wording
from intake.fields import QuantityField, choices_of
from ledger.models import FIRST_YEAR, LAST_YEAR, OfYear, optional_link
from ledger.variants import all_levers


def _year_field(label: Any, **options: Any) -> Any:
    limits = [MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)]
    return models.PositiveSmallIntegerField(label, validators=limits, **options)


class Denominator(OfYear, Audited, TenantModel):
    """A measure of the business in one year, such as its output, that emissions are divided by."""

    year = _year_field(_("Year"))
    name = models.CharField(
        _("Name"),
        max_length=100,
        help_text=_("Such as revenue, output or headcount. Use the same name and unit every year."),
    )
    value = QuantityField(_("Value"))
    unit = models.CharField(_("Unit"), max_length=40)

    year_field = "year"

    class Meta:
        verbose_name = _("Business measure")
        ordering = ["-year", "name"]
        constraints = [
            models.UniqueConstraint("organisation", "year", "name", name="one_measure_a_year")
        ]

    def __str__(self) -> str:
        return f"{self.year} {self.name}"


class BaseYear(Audited, TenantModel):
    """The year that progress is measured from, and when its figures are restated."""

    DEFAULT_THRESHOLD_PCT = Decimal(5)

    year = _year_field(_("Base year"))
    threshold_pct = QuantityField(
        _("Significance threshold (%)"),
        default=DEFAULT_THRESHOLD_PCT,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
        help_text=_(
            "Earlier years are restated when changes of boundary, method and factors together "
            "reach this share of their emissions."
        ),
    )
    reason = models.TextField(_("Why this year"), blank=True)
    policy = models.TextField(
        _("Recalculation policy"),
        blank=True,
        help_text=_("Printed in the report, after the threshold and the standard rule."),
    )

    class Meta:
        verbose_name = _("Base year")
        constraints = [models.UniqueConstraint("organisation", name="one_base_year")]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.year}"


class Target(Audited, TenantModel):
    class Scopes(models.TextChoices):
        OWN = "1+2", "Scope 1 + 2"
        ALL = "1+2+3", "Scope 1 + 2 + 3"
        DIRECT = "1", "Scope 1"
        ENERGY = "2", "Scope 2"
        OTHER = "3", "Scope 3"

    class Kind(models.TextChoices):
        ABSOLUTE = "absolute", _("Absolute")
        PER_MEASURE = "per_measure", _("Per unit of a business measure")
        PER_ACTIVITY = "per_activity", _("Per unit of the source's activity")

    name = models.CharField(_("Name"), max_length=200)
    target_year = _year_field(_("Target year"))
    reduction_pct = QuantityField(
        _("Reduction (%)"), validators=[MinValueValidator(Decimal("0.01")), MaxValueValidator(100)]
    )
    base_year = _year_field(
        _("Base year"), null=True, blank=True, help_text=_("If empty, the organisation's.")
    )
    kind = models.CharField(_("Kind"), max_length=20, choices=Kind, default=Kind.ABSOLUTE)
    measure = models.CharField(_("Business measure"), max_length=100, blank=True)
    scopes = models.CharField(_("Scope"), max_length=10, choices=Scopes, default=Scopes.OWN)
    market_based = models.BooleanField(_("Count Scope 2 market-based"), default=False)
    site = optional_link(Site)
    department = optional_link(Department)
    source = models.CharField(_("Emission source"), max_length=40, blank=True)
    mode = models.CharField(_("Freight mode"), max_length=40, blank=True)

    class Meta:
        verbose_name = _("Target")
        ordering = ["target_year", "pk"]

    def __str__(self) -> str:
        return self.name


class Scenario(Audited, TenantModel):
    name = models.CharField(_("Name"), max_length=200)
    year = _year_field(_("Year"), help_text=_("The measures are tried on this year's records."))
    carbon_price_krw_per_t = QuantityField(
        _("Internal carbon price (KRW/t CO2e)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )

    class Meta:
        verbose_name = _("Scenario")
        ordering = ["-year", "name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return page_url("scenario", self.pk)


class Measure(Audited, TenantModel):
    """One of a source's levers, as a scenario sets it."""

    scenario = models.ForeignKey(
        Scenario, models.CASCADE, related_name="+", verbose_name=_("Scenario")
    )
    lever = models.CharField(_("Kind"), max_length=40)
    site = optional_link(Site)
    department = optional_link(Department)
    share_pct = QuantityField(
        _("Share of it (%)"),
        default=Decimal(100),
        validators=[MinValueValidator(Decimal("0.01")), MaxValueValidator(100)],
    )
    values: Any = models.JSONField(_("Settings"), default=dict)  # by the lever's field names

    log_wordings = {"lever": Wording(_("Kind"), lambda name: gettext(all_levers()[name][1].title))}

    class Meta:
        verbose_name = _("Reduction measure")
        ordering = ["pk"]

    def __str__(self) -> str:
        return gettext(all_levers()[self.lever][1].title)

    @classmethod
    def log_wording_of_part(cls, name: str, key: str) -> Wording | None:
        """An entry need not say which lever it is about, so its words must fit any of them."""
        columns = [c for _s, lever in all_levers().values() for c in lever.fields if c.name == key]
        if not columns:
            return None
        shared = {
            "asset": _("Vehicle or facility"),
            "new_fuel": _("New fuel"),
            "price": _("Price now"),
            "new_price": _("New price"),
        }
        words = (word for c in columns if c.vocabulary for word in choices_of(c.vocabulary))
        return Wording.of_codes(shared.get(key) or gettext(columns[0].label), dict(words))


class Narrative(OfYear, Audited, TenantModel):
    """What a year's report says in the organisation's own words, in one language."""

    SECTIONS = ("foreword", "company", "exclusions", "changes", "actions", "controls", "contact")

    year = _year_field(_("Year"))
    language = models.CharField(_("Language"), max_length=5, choices=settings.LANGUAGES)
    foreword = models.TextField(_("Message from management"), blank=True)
    company = models.TextField(
        _("About the organisation"), blank=True, help_text=_("Its business, entities and sites.")
    )
    exclusions = models.TextField(
        _("Exclusions"),
        blank=True,
        help_text=_("Each site, source or Scope 3 category that is left out, and why."),
    )
    changes = models.TextField(
        _("Changes in the year"),
        blank=True,
        help_text=_("Why emissions moved, and why any method or assumption was changed."),
    )
    actions = models.TextField(
        _("Reduction activities"), blank=True, help_text=_("What was done, and what is planned.")
    )
    controls = models.TextField(
        _("Data management"),
        blank=True,
        help_text=_("Who is responsible for the figures, and how they are checked."),
    )
    contact = models.TextField(_("Contact"), blank=True)

    year_field = "year"

    class Meta:
        verbose_name = _("Report text")
        constraints = [
            models.UniqueConstraint("organisation", "year", "language", name="one_text_a_language")
        ]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.year} ({self.language})"


class Recalculation(TenantModel):
    """What a worker made of a variant of a run. It can always be made again."""

    year = models.PositiveSmallIntegerField()
    run_sha256 = models.CharField(max_length=64)
    key = models.CharField(max_length=64)
    table = models.BinaryField()  # Parquet

    class Meta:
        constraints = [models.UniqueConstraint("organisation", "key", name="one_result_a_variant")]

    def __str__(self) -> str:
        return self.key[:12]


class ClosedGuide(TenantModel):
    """There once the organisation has closed the guide to its first report."""

    class Meta:
        constraints = [models.UniqueConstraint("organisation", name="one_closed_guide")]

    def __str__(self) -> str:
        return str(self.organisation)
