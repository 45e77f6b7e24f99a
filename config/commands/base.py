import gc
import logging
import os

import django


def start_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    # What is loaded here stays for good, so the garbage collector need never look through it.
    gc.disable()
    django.setup()
    gc.freeze()
    gc.enable()
    logging.captureWarnings(True)
