"""People, the organisations they belong to, and what each may do there."""

import datetime
import enum
from typing import TypeVar

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.models.base import Audited, Identified, TenantModel
from accounts.wording import Wording

M = TypeVar("M", bound=TenantModel)


class User(Audited, AbstractUser):
    """`is_superuser` runs the installation. Neither kind of admin sees into an organisation."""

    is_factor_admin = models.BooleanField(_("Factor admin"), default=False)
    session_salt = models.CharField(max_length=16, blank=True, editable=False)

    present_since: datetime.datetime | None = None
    """When the session, token or job through which they are acting now was made."""
    by_token = False

    unlogged = ("password", "last_login", "date_joined", "is_staff", "session_salt")
    log_wordings = {
        "is_superuser": Wording(_("Installation admin")),
        "is_active": Wording(_("May sign in")),
        "password": Wording.of_codes(
            _("Password"), {"reset link issued": _("Password reset link")}
        ),
        "two-factor": Wording.of_codes(
            _("Two-factor sign-in"),
            {"on": _("Turned on"), "off": _("Turned off"), "reset": _("Reset by an admin")},
        ),
        "single sign-on": Wording.of_codes(
            _("Single sign-on"), {"linked": _("Linked"), "unlinked": _("Unlinked")}
        ),
    }

    class Meta:
        verbose_name = _("User")
        ordering = ["username"]

    def get_session_auth_hash(self) -> str:
        """A new salt ends every session, as a new password does."""
        plain = super().get_session_auth_hash()
        if not self.session_salt:
            return plain
        return salted_hmac(self.session_salt, plain, algorithm="sha256").hexdigest()


class Organisation(Audited):
    name = models.CharField(_("Name"), max_length=200)
    slug = models.SlugField(
        _("Short name"),
        unique=True,
        help_text=_("Used in addresses and by the API: Latin letters, digits and hyphens."),
    )
    boundary = models.TextField(
        _("Boundary statement"),
        blank=True,
        help_text=_("Which entities and sites the disclosure covers, and what it leaves out."),
    )
    requires_two_factor = models.BooleanField(
        _("Require two-factor sign-in"),
        default=False,
        help_text=_(
            "Members and verifiers see nothing here until they have set it up. "
            "API tokens that they made before that stop working here."
        ),
    )

    class Meta:
        verbose_name = _("Organisation")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("overview", args=[self.slug])

    def logged_under(self) -> int:
        return self.pk


class Site(Identified, Audited, TenantModel):
    class Sector(models.TextChoices):
        MANUFACTURING = "manufacturing", _("Manufacturing and construction")
        ENERGY = "energy", _("Energy industries")
        COMMERCIAL = "commercial", _("Commercial and institutional")
        RESIDENTIAL = "residential", _("Residential and other")

    name = models.CharField(_("Name"), max_length=200)
    sector = models.CharField(
        _("Sector"),
        max_length=20,
        choices=Sector,
        blank=True,
        help_text=_("Sets the methane factor of stationary fuel. If empty, the year's applies."),
    )

    class Meta:
        verbose_name = _("Site")
        ordering = ["name"]
        constraints = [models.UniqueConstraint("organisation", "name", name="one_site_a_name")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def at_sites(cls, sites: models.QuerySet) -> models.Q:
        return models.Q(pk__in=sites)


class Department(Identified, Audited, TenantModel):
    name = models.CharField(_("Name"), max_length=200)

    class Meta:
        verbose_name = _("Department")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint("organisation", "name", name="one_department_a_name")
        ]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    MANAGER = "manager", _("Manager")
    STAFF = "staff", _("Staff")
    VERIFIER = "verifier", _("Verifier")
    VIEWER = "viewer", _("Viewer")


class Permission(enum.StrEnum):
    VIEW = "view"
    VIEW_ALL = "view_all"
    """What covers the whole organisation and cannot be cut down to some sites, such as its PDF."""
    EDIT = "edit"
    EDIT_ALL = "edit_all"
    AUDIT = "audit"
    MANAGE = "manage"


_READER = {Permission.VIEW, Permission.VIEW_ALL}
PERMISSIONS: dict[str, set[Permission]] = {
    Role.MANAGER: set(Permission),
    Role.STAFF: _READER | {Permission.EDIT, Permission.EDIT_ALL, Permission.AUDIT},
    Role.VERIFIER: _READER | {Permission.AUDIT},
    Role.VIEWER: _READER,
}
_WITHIN_SITES = {Permission.VIEW, Permission.EDIT}


class Membership(Audited, TenantModel):
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("User"))
    role = models.CharField(_("Role"), max_length=20, choices=Role)
    # A flag of its own, so that losing one's last site never opens up all the others.
    limited = models.BooleanField(_("Limited to sites"), default=False)
    sites = models.ManyToManyField(Site, blank=True, related_name="+", verbose_name=_("Sites"))

    years: frozenset[int] | None = None
    """Set on admission for someone, such as an engaged verifier, who may see only these."""

    class Meta:
        verbose_name = _("Member")
        ordering = ["user__username"]
        constraints = [models.UniqueConstraint("organisation", "user", name="one_role_a_user")]

    def __str__(self) -> str:
        return str(self.user)

    @cached_property
    def permissions(self) -> set[Permission]:
        granted = PERMISSIONS[self.role]
        return granted & _WITHIN_SITES if self.limited else granted

    def visible(self, model: type[M]) -> models.QuerySet[M]:
        rows = model.objects.all()
        return rows.filter(model.at_sites(self.sites.all())) if self.limited else rows


class Departure(models.Model):
    """When someone last lost their place. It outlives the membership, in case they come back."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint("organisation", "user", name="one_departure_a_user")]

    def __str__(self) -> str:
        return f"{self.user} {self.at}"
