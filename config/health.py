"""What a supervisor or load balancer asks. An answer names what is wrong, and the log says why."""

import logging
import secrets
import time
from collections.abc import Callable
from functools import cache as remembered

from celery import current_app
from django.core.cache import cache
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.urls import path
from django.views.decorators.cache import never_cache

from jobs import heartbeat
from jobs.cache import Cache

logger = logging.getLogger(__name__)

STORAGE_TRUSTED_SECONDS = 10
_storage_passed_at = float("-inf")


def _database() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    return True


@remembered
def _latest_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.leaf_nodes())


def is_migrated() -> bool:
    return _latest_migrations() <= MigrationRecorder(connection).applied_migrations().keys()


def _cache() -> bool:
    cache.set("ready", True, 60)
    # Without Redis, the cache answers from memory until its next try.
    return bool(cache.get("ready")) and not getattr(cache, "next_try", 0) and not Cache.next_try


def _broker() -> bool:
    with current_app.connection_for_write(connect_timeout=3) as broker:
        broker.ensure_connection(max_retries=0)
    return True


def _storage() -> bool:
    """Anyone may ask, so it is written to only now and then."""
    global _storage_passed_at
    if time.monotonic() - _storage_passed_at > STORAGE_TRUSTED_SECONDS:
        name = default_storage.save(f".ready-{secrets.token_hex(8)}", ContentFile(b"ready"))
        default_storage.delete(name)
        _storage_passed_at = time.monotonic()
    return True


def _passes(name: str, check: Callable[[], bool]) -> bool:
    try:
        return check()
    except Exception as error:
        logger.warning("The %s check failed: %s: %s", name, type(error).__name__, error)
        return False


def _answer(**checks: Callable[[], bool]) -> JsonResponse:
    results = {name: _passes(name, check) for name, check in checks.items()}
    return JsonResponse(results, status=200 if all(results.values()) else 503)


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    return _answer(database=_database, worker=heartbeat.worker_is_alive)


@never_cache
def liveness(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"alive": True})


@never_cache
def readiness(request: HttpRequest) -> JsonResponse:
    return _answer(
        database=_database, migrations=is_migrated, cache=_cache, broker=_broker, storage=_storage
    )


site_pages = [
    path("healthz", health, name="health"),
    path("livez", liveness, name="liveness"),
    path("readyz", readiness, name="readiness"),
]
PROBES = {f"/{route.pattern}": route.callback for route in site_pages}


class ProbeMiddleware:
    """A probe comes over plain HTTP to a container's own address, which pages would refuse."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.path not in PROBES:
            return self.get_response(request)
        response = PROBES[request.path](request)
        response["X-Content-Type-Options"] = "nosniff"
        return response
