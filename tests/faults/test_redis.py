"""Redis goes down, and comes back without its queue and its cache."""

import pytest

from tests.faults.companies import YEAR

pytestmark = pytest.mark.process


def test_pages_and_the_api_go_on_and_no_job_is_lost(large, company):
    large.keep_workers(1)
    running, queued = large.new_company(), large.new_company()
    with large.holding_imports() as blocked:
        jobs = {running: running.start_import()}
        blocked()
        with large.paused(large.workers[0].pid):
            jobs[queued] = queued.start_import()
            with large.without_redis():
                company.check_figures(up_to_date=True)
                jobs[company] = company.start_import()
                assert company.job(jobs[company])["state"] == "queued"
                company.start_run()
                assert "No worker is answering" in company.page(f"years/{YEAR}/")
                assert large.call("GET", "/healthz")[0] == 503
        blocked(2)
    for each, job in jobs.items():
        each.imported(job)
    assert large.call("GET", "/healthz")[0] == 200
