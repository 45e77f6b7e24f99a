from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel
from intake.fields import QuantityField
from ledger.models import FIRST_YEAR, LAST_YEAR, OfYear


class Denominator(OfYear, Audited, TenantModel):
    """A measure of the business in one year, such as its output, that emissions are divided by."""

    year = models.PositiveSmallIntegerField(
        _("Year"), validators=[MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)]
    )
    name = models.CharField(
        _("Name"),
        max_length=100,
        help_text=_("Such as revenue, output or headcount. Use the same name and unit every year."),
    )
    value = QuantityField(_("Value"), validators=[MinValueValidator(Decimal("0.000001"))])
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
