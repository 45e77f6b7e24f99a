"""A large import or undo takes many transactions, and counts whole or not at all after each."""

import datetime
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count, groupby

import polars as pl
import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.db import IntegrityError, connection, transaction

from accounts import audit
from accounts.models import AuditEntry, Membership, Site
from accounts.models.base import OvertakenError
from fleet import services as fleet
from fleet.models import DrivingLog, Vehicle
from intake import hiding, services, staging
from intake.messages import Refusal
from intake.models import HiddenSpan, ImportBatch, Stage
from jobs import services as jobs
from jobs.models import Job
from ledger.models import ReportingYear
from tests.offices import Office
from tests.samples import CAR_T_PER_KM
from verification import submissions

HEAD = "date,vehicle,site,vehicle_type,size,fuel,distance_km\n"
sqlite_only = pytest.mark.skipif(not hiding.is_needed(), reason="PostgreSQL hides no rows.")


def log(*rows):
    lines = (
        f"2025-0{m},{plate},{site},passenger,medium,gasoline,{km}" for m, plate, site, km in rows
    )
    return HEAD + "\n".join(lines)


FIRST = log((1, "A1", "Plant", 1), (2, "A1", "Plant", 2), (3, "A1", "Plant", 4))
SECOND = log(
    (1, "A1", "Plant", 10), (3, "A1", "Plant", 40), (1, "B2", "Shop", 100), (2, "B2", "Shop", 200)
)
BEFORE, AFTER = [1, 2, 4], [2, 10, 40, 100, 200]


class Killed(BaseException):
    pass


def distances():
    return sorted(DrivingLog.objects.values_list("distance_km", flat=True))


def assert_only(expected):
    """Nothing else is left, hidden or not."""
    assert sorted(DrivingLog._base_manager.values_list("distance_km", flat=True)) == expected
    assert distances() == expected
    names = [str(each) for each in (*Vehicle.objects.all(), *Site.objects.all())]
    assert names == (["A1", "B2", "Plant", "Shop"] if 100 in expected else ["A1", "Plant"])
    assert not Stage.objects.exists() and not HiddenSpan.objects.exists()


def receive(office, content):
    with audit.acting_as(office.manager.user):
        membership = Membership.objects.get(user=office.manager.user)
        return services.receive([ContentFile(content.encode(), "f.csv")], membership, preview=False)


@pytest.fixture
def small_steps(monkeypatch):
    for name, value in {"LARGE": 1, "TURN_SECONDS": 0, "_ROWS_A_PIECE": 2}.items():
        monkeypatch.setattr(staging, name, value)
    monkeypatch.setattr(staging, "_pause", lambda seconds: None)


@pytest.fixture
def second(office, small_steps):
    """The waiting job of a file that replaces two records, and brings a vehicle and a site."""
    jobs.run(receive(office, FIRST).pk)
    return receive(office, SECOND)


@contextmanager
def before_each_turn(act):
    turn = staging._turn

    def watched(stage):
        act()
        return turn(stage)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(staging, "_turn", watched)
        yield


def run_interrupted(job, act):
    """`act` comes once, when the rows are loaded and do not count yet."""
    ending = staging._Staged._ending

    def interrupted(writer):
        patch.undo()
        act()
        return ending(writer)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(staging._Staged, "_ending", interrupted)
        jobs.run(job.pk)
    job.refresh_from_db()
    return " ".join(problem["message"]["en"] for problem in job.problems)


def kill_at(turn, job):
    """As a dead worker does, it clears nothing up. Gives whether the job got that far."""
    turns = count(1)

    def die():
        if Stage.objects.exclude(pk__in=earlier).exists() and next(turns) >= turn:
            raise Killed

    earlier = list(Stage.objects.values_list("pk", flat=True))
    with before_each_turn(die), suppress(Killed), audit.acting_as(job.user):
        jobs.KINDS[job.kind].handle(job)
        return False
    return True


def states_when_killed_at_each_turn(job, batch):
    """Each attempt starts from the remains of the last, and gets one transaction further."""
    seen, killed = [], True
    while killed:
        killed = kill_at(len(seen) + 1, job)
        batch.refresh_from_db()
        seen.append((batch.state, distances()))
    assert len(seen) > 2
    return [state for state, _ in groupby(seen)]


def test_an_import_and_its_undo_count_whole_wherever_they_are_killed(second, manager):
    batch, before = ImportBatch.objects.first(), list(DrivingLog.objects.values())
    seen = states_when_killed_at_each_turn(second, batch)
    assert seen == [("received", BEFORE), ("saved", AFTER)]
    assert_only(AFTER)
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(352 * CAR_T_PER_KM, rel=1e-6)

    services.undo(batch)
    seen = states_when_killed_at_each_turn(Job.objects.get(kind="import.undo"), batch)
    assert seen == [("saved", AFTER), ("undone", BEFORE)]
    assert_only(BEFORE)
    assert list(DrivingLog.objects.values()) == before
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(7 * CAR_T_PER_KM, rel=1e-6)


def test_what_a_job_that_never_returns_has_left_is_cleared(second, office):
    assert kill_at(5 if hiding.is_needed() else 3, second)
    services.clear_abandoned()
    assert not Job.objects.filter(kind="import.clear").exists()
    Job.objects.filter(pk=second.pk).update(state="failed", finished_at=second.created_at)
    services.clear_abandoned()
    jobs.run_waiting(services.clear_remains)
    assert_only(BEFORE)


