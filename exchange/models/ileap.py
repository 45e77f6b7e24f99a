"""Who may fetch our footprints, whose we fetch, and what has come in."""

import uuid

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel
from accounts.models.credentials import Credential
from intake.models import ImportBatch


class AllowedHost(Audited):
    """Where the installation may send iLEAP requests. There is none until its admin adds one."""

    origin = models.CharField(
        _("Address"),
        max_length=200,
        unique=True,
        help_text=_("The scheme, host and port only, such as https://api.carrier.example."),
    )

    class Meta:
        verbose_name = _("Allowed iLEAP host")
        ordering = ["origin"]

    def __str__(self) -> str:
        return self.origin


class Host(Audited, TenantModel):
    """Another company's iLEAP system. Its secret must be sent to it, so is sealed, not hashed."""

    carrier = models.CharField(
        _("Carrier"), max_length=80, help_text=_("As your shipments name it.")
    )
    url = models.CharField(
        _("Address"), max_length=300, help_text=_("What comes before /2/footprints.")
    )
    token_url = models.CharField(
        _("Token address"),
        max_length=300,
        blank=True,
        help_text=_("Only if it is not the address followed by /auth/token."),
    )
    client_id = models.CharField(_("Client ID"), max_length=200)
    client_secret = models.TextField(_("Client secret"))

    unlogged = ("client_secret",)

    class Meta:
        verbose_name = _("Carrier's iLEAP host")
        ordering = ["carrier"]

    def __str__(self) -> str:
        return self.carrier


class Client(Credential, TenantModel):
    """One customer's access to the footprints of its own shipments."""

    customer = models.CharField(
        _("Customer"),
        max_length=200,
        help_text=_("As your shipments name it. The client sees the legs with this customer."),
    )
    client_id = models.UUIDField(_("Client ID"), default=uuid.uuid4, unique=True, editable=False)
    company_urn = models.CharField(
        _("Our company's URN"),
        max_length=200,
        blank=True,
        validators=[
            RegexValidator(r"(?i)^urn:\S+$", _("A URN starts with urn: and has no spaces."))
        ],
        help_text=_("If the customer knows you by one, such as a GLN. Otherwise one is made up."),
    )
    host = models.ForeignKey(
        Host,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("The customer's own host"),
        help_text=_("Only if it asks for footprints by event. The answers are sent there."),
    )

    unlogged = ("digest", "created_at")

    class Meta:
        verbose_name = _("Customer's iLEAP client")
        ordering = ["customer"]

    def __str__(self) -> str:
        return self.customer


class Event(TenantModel):
    """A PACT event that a client has sent."""

    client = models.ForeignKey(Client, models.CASCADE, related_name="+")
    event_id = models.CharField(max_length=200)
    kind = models.CharField(max_length=100)
    received_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.kind.removeprefix("org.wbcsd.pathfinder.")


class Delivery(TenantModel):
    """Marks an imported file as a carrier's iLEAP data, so that its next one can replace it."""

    batch = models.OneToOneField(ImportBatch, models.CASCADE, related_name="+")
    carrier = models.CharField(max_length=80)

    def __str__(self) -> str:
        return self.carrier
