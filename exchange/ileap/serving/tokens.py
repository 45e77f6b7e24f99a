"""OAuth 2 client credentials. A token is signed, not stored, and dies with its client's secret."""

import uuid

from django.core import signing
from django.utils.crypto import constant_time_compare, salted_hmac
from django_scopes import scopes_disabled

from accounts.models.credentials import digest
from exchange.models import Client

LIFETIME_SECONDS = 3600
_SALT = "exchange.ileap"


def _client(client_id: str) -> Client | None:
    try:
        known = uuid.UUID(client_id)
    except ValueError:
        return None
    with scopes_disabled():
        return Client.objects.select_related("organisation").filter(client_id=known).first()


def _seal(client: Client) -> str:
    return salted_hmac(_SALT, client.digest, algorithm="sha256").hexdigest()[:16]


def issue(client_id: str, secret: str) -> str | None:
    client = _client(client_id)
    if client is None or not constant_time_compare(client.digest, digest(secret)):
        return None
    return signing.TimestampSigner(salt=_SALT, sep=".").sign(f"{client.client_id}_{_seal(client)}")


def bearer_of(token: str) -> Client:
    """Raises `signing.SignatureExpired`, or else `signing.BadSignature`."""
    signed = signing.TimestampSigner(salt=_SALT, sep=".").unsign(token, LIFETIME_SECONDS)
    client_id, seal = signed.split("_")
    client = _client(client_id)
    if client is None or not constant_time_compare(seal, _seal(client)):
        raise signing.BadSignature
    return client
