from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel
from jobs.models import Job


class Export(Audited, TenantModel):
    """All of an organisation's data as one file. Only the latest is kept."""

    created_at = models.DateTimeField(_("When"), default=timezone.now)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    file = models.FileField(upload_to="exports", max_length=200, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)
    size = models.PositiveBigIntegerField(default=0)

    unlogged = ("created_at", "job", "file", "sha256", "size")

    class Meta:
        verbose_name = _("Export of all data")
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{timezone.localtime(self.created_at):%Y-%m-%d %H:%M}"

    @property
    def filename(self) -> str:
        return f"{self.organisation.slug}-export-{timezone.localdate(self.created_at)}.zip"
