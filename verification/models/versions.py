"""A year as it was signed off."""

from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel, User
from accounts.views.base import page_url
from ledger.models import ReportingYear, Run
from ledger.results import Figures

Status = ReportingYear.Status


class Submission(Audited, TenantModel):
    """A numbered version of a year. Only its status changes, and whether it has been reopened."""

    year = models.ForeignKey(
        ReportingYear, models.PROTECT, related_name="+", verbose_name=_("Year")
    )
    number = models.PositiveSmallIntegerField(_("Version"))
    run = models.OneToOneField(Run, models.PROTECT, related_name="+", verbose_name=_("Hash"))
    status = models.CharField(_("Status"), max_length=20, choices=Status, default=Status.SUBMITTED)
    signed_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("Signed off by")
    )
    submitted_at = models.DateTimeField(_("Submitted"), auto_now_add=True)
    warnings: Any = models.JSONField(default=list)  # rows of template and params
    reason = models.TextField(_("Reason for the warnings"), blank=True)
    corrects = models.TextField(_("Reason for the correction"), blank=True)  # of the one before
    evidenced_co2e_t = models.FloatField(default=0)
    reopened_at = models.DateTimeField(_("Reopened"), null=True)
    reopened_for = models.TextField(_("Reason for reopening"), blank=True)

    unlogged = ("submitted_at", "warnings", "evidenced_co2e_t", "reopened_at")

    class Meta:
        verbose_name = _("Version")
        ordering = ["-number"]
        constraints = [models.UniqueConstraint("year", "number", name="one_version_a_number")]

    def __str__(self) -> str:
        return gettext("%(year)s, version %(number)s") % {"year": self.year, "number": self.number}

    def get_absolute_url(self) -> str:
        return page_url("version", self.year.year, self.number)

    @classmethod
    def latest_of(cls, year: ReportingYear) -> "Submission | None":
        return cls.objects.filter(year=year).select_related("year", "run", "signed_by").first()

    @property
    def sha256(self) -> str:
        return self.run.sha256

    @property
    def figures(self) -> Figures:
        return Figures(self.year, self.run)


class KeptDocument(TenantModel):
    """A version's PDF. It is made once, and served byte for byte from then on."""

    class Kind(models.TextChoices):
        SUBMITTED = "submitted", _("Disclosure, as submitted")
        CONCLUDED = "concluded", _("Disclosure, with the opinion")
        STATEMENT = "statement", _("Verification statement")

    version = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    language = models.CharField(max_length=10)
    sha256 = models.CharField(max_length=64)

    class Meta:
        constraints = [
            models.UniqueConstraint("version", "kind", "language", name="one_document_a_version")
        ]

    def __str__(self) -> str:
        return f"{self.version} {self.kind} {self.language}"

    @property
    def path(self) -> str:
        return f"versions/{self.organisation_id}/{self.sha256}.pdf"
