"""`jangbu serve`, on SQLite and the embedded broker."""

import os
import signal
import sqlite3
from contextlib import ExitStack, closing

import pytest

from tests.faults.installation import Installation
from tests.servers import wait_until

pytestmark = pytest.mark.process


def sql(server, statement, file="jangbu.db"):
    with closing(sqlite3.connect(server.folder / "data" / file, timeout=60)) as database:
        return database.execute(statement).fetchall()


def messages(server):
    """How many have been taken, and how many are waiting."""
    return sql(server, "SELECT sum(NOT visible), sum(visible) FROM kombu_message", "broker.db")[0]


def attempts(server, job):
    return sql(server, f"SELECT attempts FROM jobs_job WHERE id = '{job.replace('-', '')}'")[0][0]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    environment = {"DATABASE_URL": "", "REDIS_URL": "", "JANGBU_WORKER_THREADS": "1"}
    made = Installation(tmp_path_factory.mktemp("embedded"), environment, companies=3)
    # An import's last step, with its records written and not committed.
    sql(made, "CREATE TRIGGER t AFTER INSERT ON jobs_job_follow_ups BEGIN SELECT hold('save'); END")
    try:
        made.start()
        yield made
    finally:
        made.stop()
        print(made.log.read_text())


def test_a_worker_killed_in_a_large_import_is_replaced_and_the_import_ends(server):
    company = server.company_with_a_run()
    with server.holding("save") as worker:
        job = company.start_import(months=2)
        os.kill(worker(), signal.SIGKILL)
        company.check_records()
    company.imported(job)
    assert attempts(server, job) == 2
    assert sql(server, "SELECT count(*) FROM combustion_fuellog") == [(len(company.litres),)]


def test_a_busy_worker_takes_no_message_and_a_superseded_one_commits_nothing(server):
    company, other = server.company_with_a_run(), server.new_company()
    with ExitStack() as stack, ExitStack() as pause:
        with ExitStack() as later:
            with server.holding("runs") as worker:
                followed = company.start_import()
                worker()
                taken, _waiting = messages(server)
                job = other.start_import()
                wait_until(lambda: messages(server)[1] > 3)
                assert messages(server)[0] == taken
                reader = later.enter_context(server.holding("imports"))
            pause.enter_context(server.paused(reader()))
        second = server.spawn("worker")
        stack.callback(second.wait)
        stack.callback(second.kill)
        other.imported(job)
    server.wait_for_log(f"Attempt 1 of import.save {job} was superseded")
    other.check_records()
    other.check_figures(up_to_date=True)
    company.imported(followed)
