"""How a run is divided, and what edits have touched since."""

from typing import Any

from django.db import models

from accounts.models import TenantModel
from ledger.models.years import ReportingYear, Run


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
