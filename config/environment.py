"""Reading the environment: whether this is production, and what production may not start without.

Production is the default as soon as anything names an address that other machines can reach.
"""

import ipaddress
import os
from collections.abc import Collection
from typing import Any, NoReturn
from urllib.parse import urlsplit

from config import paths

LISTENING = "JANGBU_LISTENING"
"""`HOST:PORT`, which `serve` and `web` set before the settings are read."""
_SWITCH = dict.fromkeys(("1", "true", "yes", "y", "on", "ok"), True) | dict.fromkeys(
    ("0", "false", "no", "n", "off"), False
)


def refuse(reason: str) -> NoReturn:
    raise SystemExit(f"jangbu: {reason}")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def number(name: str, default: int, *, least: int = 1) -> int:
    given = text(name, str(default))
    if not (given.isdecimal() and int(given) >= least):
        refuse(f"{name} must be a whole number from {least}, not “{given}”.")
    return int(given)


def choice(name: str, options: Collection[str], default: str) -> str:
    given = text(name, default)
    if given.lower() not in options:
        refuse(f"{name} must be one of {', '.join(options)}, not “{given}”.")
    return given.lower()


def switch(name: str, *, default: bool) -> bool:
    given = text(name, str(default))
    if given.lower() not in _SWITCH:
        refuse(f"{name} must be 1 or 0, not “{given}”.")
    return _SWITCH[given.lower()]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower().rpartition(".")[2] == "localhost"


def address(name: str) -> str:
    """An http or https address without its last slash, or nothing."""
    given = text(name).rstrip("/")
    try:
        parts = urlsplit(given)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if given and not usable:
        refuse(f"{name} must be an address such as https://example.com.")
    return given


def _listening() -> tuple[str, str]:
    host, _, port = text(LISTENING, "127.0.0.1:8000").rpartition(":")
    return host, port


def is_production() -> bool:
    hosts = [_listening()[0], *words("JANGBU_ALLOWED_HOSTS")]
    hosts.append(urlsplit(address("JANGBU_URL")).hostname or "localhost")
    return switch("JANGBU_PRODUCTION", default=not all(map(is_loopback, hosts)))


def check_production() -> None:
    """Name all that is missing at once, in one line."""
    key, hosts = text("JANGBU_SECRET_KEY"), words("JANGBU_ALLOWED_HOSTS")
    needs = []
    if len(key) < 50 or len(set(key)) < 5 or key.startswith("django-insecure-"):
        needs.append("JANGBU_SECRET_KEY of 50 or more random characters (openssl rand -hex 32)")
    if not hosts or "*" in hosts or any("/" in host for host in hosts):
        needs.append("JANGBU_ALLOWED_HOSTS with the host names that are served (not *)")
    if address("JANGBU_URL").startswith("http:"):
        needs.append("a JANGBU_URL that starts with https://")
    if switch("JANGBU_DEBUG", default=False):
        needs.append("JANGBU_DEBUG turned off")
    if needs:
        why = "" if text("JANGBU_PRODUCTION") else ", which an address beyond loopback implies,"
        refuse(f"production{why} needs {'; '.join(needs)}.")


def secret_key() -> str:
    return os.environ.get("JANGBU_SECRET_KEY") or paths.stored_secret_key(paths.data_dir())


def old_secret_keys() -> list[str]:
    """With the data folder's own key, which is left behind by a move to production."""
    stored = paths.data_dir() / "secret-key"
    kept = [stored.read_text(encoding="utf-8")] if stored.exists() else []
    return [*filter(None, text("JANGBU_OLD_SECRET_KEYS").split(",")), *kept]


def identity_providers() -> list[dict[str, Any]]:
    """The OpenID Connect provider, if there is one, as allauth takes it."""
    issuer = address("JANGBU_OIDC_URL")
    client_id, secret = text("JANGBU_OIDC_CLIENT_ID"), text("JANGBU_OIDC_CLIENT_SECRET")
    if not (issuer or client_id or secret):
        return []
    if not (issuer and client_id and secret):
        refuse(
            "single sign-on needs all of JANGBU_OIDC_URL, JANGBU_OIDC_CLIENT_ID and "
            "JANGBU_OIDC_CLIENT_SECRET."
        )
    if issuer.startswith("http:") and not is_loopback(urlsplit(issuer).hostname or ""):
        refuse("JANGBU_OIDC_URL must start with https://.")
    app = {"name": text("JANGBU_OIDC_NAME", "SSO"), "client_id": client_id, "secret": secret}
    return [app | {"provider_id": "sso", "settings": {"server_url": issuer}}]


def base_url(*, production: bool) -> str:
    if given := address("JANGBU_URL"):
        return given
    if production:
        return f"https://{words('JANGBU_ALLOWED_HOSTS')[0].lstrip('.')}"
    return f"http://127.0.0.1:{_listening()[1]}"
