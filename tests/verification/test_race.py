"""An edit that races a submission is in the version, or is refused. Each has its own connection."""

import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from fleet.models import DrivingLog
from intake.messages import Refusal
from tests.offices import Office
from tests.servers import wait_until
from tests.verification.years import filled, stored, submitted
from verification import submissions

pytestmark = pytest.mark.skipif(
    connection.vendor != "postgresql", reason="SQLite admits one writer at a time."
)


@pytest.fixture
def office(transactional_db):
    made = Office("acme")
    with made.scope():
        filled(made)
        yield made


def race(office, first, second):
    """`second` starts while `first` is uncommitted, and must wait for it. Gives its error."""
    written, may_commit = threading.Event(), threading.Event()

    def alone(work, *, pause):
        try:
            with office.scope(), transaction.atomic():
                work()
                if pause:
                    written.set()
                    may_commit.wait(60)
        finally:
            connection.close()

    def blocked():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_stat_activity "
                "WHERE datname = current_database() AND wait_event_type = 'Lock'"
            )
            return cursor.fetchone()

    with ThreadPoolExecutor(2) as pool:
        leader = pool.submit(alone, first, pause=True)
        try:
            assert written.wait(30)
            follower = pool.submit(alone, second, pause=False)
            wait_until(blocked, 30)
        finally:
            may_commit.set()
        leader.result()
        return follower.exception()


def edit():
    log = DrivingLog.objects.get(distance_km=1000)
    log.distance_km = Decimal(1500)
    log.save()


def edit_round_the_services():
    DrivingLog.objects.filter(distance_km=1000).update(distance_km=1500)


def submitter(office):
    return lambda: submissions.submit(stored(), office.manager.user, "Known.")


@pytest.mark.parametrize(
    ("write", "error"), [(edit, Refusal), (edit_round_the_services, IntegrityError)]
)
def test_an_edit_behind_a_submission_is_refused(office, write, error):
    refusal = race(office, submitter(office), write)
    assert isinstance(refusal, error)
    assert "frozen" in str(refusal)
    assert sorted(DrivingLog.objects.values_list("distance_km", flat=True)) == [1000, 2000]


def test_an_edit_ahead_of_a_submission_is_included(office):
    refusal = race(office, edit, submitter(office))
    assert "behind the data" in str(refusal)
    frozen = submitted(office).figures.inputs("fleet", "fleet").collect()
    assert sorted(frozen["distance_km"]) == [1500, 2000]


def test_two_submissions_make_one_version(office):
    assert "is frozen" in str(race(office, submitter(office), submitter(office)))
