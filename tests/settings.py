"""Tests keep their files in a folder of their own, and hash passwords cheaply."""

import atexit
import gc
import os
import shutil
import tempfile
from urllib.parse import urlsplit

gc.set_threshold(50_000)  # At Python's 700, a tenth of the tests' time goes to looking for cycles.

os.environ["JANGBU_DATA_DIR"] = tempfile.mkdtemp(prefix="jangbu-tests-")
atexit.register(shutil.rmtree, os.environ["JANGBU_DATA_DIR"], ignore_errors=True)
if os.environ.get("REDIS_URL") and (_worker := os.environ.get("PYTEST_XDIST_WORKER")):
    # Else the servers of tests that run side by side would take each other's messages.
    _redis = urlsplit(os.environ["REDIS_URL"])
    _number = int(_redis.path.strip("/") or 0) + int(_worker.removeprefix("gw"))
    os.environ["REDIS_URL"] = _redis._replace(path=str(_number)).geturl()

from config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
CELERY_BROKER_URL = "memory://"
WHITENOISE_AUTOREFRESH = True
