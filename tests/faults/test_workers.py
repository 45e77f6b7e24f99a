"""A worker is killed, or stops for a while and comes back."""

from contextlib import ExitStack

import pytest

from tests.faults.companies import YEAR
from tests.servers import wait_until

pytestmark = pytest.mark.process


def test_killed_in_an_import(large, company):
    large.keep_workers(1)
    with large.holding_imports() as blocked:
        job = company.start_import()
        blocked()
        large.kill(large.workers[0].pid)
        company.check_records()
        company.check_figures(up_to_date=True)
        assert company.job(job)["state"] == "running"
    large.add_worker()
    company.imported(job)
    assert large.job(job) == ("done", 2)


def test_killed_between_an_imports_commit_and_the_jobs_end(large, company):
    large.keep_workers(1)
    with large.holding_the_end_of_imports() as blocked:
        job = company.start_import()
        sessions = blocked()
        large.kill(large.workers[0].pid)
        large.drop(sessions)
    company.check_records(also=company.coming)
    large.add_worker()
    company.imported(job)
    assert large.job(job) == ("done", 2)


def test_killed_in_a_pdf(large, company):
    with large.holding_write("documents") as writer:
        job = company.api(f"years/{YEAR}/report.pdf?lang=en").json()["job"]
        large.kill(writer())
        assert company.api(f"years/{YEAR}/report.pdf?lang=en").status_code == 202
        company.check_figures(up_to_date=True)
    large.keep_workers(1)
    company.check_report()
    assert large.job(job) == ("done", 2)


def test_paused_with_its_locks_held_and_superseded(large, company):
    large.keep_workers(1)
    with ExitStack() as pause:
        with large.holding_imports() as blocked:
            job = company.start_import()
            blocked()
            pause.enter_context(large.paused(large.workers[0].pid))
        large.add_worker()
        company.imported(job)
    large.wait_for_log(f"Attempt 1 of import.save {job} failed")
    wait_until(lambda: large.listening() == 2)
    assert large.job(job) == ("done", 2)
    company.check_records()
    company.check_figures(up_to_date=True)
