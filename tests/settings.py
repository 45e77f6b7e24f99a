"""Tests keep their files in a folder of their own, and hash passwords cheaply."""

import atexit
import gc
import os
import shutil
import tempfile

gc.set_threshold(50_000)  # At Python's 700, a tenth of the tests' time goes to looking for cycles.

os.environ["JANGBU_DATA_DIR"] = tempfile.mkdtemp(prefix="jangbu-tests-")
atexit.register(shutil.rmtree, os.environ["JANGBU_DATA_DIR"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
CELERY_BROKER_URL = "memory://"
WHITENOISE_AUTOREFRESH = True
