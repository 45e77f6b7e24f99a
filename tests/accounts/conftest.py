import pytest
from django.db import transaction


@pytest.fixture
def committing(monkeypatch):
    """allauth announces a new second factor on commit, and a test never commits."""
    monkeypatch.setattr(transaction, "on_commit", lambda action, **options: action())
