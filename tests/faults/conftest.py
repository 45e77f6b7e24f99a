import os

import pytest

from tests.faults.installation import Large
from tests.servers import own_database


@pytest.fixture(scope="package")
def _large(tmp_path_factory):
    if not os.environ.get("DATABASE_URL"):
        pytest.skip("DATABASE_URL must name a PostgreSQL server")
    with own_database() as environment:
        installation = Large(tmp_path_factory.mktemp("faults"), environment, companies=32)
        try:
            installation.start()
            yield installation
        finally:
            installation.stop()


@pytest.fixture
def large(_large):
    """One installation serves every test, each of which has organisations of its own."""
    seen = _large.log.stat().st_size
    yield _large
    print(_large.log.read_bytes()[seen:].decode())  # Shown if the test has failed.
    if not _large.workers:  # A test failed after its kill, and the next ones need not.
        _large.add_worker()
    _large.wait_until_idle()


@pytest.fixture
def company(large):
    return large.company_with_a_run()
