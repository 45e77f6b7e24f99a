import argparse
import sys

from config.commands.base import start_django


def reset_password(call: argparse.Namespace) -> int:
    start_django()
    from django.conf import settings

    from accounts import services
    from accounts.models import User

    user = User.objects.filter(username__iexact=call.username).first()
    if user is None:
        print(f"jangbu reset-password: there is no user “{call.username}”.", file=sys.stderr)
        return 2
    print(settings.BASE_URL + services.password_reset_path(user))
    return 0


def check_log(call: argparse.Namespace) -> int:
    start_django()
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
