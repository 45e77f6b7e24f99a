"""After the secret key has changed: encrypting every stored secret under the new one."""

import logging

from allauth.mfa.models import Authenticator
from django.db import transaction

from accounts import sealing
from exchange.models import Host

logger = logging.getLogger(__name__)

_SEALED = {Authenticator.Type.TOTP: "secret", Authenticator.Type.RECOVERY_CODES: "seed"}


@transaction.atomic
def reseal() -> None:
    """What cannot be read is left as it is, for the day when its key turns up."""
    unreadable = set()

    def renewed(sealed: str, owner: str) -> str:
        try:
            return sealing.seal(sealing.unseal(sealed))
        except sealing.UnreadableError:
            unreadable.add(owner)
            return sealed

    for factor in Authenticator.objects.select_for_update().filter(type__in=_SEALED):
        name = _SEALED[factor.type]
        factor.data[name] = renewed(factor.data[name], f"the second factor of {factor.user}")
        factor.save(update_fields=["data"])
    hosts = Host._base_manager
    for host in hosts.select_for_update():
        sealed = renewed(host.client_secret, f"the iLEAP host of {host}")
        hosts.filter(pk=host.pk).update(client_secret=sealed)
    if unreadable:
        logger.warning(
            "These were encrypted under another secret key: %s. "
            "Put that key in JANGBU_OLD_SECRET_KEYS, or set them up again.",
            ", ".join(sorted(unreadable)),
        )
