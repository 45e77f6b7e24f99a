import gc
import logging
import os

import django

from config.environment import refuse


def start_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    # What is loaded here stays for good, so the garbage collector need never look through it.
    gc.disable()
    django.setup()
    gc.freeze()
    gc.enable()
    logging.captureWarnings(True)


def require_database() -> None:
    from django.db import OperationalError, connection

    try:
        connection.ensure_connection()
    except OperationalError as error:
        refuse(f"the database does not answer: {str(error).splitlines()[0]}")


def open_installation() -> None:
    """For a command that needs this version's tables."""
    start_django()
    require_database()
    from config.health import is_migrated

    if not is_migrated():
        refuse(
            "the database is empty or of an earlier version. Check JANGBU_DATA_DIR and "
            "DATABASE_URL, or run “jangbu migrate”."
        )
