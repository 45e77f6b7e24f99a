from typing import Any

from django.db import models
from django.utils.translation import gettext

from accounts.models import Organisation, User
from intake.messages import Message


class Notification(models.Model):
    """A user's own, across organisations, so it is not a tenant's model."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    template = models.TextField()
    params: Any = models.JSONField()
    path = models.CharField(max_length=300)
    created_at = models.DateTimeField(auto_now_add=True)
    read = models.BooleanField(default=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return Message(self.template, self.params).text(gettext)
