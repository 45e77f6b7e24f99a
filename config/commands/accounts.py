import argparse
import sys
from typing import Any

from config.commands.base import open_installation


def _user(command: str, username: str) -> Any:
    open_installation()
    from accounts.models import User

    user = User.objects.filter(username__iexact=username).first()
    if user is None:
        print(f"jangbu {command}: there is no user “{username}”.", file=sys.stderr)
    return user


def reset_password(call: argparse.Namespace) -> int:
    if not (user := _user("reset-password", call.username)):
        return 2
    from django.conf import settings

    from accounts import services

    print(settings.BASE_URL + services.password_reset_path(user))
    return 0


def reset_two_factor(call: argparse.Namespace) -> int:
    if not (user := _user("reset-two-factor", call.username)):
        return 2
    from accounts.signing_in import two_factor

    if two_factor.reset(user):
        print(f"{user} is signed out everywhere, and can set up two-factor sign-in again.")
    else:
        print(f"{user} has no two-factor sign-in.")
    return 0


def check_log(call: argparse.Namespace) -> int:
    open_installation()
    from accounts import log
    from accounts.models import Organisation

    logs = [(None, "(installation)"), *Organisation.objects.values_list("pk", "slug")]
    intact = True
    for organisation_id, name in logs:
        checked = log.check(organisation_id)
        if checked.broken_at:
            intact = False
            print(f"{name}: entry {checked.broken_at:,} was changed or removed")
        else:
            print(f"{name}: {checked.entries:,} entries, intact, ending in {checked.head}")
    return 0 if intact else 1
