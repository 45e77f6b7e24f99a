"""Trying another factor edition on a year, and deciding on it."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel
from factors.models import Draft, Edition
from jobs.models import Job
from ledger.models.years import ReportingYear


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
