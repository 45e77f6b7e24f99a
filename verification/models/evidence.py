"""Files that support the data. The bytes are stored once, under their hash."""

from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel, User
from verification.models.versions import Submission


class Evidence(Audited, TenantModel):
    """Attached to any row of the organisation. Taking it off keeps it for earlier versions."""

    target_model = models.CharField(max_length=80)  # as in the audit log: "fleet.fleetlog"
    target_id = models.PositiveBigIntegerField()
    target_label = models.TextField(_("Attached to"))
    name = models.CharField(_("File"), max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64)
    size = models.PositiveBigIntegerField()
    note = models.CharField(_("Note"), max_length=200, blank=True)
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("Who"))
    created_at = models.DateTimeField(_("When"), auto_now_add=True)
    removed_at = models.DateTimeField(_("Removed"), null=True)
    versions = models.ManyToManyField(Submission, related_name="evidence")  # submitted with these

    unlogged = ("target_model", "target_id", "size", "created_at")

    class Meta:
        verbose_name = _("Evidence")
        ordering = ["id"]
        indexes = [models.Index(fields=["target_model", "target_id"])]

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> str:
        """In Django's storage."""
        return f"evidence/{self.organisation_id}/{self.sha256}"

    @property
    def named_as_photo(self) -> bool:
        return self.name.lower().endswith((".png", ".jpg", ".jpeg"))

    @classmethod
    def of(cls, target: models.Model) -> models.QuerySet[Self]:
        return cls.objects.filter(
            target_model=target._meta.label_lower, target_id=target.pk, removed_at=None
        )
