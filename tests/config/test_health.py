import socket

import pytest
from celery import Celery
from django.db import OperationalError, connection
from django.db.migrations.recorder import MigrationRecorder

from config import health
from jobs.cache import Cache

READY = dict.fromkeys(("database", "migrations", "cache", "broker", "storage"), True)


@pytest.fixture(autouse=True)
def _storage_is_tried_each_time(db, monkeypatch):
    monkeypatch.setattr(health, "STORAGE_TRUSTED_SECONDS", -1)


def failing(client):
    response = client.get("/readyz")
    names = {name for name, passed in response.json().items() if passed is not True}
    assert response.json() == READY | dict.fromkeys(names, False)
    assert response.status_code == (503 if names else 200)
    return names


def test_a_sound_installation_is_ready_and_the_check_leaves_no_file(client, settings):
    assert failing(client) == set()
    assert not list(settings.MEDIA_ROOT.iterdir())


def test_a_missing_migration_is_named(client):
    MigrationRecorder(connection).migration_qs.filter(app="accounts").delete()
    assert failing(client) == {"migrations"}


def test_storage_that_cannot_be_written_is_named_and_only_the_log_says_why(
    client, settings, caplog
):
    settings.MEDIA_ROOT.write_text("a file where the folder should be")
    assert failing(client) == {"storage"}
    assert str(settings.MEDIA_ROOT) in caplog.text


def test_a_cache_that_keeps_nothing_is_named(client, settings):
    settings.CACHES = {"default": {"BACKEND": "django.core.cache.backends.dummy.DummyCache"}}
    assert failing(client) == {"cache"}


def test_a_redis_that_is_down_is_named_although_memory_stands_in(client, settings, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"redis://127.0.0.1:{deaf.getsockname()[1]}"
        settings.CACHES = {"default": {"BACKEND": "jobs.cache.Cache", "LOCATION": url}}
        monkeypatch.setattr(Cache, "next_try", 0)
        monkeypatch.setattr(health, "current_app", Celery(broker=url, set_as_current=False))
        assert failing(client) == {"cache", "broker"}


def test_without_its_database_the_server_is_alive_but_not_ready(client):
    def refuse(*args):
        raise OperationalError("the server closed the connection")

    with connection.execute_wrapper(refuse):
        assert failing(client) == {"database", "migrations"}
        assert client.get("/livez").status_code == 200


def test_waiting_for_the_worker_is_not_logged(client, caplog):
    assert client.get("/healthz").status_code == 503
    assert not caplog.records
