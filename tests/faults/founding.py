"""Run as a program: migrates, makes empty organisations, and writes down their managers' keys."""

import json
import sys
from pathlib import Path

from django.conf import settings
from django.core.management import call_command

from config.commands.base import start_django


def main(count, path):
    start_django()
    from tests.offices import Office

    call_command("migrate", verbosity=0)
    keys = {}
    for number in range(int(count)):
        manager = Office(f"company-{number}").manager
        name = settings.SESSION_COOKIE_NAME
        keys[f"company-{number}"] = {
            "Accept-Language": "en",
            "Authorization": manager.defaults["HTTP_AUTHORIZATION"],
            "Cookie": f"{name}={manager.cookies[name].value}",
        }
    Path(path).write_text(json.dumps(keys))


if __name__ == "__main__":
    main(*sys.argv[1:])
