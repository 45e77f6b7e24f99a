"""The product's settings, with a file storage that the tests can hold up or break."""

from config.settings import *  # noqa: F403
from config.settings import INSTALLED_APPS, STORAGES

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults"]
STORAGES = STORAGES | {"default": {"BACKEND": "tests.faults.storage.Storage"}}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
