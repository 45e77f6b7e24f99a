import datetime
from decimal import Decimal

import pytest
from django.apps import apps
from django.db import IntegrityError, connection, transaction

from accounts.models import Site
from combustion.store import STORE as COMBUSTION
from factors.models import OwnPrice
from fleet import services as fleet
from fleet.models import DrivingLog, Vehicle
from intake.messages import Refusal
from ledger import runs, services
from ledger.models import ActivityRecord, ReportingYear, Run, Summary
from reports.models import Denominator
from tests.offices import Office, text_of
from tests.verification.years import filled, stored, submitted
from verification import guards, submissions
from verification.models import Submission


@pytest.fixture
def version(office):
    office.once(filled)
    OwnPrice.objects.create(fuel="diesel", month="2024-01", price_krw_per_l=1500, source="A")
    Denominator.objects.create(year=2024, name="Output", value=1, unit="t")
    return submitted(office)


def test_forms_imports_and_the_api_refuse_to_write_to_a_frozen_year(version, manager):
    before, log = manager.year(2024), DrivingLog.objects.first()
    values = {"vehicle": log.vehicle_id, "distance_km": "5"}
    price = {"fuel": "diesel", "month": "2024-02", "price_krw_per_l": "1400", "source": "B"}
    answers = [
        manager.submit("driving-new", when="2024-05", **values),
        manager.submit("driving-edit", log.pk, when="2024-02", **values),
        manager.submit("driving-edit", log.pk, when="2025-02", **values),
        manager.submit("driving-delete", log.pk),
        manager.submit("price-new", **price),
        manager.submit("price-delete", OwnPrice.objects.get().pk),
        manager.submit("measure-new", year=2024, name="Revenue", value="1", unit="KRW"),
        manager.submit("recalculate", 2024),
        manager.submit("api-recalculate", 2024),
    ]
    assert ["is frozen" in text_of(answer) for answer in answers] == [True] * len(answers)
    job = manager.upload("date,vehicle,distance_km\n2025-01,12가3456,1\n2024-03,12가3456,1\n")
    assert job["state"] == "failed"
    errors = [p for p in job["problems"] if p["severity"] == "error"]
    assert [(p["row"], p["column"]) for p in errors] == [(3, "date")]
    with pytest.raises(Refusal, match="is frozen"):
        services.configure(stored(), {"gwp": "AR6"}, stored().editions)
    assert DrivingLog.objects.count() == 2
    assert manager.year(2024) == before


def test_the_database_refuses_what_goes_round_the_services(version, manager, subtests):
    manager.upload("date,vehicle,distance_km\n2025-01,12가3456,7\n")
    frozen, later = DrivingLog.of_year(2024), DrivingLog.of_year(2025)
    new = DrivingLog(organisation=version.organisation, date="2024-12-31", period="day")
    writes = {
        "update": lambda: frozen.update(distance_km=1),
        "delete": lambda: COMBUSTION.model.objects.all().delete(),
        "insert": lambda: DrivingLog.objects.bulk_create([new]),
        "move in": lambda: later.update(date="2024-01-01"),
        "move out": lambda: frozen.update(date="2025-01-01"),
        "price": lambda: OwnPrice.objects.update(price_krw_per_l=1),
        "measure": lambda: Denominator.objects.update(value=2),
        "settings": lambda: ReportingYear.objects.filter(year=2024).update(options={"gwp": "AR6"}),
        "run": lambda: Run.objects.filter(version=1).update(version=None),
        "summary": lambda: Summary.objects.filter(run=version.run).update(co2e_t=0),
        "sign-off": lambda: Submission.objects.update(reason="Another."),
        "version": lambda: connection.cursor().execute("DELETE FROM verification_submission"),
    }
    for name, write in writes.items():
        with subtests.test(name), pytest.raises(IntegrityError, match="frozen"):
            transaction.atomic(write)()
    assert later.update(distance_km=8) == 1


def test_every_table_of_records_has_its_triggers(db):
    tables = [m._meta.db_table for m in apps.get_models() if issubclass(m, ActivityRecord)]
    query = {
        "sqlite": "SELECT tbl_name FROM sqlite_master WHERE type = 'trigger' AND name LIKE %s",
        "postgresql": "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname LIKE %s",
    }
    with connection.cursor() as cursor:
        cursor.execute(query[connection.vendor], [f"{guards.PREFIX}%"])
        guarded = [table for (table,) in cursor.fetchall()]
    assert len(tables) >= 2
    assert {table: guarded.count(table) for table in tables} == dict.fromkeys(tables, 3)


def test_another_organisations_year_is_not_frozen(version):
    other = Office("other")
    with other.scope():
        filled(other)
        assert DrivingLog.objects.update(distance_km=1) == 2


def test_renaming_a_site_or_reclassifying_a_vehicle_leaves_the_version_alone(version, manager):
    before = manager.year(2024)
    site, vehicle = Site.objects.get(name="North"), Vehicle.objects.get()
    site.name, vehicle.size = "Renamed", "large"
    site.save()
    vehicle.save()
    services.keep_current()
    assert manager.year(2024) == before
    assert before["up_to_date"]

    submissions.reopen(stored(), "The site has a new name.")
    after = manager.year(2024)
    assert set(after["co2e_t_by_site"]) == {"Renamed", "South"}
    assert after["co2e_t_by_source"]["fleet"] > before["co2e_t_by_source"]["fleet"]
    lines = Submission.objects.get().figures.lines().collect()
    assert set(lines["site"]) == {"North", "South"}
    assert lines["co2e_t"].sum() == pytest.approx(before["totals"]["co2e_t"])


def test_a_vehicle_that_moves_later_keeps_its_old_site_when_the_year_is_reopened(version, manager):
    before = manager.year(2024)["co2e_t_by_site"]
    vehicle = Vehicle.objects.get()
    vehicle.site = Site.objects.get(name="South")
    fleet.save_from(vehicle, datetime.date(2025, 3, 1))
    submissions.reopen(stored(), "Something else.")
    assert manager.year(2024)["co2e_t_by_site"] == pytest.approx(before)


def test_a_recalculation_that_began_before_the_submission_does_not_replace_its_run(office):
    office.once(filled)
    as_the_worker_read_it = stored()
    version = submitted(office)
    runs.recalculate(as_the_worker_read_it)
    assert stored().current_run == version.run
    assert version.figures.lines().collect().height == 5


def test_figures_that_are_behind_the_data_cannot_be_submitted(office):
    office.once(filled)
    log = DrivingLog.objects.first()
    log.distance_km = Decimal(1)
    log.save()
    with pytest.raises(Refusal, match="behind the data"):
        submissions.submit(stored(), office.manager.user, "Any.")


def test_a_frozen_years_record_opens_read_only_and_says_why(office, version):
    page = text_of(office.manager.open("driving-edit", DrivingLog.objects.first().pk))
    assert "2024 is frozen for verification" in page and "<fieldset disabled>" in page
    assert ">Save<" not in page
    assert ">Save<" in text_of(office.manager.open("driving-new"))
