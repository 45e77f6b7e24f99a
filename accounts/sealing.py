"""Encrypting the few secrets that must be read back, and so cannot be hashed."""

import base64

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.utils.crypto import salted_hmac


class UnreadableError(Exception):
    """It was sealed under a secret key that this installation does not have."""


def _cipher(*secret_keys: str) -> MultiFernet:
    keys = (salted_hmac(__name__, "", key, algorithm="sha256").digest() for key in secret_keys)
    return MultiFernet(Fernet(base64.urlsafe_b64encode(key)) for key in keys)


def seal(secret: str) -> str:
    return _cipher(settings.SECRET_KEY).encrypt(secret.encode()).decode()


def unseal(sealed: str) -> str:
    try:
        return _cipher(settings.SECRET_KEY, *settings.OLD_SECRET_KEYS).decrypt(sealed).decode()
    except InvalidToken:
        raise UnreadableError from None
