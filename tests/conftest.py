import pytest
from django.core.cache import cache
from hypothesis import settings as hypothesis

from tests.offices import Office

hypothesis.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40
)
hypothesis.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        slow = item.get_closest_marker("process") or item.get_closest_marker("browser")
        uses = {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker(
            "django_db"
        )
        if uses and not slow:
            item.add_marker("database")


@pytest.fixture(autouse=True)
def _own_files_and_cache(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    cache.clear()


@pytest.fixture
def office(db):
    """An empty organisation. The test runs inside its scope."""
    made = Office("acme")
    with made.scope():
        yield made


@pytest.fixture
def manager(office):
    return office.manager
