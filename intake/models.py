from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel
from jobs.models import Job


def _by_hash(batch: "ImportBatch", filename: str) -> str:
    return f"imports/{batch.organisation_id}/{batch.sha256}"


class ImportBatch(Audited, TenantModel):
    """One uploaded file. Files that were uploaded together share `upload`."""

    class State(models.TextChoices):
        RECEIVED = "received", _("Being checked")
        READY = "ready", _("Ready to import")
        REFUSED = "refused", _("Not imported")
        DUPLICATE = "duplicate", _("Already imported")
        SAVED = "saved", _("Imported")

    upload = models.UUIDField(db_index=True)
    name = models.CharField(_("File"), max_length=255)
    sha256 = models.CharField(max_length=64)
    file = models.FileField(upload_to=_by_hash, max_length=200)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("Who")
    )
    created_at = models.DateTimeField(_("When"), auto_now_add=True)
    state = models.CharField(_("State"), max_length=10, choices=State, default=State.RECEIVED)
    rows = models.PositiveIntegerField(_("Rows"), null=True)
    problems = models.JSONField(default=list)
    problem_count = models.PositiveIntegerField(default=0)
    preview: Any = models.JSONField(default=dict)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    unlogged = ("upload", "file", "created_at", "problems", "problem_count", "preview", "job")
    takes_evidence = True

    class Meta:
        verbose_name = _("Imported file")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name
