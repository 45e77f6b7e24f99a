"""The database drops a job's connection, or is away altogether."""

from contextlib import ExitStack

import pytest

from tests.faults.companies import YEAR

pytestmark = pytest.mark.process


def test_an_import_that_loses_its_connection_is_tried_again(large, company):
    with large.holding_imports() as blocked:
        job = company.start_import()
        large.drop(blocked())
        company.check_records()
        company.check_figures(up_to_date=True)
    company.imported(job)
    assert large.job(job) == ("done", 2)


def test_an_import_that_keeps_losing_it_fails_visibly_and_can_be_sent_again(large, company):
    with large.holding_imports() as blocked:
        job = company.start_import()
        for _attempt in range(3):
            large.drop(blocked())
        assert "The database did not answer" in company.ended(job, "failed")
    [(upload,)] = large.sql("SELECT upload FROM intake_importbatch WHERE job_id = %s", job)
    page = company.page(f"imports/{upload}/")
    assert "The database did not answer" in page and "Not imported" in page
    company.check_records()
    company.imported(company.start_import())


def test_a_connection_lost_after_the_commit_does_not_repeat_the_job(large, company):
    with large.holding_the_end_of_imports() as blocked:
        job = company.start_import()
        large.drop(blocked())
    company.imported(job)
    assert large.job(job) == ("done", 1)


def test_a_run_that_keeps_losing_its_connection_fails_visibly(large, company):
    with large.holding_runs() as blocked:
        job = company.start_import()
        for _attempt in range(3):
            large.drop(blocked())
        assert "The database did not answer" in company.ended(job, "failed")
    assert "The database did not answer" in company.page(f"years/{YEAR}/")
    company.check_figures(up_to_date=False)
    company.imported(company.start_run())


def test_a_job_outlasts_a_database_that_is_away_when_it_ends(large, company):
    with ExitStack() as outage:
        with large.holding("runs") as writer:
            job = company.start_import()
            writer()
            outage.enter_context(large.without_database())
        large.wait_for_log("is not currently accepting connections")
        answer = company.api(f"years/{YEAR}/")
        assert (answer.status_code, answer.json()["code"]) == (503, "unavailable")
        assert "The database did not answer" in company.page(f"years/{YEAR}/", 503)
    company.imported(job)
