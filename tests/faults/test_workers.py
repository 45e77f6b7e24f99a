"""A worker is killed, or stops for a while and comes back."""

from contextlib import ExitStack

import pytest

from tests.faults.companies import YEAR
from tests.servers import wait_until

pytestmark = pytest.mark.process
REPORT = f"years/{YEAR}/report.pdf?lang=en"


def test_killed_in_an_import_a_run_and_a_pdf(large):
    """One kill serves all three, since starting a worker takes longer than anything else here."""
    large.keep_workers(1)
    importing, running, printing = companies = [large.company_with_a_run() for _ in range(3)]
    large.wait_until_idle()
    with ExitStack() as holds:
        writer = holds.enter_context(large.holding("documents"))
        document = printing.api(REPORT).json()["job"]
        writer()
        writer = holds.enter_context(large.holding("runs"))
        followed = running.start_import()
        worker = writer()
        blocked = holds.enter_context(large.holding_imports())
        job = importing.start_import(months=2)
        blocked()
        large.kill(worker)

        for each in companies:
            each.check_figures(up_to_date=each is not running)
        importing.check_records()
        assert importing.job(job)["state"] == running.job(followed)["state"] == "running"
        assert "Recalculating" in running.page(f"years/{YEAR}/")
        assert printing.api(REPORT).status_code == 202
    large.add_worker()
    importing.imported(job)
    running.imported(followed)
    printing.check_report()
    assert large.job(job) == large.job(document) == ("done", 2)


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


def test_paused_with_its_locks_held_and_superseded(large, company):
    large.keep_workers(1)
    with ExitStack() as pause:
        with large.holding_imports() as blocked:
            job = company.start_import()
            blocked()
            pause.enter_context(large.paused(large.workers[0].pid))
        large.add_worker()
        company.imported(job)
    large.wait_for_log(f"Attempt 1 of import.save {job} was superseded")
    wait_until(lambda: large.listening() == 2)
    assert large.job(job) == ("done", 2)
    company.check_records()
    company.check_figures(up_to_date=True)