@sqlite_only
def test_a_run_and_a_record_made_meanwhile_see_none_of_it(second, manager):
    totals = []

    def act():
        DrivingLog.objects.create(
            date=datetime.date(2025, 6, 1),
            period="month",
            vehicle=Vehicle.objects.get(plate="A1"),
            distance_km=1000,
        )
        totals.append(manager.year(2025)["totals"]["co2e_t"])

    run_interrupted(second, act)
    totals.append(manager.year(2025)["totals"]["co2e_t"])
    assert totals == pytest.approx([1007 * CAR_T_PER_KM, 1352 * CAR_T_PER_KM], rel=1e-6)
    assert_only([*AFTER, 1000])


@sqlite_only
@pytest.mark.parametrize("hidden_rows", [1, 4])
def test_a_year_submitted_meanwhile_refuses_it_and_is_left_clean(second, hidden_rows):
    def submit():
        if DrivingLog._base_manager.count() - len(BEFORE) == hidden_rows:
            ReportingYear.objects.exclude(status="submitted").update(status="submitted")

    with before_each_turn(submit):
        jobs.run(second.pk)
    batch = ImportBatch.objects.first()
    assert batch.state == "refused" and "frozen" in batch.problems[0]["message"]["en"]
    assert not batch.replaced and Job.objects.get(pk=second.pk).state == "failed"
    assert_only(BEFORE)
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        DrivingLog.objects.all().delete()


@sqlite_only
@pytest.mark.parametrize(("action", "left"), [("save", [2, 4, 5]), ("bulk", [2, 4])])
def test_a_replaced_record_that_changes_meanwhile_refuses_it(second, action, left):
    def act():
        record = DrivingLog.objects.get(distance_km=1)
        record.distance_km = 5
        record.save() if action == "save" else DrivingLog.objects.filter(pk=record.pk).delete()

    assert "was changed meanwhile" in run_interrupted(second, act)
    assert_only(left)


@sqlite_only
def test_an_edit_of_a_record_that_was_just_replaced_is_not_lost_in_silence(second):
    record, refused = DrivingLog.objects.get(distance_km=1), []

    def edit():
        if distances() == AFTER and DrivingLog._base_manager.filter(pk=record.pk).exists():
            with pytest.raises(OvertakenError):
                record.save()
            refused.append(record)

    with before_each_turn(edit):
        jobs.run(second.pk)
    assert refused


@sqlite_only
def test_an_attempt_that_was_given_up_for_dead_adds_nothing(second):
    def retry():
        if DrivingLog._base_manager.count() == len(BEFORE) + 1 and not retried:
            retried.append(True)
            services.save_upload.handle(Job.objects.get(pk=second.pk))

    retried = []
    with before_each_turn(retry), pytest.raises(OvertakenError):
        services.save_upload.handle(second)
    assert_only(AFTER)


def test_a_restored_copy_drops_the_hidden_rows_on_either_database(second):
    ids = pl.Series([each.pk for each in DrivingLog.objects.exclude(distance_km=2)])
    hiding.hide(Stage.objects.create(), DrivingLog, ids)
    hiding.delete_all(apps.get_models())
    assert [each.distance_km for each in DrivingLog._base_manager.all()] == [2]
    assert not HiddenSpan.objects.exists()


def test_a_vehicle_is_not_moved_while_its_records_are_on_their_way(second):
    def move():
        with pytest.raises(Refusal, match="large import"):
            fleet.save_from(Vehicle.objects.get(plate="A1"), datetime.date(2025, 2, 1))

    run_interrupted(second, move)
    assert_only(AFTER)


@pytest.mark.skipif(hiding.is_needed(), reason="SQLite's test database has one connection.")
def test_colleagues_edit_and_submit_without_waiting_for_it(transactional_db, small_steps):
    office, seen = Office("acme"), []

    def edit():
        record, vehicle = DrivingLog.objects.get(distance_km=2), Vehicle.objects.first()
        record.distance_km, vehicle.seats, office.organisation.name = 3, 5, "Renamed"
        for each in (record, vehicle, office.organisation):
            each.save()
        assert not AuditEntry.objects.filter(number=None).exists()
        seen.extend([distances(), office.manager.year(2025)["totals"]["co2e_t"]])

    def submit():
        office.work()
        submissions.submit(ReportingYear.objects.get(), office.manager.user, "Known.")

    def alone(work):
        try:
            connection.cursor().execute("SET lock_timeout = '20s'")
            with office.scope():
                work()
        finally:
            connection.close()

    def meanwhile(content, work):
        return run_interrupted(receive(office, content), lambda: pool.submit(alone, work).result())

    with office.scope(), ThreadPoolExecutor(1) as pool:
        jobs.run(receive(office, FIRST).pk)
        meanwhile(SECOND, edit)
        assert seen == [[1, 3, 4], pytest.approx(8 * CAR_T_PER_KM, rel=1e-6)]
        assert "is frozen" in meanwhile(log((5, "C3", "Dock", 9)), submit)
        assert_only([3, 10, 40, 100, 200])
