"""Secrets that let someone in. Each is shown once, and only its hash is kept."""

import datetime
import hashlib
import secrets

from django.conf import settings
from django.core.validators import MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models.base import Audited
from accounts.models.organisations import Organisation, Role, Site, User

INVITATION_LIFETIME = datetime.timedelta(days=7)


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


class Credential(Audited):
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("Created"), auto_now_add=True)

    class Meta:
        abstract = True

    def issue(self) -> str:
        """Save with a new secret, and return it."""
        secret = secrets.token_urlsafe(32)
        self.digest = digest(secret)
        self.save()
        return secret


class ApiToken(Credential):
    """It has its user's permissions, and can only narrow them."""

    class Scope(models.TextChoices):
        READ = "read", _("Read only")
        WRITE = "write", _("Read and write")

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens", verbose_name=_("User"))
    name = models.CharField(_("Name"), max_length=100, help_text=_("What the token is for."))
    scope = models.CharField(_("Access"), max_length=10, choices=Scope, default=Scope.WRITE)
    only_for = models.ForeignKey(
        Organisation,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Organisation"),
    )
    expires_at = models.DateTimeField(_("Expires"), null=True)
    own_rate = models.PositiveIntegerField(
        _("Requests a minute"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text=_("Only to set a lower limit than the installation's."),
    )

    unlogged = ("digest", "created_at")

    class Meta:
        verbose_name = _("API token")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def rate(self) -> int:
        return min(self.own_rate or settings.API_RATE, settings.API_RATE)


class Invitation(Credential):
    """To a role in an organisation, or to administer the installation or its factors.

    It is looked up by its secret before any organisation is known, so it is not a tenant's model.
    """

    organisation = models.ForeignKey(Organisation, models.CASCADE, null=True, related_name="+")
    email = models.EmailField(_("Email address"), blank=True)
    role = models.CharField(_("Role"), max_length=20, choices=Role, blank=True)
    limited = models.BooleanField(_("Limited to sites"), default=False)
    sites = models.ManyToManyField(Site, blank=True, related_name="+", verbose_name=_("Sites"))
    makes_admin = models.BooleanField(_("Installation admin"), default=False)
    makes_factor_admin = models.BooleanField(_("Factor admin"), default=False)

    unlogged = ("digest", "created_at")

    class Meta:
        verbose_name = _("Invitation")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.email or "–"

    @property
    def expires_at(self) -> datetime.datetime:
        return self.created_at + INVITATION_LIFETIME

    @classmethod
    def open(cls) -> models.QuerySet["Invitation"]:
        return cls.objects.filter(created_at__gt=timezone.now() - INVITATION_LIFETIME)
