import importlib
from types import SimpleNamespace

import pytest
from allauth.mfa.models import Authenticator
from django.apps import apps
from django.db import connection

from accounts import sealing
from config import environment, paths
from config.resealing import reseal
from exchange.ileap import remote
from exchange.models import Host
from intake.messages import Refusal
from tests.accounts.signing import code_of, set_up_two_factor, sign_in, user_of


def add_host(stored):
    return Host.objects.create(
        carrier="Blue Line", url="https://carrier.invalid", client_id="me", client_secret=stored
    )


def test_the_migration_seals_the_secrets_that_were_stored_readable(office):
    add_host("hush")
    migration = importlib.import_module("exchange.migrations.0002_sealed_secrets").Migration
    migration.operations[-1].code(apps, SimpleNamespace(connection=connection))
    stored = Host.objects.get().client_secret
    assert "hush" not in stored
    assert sealing.unseal(stored) == "hush"


def test_under_another_key_people_are_told_and_nothing_is_lost(manager, settings, caplog):
    host, (key, recovery) = add_host(sealing.seal("hush")), set_up_two_factor(manager)
    assert key not in str(Authenticator.objects.values("data"))
    earlier, settings.SECRET_KEY = settings.SECRET_KEY, "a new key"
    settings.OLD_SECRET_KEYS = []

    reseal()
    assert f"host of Blue Line, the second factor of {manager.user}" in caplog.text
    assert "secret key has changed" in sign_in(manager.user, code=code_of(key)).answer.text
    with pytest.raises(Refusal) as refusal:
        _ = remote.Session(host)._bearer
    assert "enter it again" in refusal.value.message.text(str)

    settings.OLD_SECRET_KEYS = [earlier]
    reseal()
    settings.OLD_SECRET_KEYS = []
    assert sealing.unseal(Host.objects.get().client_secret) == "hush"
    for code in (code_of(key), recovery[0]):
        assert user_of(sign_in(manager.user, code=code)) == manager.user.pk


def test_the_data_folders_own_key_still_counts_after_a_move_to_production(tmp_path, monkeypatch):
    monkeypatch.setenv("JANGBU_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("JANGBU_OLD_SECRET_KEYS", "one,two")
    generated = paths.stored_secret_key(tmp_path)
    assert environment.old_secret_keys() == ["one", "two", generated]
