"""Who verifies a year, on what terms, and what they concluded."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, Invitation, TenantModel, User
from ledger.models import ReportingYear
from verification.models.versions import Submission


class Assurance(models.TextChoices):
    LIMITED = "limited", _("Limited assurance")
    REASONABLE = "reasonable", _("Reasonable assurance")


class Engagement(Audited, TenantModel):
    """It is ended, never deleted: a verifier who has had one sees only the years of open ones."""

    year = models.ForeignKey(
        ReportingYear, models.PROTECT, related_name="+", verbose_name=_("Year")
    )
    verifier = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Verifier")
    )
    email = models.EmailField(_("Email address"), blank=True)  # of one who is yet to join
    invitation = models.ForeignKey(Invitation, models.SET_NULL, null=True, related_name="+")
    body = models.CharField(_("Verification body"), max_length=200)
    assurance = models.CharField(
        _("Assurance level"), max_length=20, choices=Assurance, default=Assurance.LIMITED
    )
    materiality_percent = models.DecimalField(
        _("Materiality threshold (%)"),
        max_digits=4,
        decimal_places=2,
        default=Decimal(5),
        validators=[MinValueValidator(Decimal("0.01")), MaxValueValidator(Decimal(25))],
    )
    ends_on = models.DateField(_("End date"))

    unlogged = ("invitation",)

    class Meta:
        verbose_name = _("Engagement")
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.year} {self.body}"

    @classmethod
    def open(cls) -> models.QuerySet["Engagement"]:
        return cls.objects.filter(ends_on__gte=timezone.localdate())

    @property
    def ended(self) -> bool:
        return self.ends_on < timezone.localdate()


class Opinion(Audited, TenantModel):
    """It copies the terms and the findings that it rests on, and never changes."""

    class Kind(models.TextChoices):
        UNMODIFIED = "unmodified", _("Unmodified opinion")
        MODIFIED = "modified", _("Modified opinion")
        ADVERSE = "adverse", _("Adverse opinion")
        DISCLAIMED = "disclaimed", _("Opinion disclaimed")

    version = models.OneToOneField(
        Submission, models.PROTECT, related_name="+", verbose_name=_("Version")
    )
    verifier = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("Verifier"))
    signatory = models.CharField(_("Your name, as the statement gives it"), max_length=200)
    body = models.CharField(_("Verification body"), max_length=200)
    assurance = models.CharField(_("Assurance level"), max_length=20, choices=Assurance)
    materiality_percent = models.DecimalField(
        _("Materiality threshold (%)"), max_digits=4, decimal_places=2
    )
    kind = models.CharField(_("Opinion"), max_length=20, choices=Kind)
    basis = models.TextField(_("Basis for the opinion"), blank=True)
    work: Any = models.JSONField()
    given_at = models.DateTimeField(auto_now_add=True)

    unlogged = ("work", "given_at")

    class Meta:
        verbose_name = _("Opinion")

    def __str__(self) -> str:
        return str(self.version)

    @property
    def assures(self) -> bool:
        return self.kind in (self.Kind.UNMODIFIED, self.Kind.MODIFIED)
