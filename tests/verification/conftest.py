import datetime
from types import SimpleNamespace

import pytest

from accounts.models import Role
from tests.verification.years import filled, stored, submitted
from verification.models import Engagement


@pytest.fixture
def work(office):
    """2024 is submitted as version 1, and an outside verifier is engaged for it."""
    office.once(filled)
    verifier = office.hire(Role.VERIFIER)
    engagement = Engagement.objects.create(
        year=stored(), verifier=verifier.user, body="Checkers", ends_on=datetime.date.max
    )
    return SimpleNamespace(version=submitted(office), verifier=verifier, engagement=engagement)
