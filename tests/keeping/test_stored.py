"""An installation of the first version, which every later one must open with equal totals."""

import io
import zipfile

import pytest
from django.apps import apps
from django.contrib.auth import authenticate
from django.db import DatabaseError, transaction
from django.test import Client
from django_scopes import scope

from accounts import sealing
from accounts.models import Organisation, Site, User
from combustion.models import FuelLog
from exchange.models import Host
from jobs import services as jobs
from jobs.models import Job
from keeping import files, schema
from regional import runs as study_runs
from regional.models import Study
from tests.keeping.calling import (
    STORED,
    STUDY_CO2E_T,
    TOKEN,
    USERNAME,
    VERSION_SHA256,
    YEARS,
    jangbu,
)
from tests.offices import PASSWORD, content_of
from tests.verification.years import stored
from verification import submissions

API, PAGES = "/api/v1/organisations/acme/", "/o/acme/"
SOME_PAGES = ("years/2024/", "years/2025/", "years/2024/evidence/", "regional/1/results/", "audit/")


def assert_totals(script):
    for year, expected in YEARS.items():
        given = script.get(f"{API}years/{year}/").json()
        assert given["up_to_date"]
        for name, tonnes in expected.items():
            assert given[name] == pytest.approx(tonnes, rel=1e-12), (year, name)
    study = script.get(f"{API}regional/studies/1/results/").json()
    assert study["totals"]["co2e_t"] == pytest.approx(STUDY_CO2E_T, rel=1e-12)


@pytest.fixture
def restored(transactional_db, settings, capsys):
    settings.PASSWORD_HASHERS = [
        *settings.PASSWORD_HASHERS,
        "django.contrib.auth.hashers.PBKDF2PasswordHasher",
    ]
    today = schema.applied()
    outcome = jangbu(capsys, "restore", STORED)
    assert outcome.status == 0, outcome.err
    assert "another JANGBU_SECRET_KEY" in outcome.err
    assert schema.applied() == today
    with scope(organisation=Organisation.objects.get()):
        yield


def test_it_opens_verifies_and_recalculates_to_equal_totals(restored, tmp_path, capsys):
    script, browser = Client(headers={"Authorization": f"Bearer {TOKEN}"}), Client()
    assert_totals(script)
    assert script.get(f"{API}years/2024/").json()["status"] == "verified"
    assert jangbu(capsys, "check-log").status == 0
    assert authenticate(username=USERNAME, password=PASSWORD)
    assert sealing.unseal(Host.objects.get().client_secret) == "a stored host's secret"
    browser.force_login(User.objects.get(username=USERNAME))
    assert [browser.get(PAGES + page).status_code for page in SOME_PAGES] == [200] * 5
    assert content_of(browser.get(f"{PAGES}evidence/1/")) == "경유 70,000 L\n".encode()
    statement = script.get(f"{API}years/2024/submissions/1/statement.pdf?lang=en")
    assert content_of(statement).startswith(b"%PDF")
    with pytest.raises(DatabaseError, match="frozen"), transaction.atomic():
        FuelLog.of_year(2024).update(quantity=1)

    # The pack was being made at the time of the backup.
    assert Job.objects.get(state=Job.State.QUEUED, attempts=1).params["maker"] == "audit_pack"
    jobs.run_waiting()
    pack = tmp_path / "pack.zip"
    pack.write_bytes(content_of(script.get(f"{API}years/2024/audit-pack.zip")))
    verified = jangbu(capsys, "verify", pack, "--expect", VERSION_SHA256)
    assert verified.status == 0, verified
    assert "305.744 t CO2e" in verified.out

    submissions.reopen(stored(2024), "To calculate it again.")
    earlier = {stored(year).current_run_id for year in YEARS}
    for year in YEARS:
        assert script.post(f"{API}years/{year}/recalculate/").status_code == 202
    jobs.run_waiting()
    study_runs.recalculate(Study.objects.get())
    assert not earlier & {stored(year).current_run_id for year in YEARS}
    assert_totals(script)
    assert Site.objects.create(name="A new site").pk == 4

    # A backup checks only the files that it knows the rows to name.
    rows = (model._base_manager.all() for model in apps.get_models())
    named = {name for each in rows for name, _ in files.named_by(each)}
    assert {name.split("/")[0] for name in set(files.stored()) - named} <= {"runs"}
    assert named <= set(files.stored())

    script.post(f"{API}export/")
    jobs.run_waiting()
    with zipfile.ZipFile(io.BytesIO(content_of(script.get(f"{API}export.zip")))) as export:
        assert b"stored host" not in export.read("tables/exchange_host.csv")
        assert "records/study-1/flows.csv" in export.namelist()
