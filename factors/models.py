from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel
from factors import editions
from factors.fuels import PRICED_FUELS
from intake.fields import QuantityField, choices_of, in_language


class Edition(models.Model):
    """A published edition of one family's tables. It is the installation's, and never changes."""

    slug = models.SlugField(unique=True)
    family = models.CharField(max_length=40)
    title = models.JSONField()
    notes = models.JSONField()
    released = models.CharField(max_length=7)
    first_year = models.PositiveSmallIntegerField(null=True)
    last_year = models.PositiveSmallIntegerField(null=True)
    tables = models.JSONField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["family", "-released"]

    def __str__(self) -> str:
        return in_language(self.title)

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


class OwnPrice(Audited, TenantModel):
    fuel = models.CharField(_("Fuel"), max_length=20, choices=choices_of(PRICED_FUELS))
    month = models.CharField(
        _("Month"),
        max_length=7,
        validators=[RegexValidator(r"^\d{4}-(0[1-9]|1[0-2])$")],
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
