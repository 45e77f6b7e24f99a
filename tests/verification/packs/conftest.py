from types import SimpleNamespace

import pytest

from tests.verification.packs.making import attach_evidence, downloaded, with_every_source
from tests.verification.years import submitted

_MADE = SimpleNamespace(path=None)


@pytest.fixture
def issued(db, request, tmp_path_factory):
    """A pack's `path`, with its version's `sha256` and `co2e_t`. It is made once."""
    if _MADE.path is None:
        office = request.getfixturevalue("office")
        office.once(with_every_source)
        version = submitted(office)
        attach_evidence(office, version)
        path = tmp_path_factory.mktemp("issued") / "pack.zip"
        path.write_bytes(downloaded(office.manager))
        _MADE.sha256, _MADE.co2e_t = version.sha256, office.manager.year(2024)["totals"]["co2e_t"]
        _MADE.path = path
    return _MADE
