"""A verifier's samples and findings."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel, User
from accounts.views.base import page_url
from intake.fields import QuantityField
from ledger.models import ReportingYear
from verification.models.versions import Submission


class Finding(Audited, TenantModel):  # type: ignore[django-manager-missing]
    """It belongs to the year, and so is followed up from one version to the next."""

    class Kind(models.TextChoices):
        MISSTATEMENT = "misstatement", _("Misstatement")
        NON_CONFORMITY = "non_conformity", _("Non-conformity")
        CLARIFICATION = "clarification", _("Clarification")
        RECOMMENDATION = "recommendation", _("Recommendation")

    class Status(models.TextChoices):
        OPEN = "open", _("Awaiting an answer")
        ANSWERED = "answered", _("Answered")
        RESOLVED = "resolved", _("Resolved")
        UNCORRECTED = "uncorrected", _("Left uncorrected")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    PENDING = (Status.OPEN, Status.ANSWERED)

    year = models.ForeignKey(
        ReportingYear, models.PROTECT, related_name="+", verbose_name=_("Year")
    )
    number = models.PositiveIntegerField(_("No."))
    version = models.ForeignKey(
        Submission, models.PROTECT, related_name="+", verbose_name=_("Version")
    )
    kind = models.CharField(_("Kind"), max_length=20, choices=Kind, default=Kind.CLARIFICATION)
    title = models.CharField(_("Subject"), max_length=200)
    text = models.TextField(_("Details"), blank=True)
    overstated_t = QuantityField(_("Overstated by (t CO2e)"), null=True, blank=True)
    source = models.CharField(max_length=40, blank=True)  # With `record`, the line that it is on.
    record = models.PositiveBigIntegerField(null=True)
    status = models.CharField(_("Status"), max_length=20, choices=Status, default=Status.OPEN)
    raised_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("Who"))
    raised_at = models.DateTimeField(auto_now_add=True)

    unlogged = ("raised_at", "source", "record")

    class Meta:
        verbose_name = _("Finding")
        ordering = ["number"]
        constraints = [models.UniqueConstraint("year", "number", name="one_finding_a_number")]

    def __str__(self) -> str:
        return f"#{self.number} {self.title}"

    def get_absolute_url(self) -> str:
        return page_url("finding", self.year.year, self.number)

    @property
    def pending(self) -> bool:
        return self.status in self.PENDING


class Reply(Audited, TenantModel):
    finding = models.ForeignKey(
        Finding, models.PROTECT, related_name="replies", verbose_name=_("Finding")
    )
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("Who"))
    at = models.DateTimeField(auto_now_add=True)
    text = models.TextField(_("Reply"), blank=True)
    # Each is set only where the reply changed the finding's.
    status = models.CharField(_("Status"), max_length=20, choices=Finding.Status, blank=True)
    overstated_t = QuantityField(_("Overstated by (t CO2e)"), null=True, blank=True)

    unlogged = ("at",)

    class Meta:
        verbose_name = _("Reply")
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.finding)


class Sample(Audited, TenantModel):
    """Every draw is kept, so that nobody can draw until the result suits them."""

    version = models.ForeignKey(
        Submission, models.PROTECT, related_name="+", verbose_name=_("Version")
    )
    seed = models.PositiveIntegerField(_("Seed"))
    size = models.PositiveSmallIntegerField(_("Lines to draw"))
    threshold_t = QuantityField(_("Also every line above (t CO2e)"))
    drawn_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("Who"))
    drawn_at = models.DateTimeField(auto_now_add=True)

    unlogged = ("drawn_at",)

    class Meta:
        verbose_name = _("Sample")
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.version)


class SampleItem(Audited, TenantModel):
    """A version's line. One that a later sample draws again stays a single item."""

    class State(models.TextChoices):
        PENDING = "pending", _("Not checked")
        TICKED = "ticked", _("Agreed")
        QUERIED = "queried", _("Queried")

    version = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="+")
    position = models.PositiveIntegerField()
    source = models.CharField(max_length=40)
    record = models.PositiveBigIntegerField()
    label = models.TextField()
    co2e_t = models.FloatField()
    above_threshold = models.BooleanField()
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.PENDING)
    checked_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=_("Who")
    )

    class Meta:
        verbose_name = _("Sample item")
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint("version", "source", "record", name="one_item_a_line"),
            models.UniqueConstraint("version", "position", name="one_item_a_position"),
        ]

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return page_url("sample-item", self.version.year.year, self.version.number, self.position)
