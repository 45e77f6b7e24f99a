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
