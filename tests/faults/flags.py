"""Files beside the data folder, through which a test steers the processes that it started."""

import os
import time

from django.conf import settings


def _path(name):
    return settings.DATA_DIR.parent / name


def is_set(name):
    return _path(name).exists()


def hold(place):
    """The first to find `hold.PLACE` renames it to `held.PLACE.PID`, and waits until it is gone."""
    held = _path(f"held.{place}.{os.getpid()}")
    try:
        _path(f"hold.{place}").rename(held)
    except FileNotFoundError:
        return
    while held.exists():
        time.sleep(0.05)
