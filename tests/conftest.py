import gc
from unittest import mock

import pytest
from _pytest import runner
from django.core.cache import cache
from django.db import connection
from hypothesis import settings as hypothesis

from tests.guards import unguarded
from tests.offices import Office
from tests.replaying import Replays
from tests.stack import with_room

hypothesis.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40
)
hypothesis.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # The longest test goes first, so that no process is left with it at the end.
    items.sort(key=lambda item: item.path.parent.name != "permissions")
    for item in items:
        slow = item.get_closest_marker("process") or item.get_closest_marker("browser")
        uses = {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker(
            "django_db"
        )
        if uses and not slow and not item.get_closest_marker("any_database"):
            item.add_marker("database")


def pytest_collection_finish():
    gc.freeze()  # The modules and the tests stay to the end, and need not be looked through.


def pytest_runtest_protocol(item, nextitem):
    return with_room(runner.pytest_runtest_protocol, item, nextitem)


@pytest.fixture(autouse=True)
def _own_files_and_cache(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    cache.clear()


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """Django empties the database after a test with real transactions, which triggers refuse."""
    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def unguarded_flush(self, statements):
        with unguarded():
            flush(self, statements)

    with mock.patch.object(operations, "execute_sql_flush", unguarded_flush):
        yield


@pytest.fixture
def office(db):
    """An empty organisation. The test runs inside its scope."""
    made = Office("acme")
    if connection.vendor == "sqlite" and connection.in_atomic_block:
        made.replays = Replays(made)
    with made.scope():
        yield made


@pytest.fixture
def manager(office):
    return office.manager
