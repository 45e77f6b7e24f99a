import uuid
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import tracing
from accounts.models import TenantModel


class Job(TenantModel):
    """A piece of background work. The row is the truth; a queue's message only says "look now"."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=100)
    params = models.JSONField(default=dict)
    lane = models.CharField(max_length=100)  # An organisation's jobs in one lane run in turn.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    request_id = models.CharField(max_length=64, default=tracing.request_id)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    problems = models.JSONField(default=list)
    attempts = models.PositiveSmallIntegerField(default=0)
    follow_ups = models.ManyToManyField("self", symmetrical=False, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["created_at"]
        indexes = [models.Index(fields=["state", "lane"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def finished(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)

    @property
    def progress(self) -> float:
        """From 0 to 1. It lives in the cache, because a job's own transaction would hide it."""
        return 1.0 if self.finished else cache.get(f"job-progress:{self.pk}", 0.0)

    def report(self, progress: float) -> None:
        cache.set(f"job-progress:{self.pk}", min(progress, 0.99), timeout=24 * 3600)

    def with_follow_ups(self) -> list["Job"]:
        """This job, and those that it started: an import is over once its years are current."""
        return [self, *self.follow_ups.all()]


class Document(TenantModel):
    """A file that a job has made, kept until the same document is made from newer figures."""

    slot = models.CharField(max_length=200)
    key = models.CharField(max_length=64)
    file = models.FileField(upload_to="documents/%Y/%m", max_length=200)
    sha256 = models.CharField(max_length=64, default="")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint("organisation", "key", name="one_document_a_key")]

    def __str__(self) -> str:
        return self.slot

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self.file.delete(save=False)
        return super().delete(*args, **kwargs)
