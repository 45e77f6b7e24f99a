"""Workers share the jobs, and organisations share the workers."""

import pytest

from tests.faults.companies import YEAR
from tests.faults.installation import THREADS
from tests.servers import wait_until

pytestmark = pytest.mark.process


def test_an_organisations_many_long_jobs_leave_a_thread_for_another(large, company):
    large.keep_workers(1)
    busy, years = large.new_company(), range(YEAR - THREADS - 1, YEAR)
    for year in years:
        busy.ended(busy.send(year)[0].json()["job"])
    large.wait_until_idle()
    with large.holding_years(busy) as blocked:
        jobs = [busy.start_run(year) for year in years]
        blocked(THREADS - 1)
        company.imported(company.start_import())
        assert sorted(busy.job(job)["state"] for job in jobs).count("running") == THREADS - 1
    for job in jobs:
        busy.ended(job)


def test_a_busy_worker_leaves_messages_in_the_queue_and_a_doubled_one_does_nothing(large):
    large.keep_workers(1)
    *busy, late = (large.new_company() for _ in range(THREADS + 1))
    with large.holding_imports() as blocked:
        jobs = [each.start_import() for each in busy]
        blocked(THREADS)
        jobs.append(late.start_import())
        # Three rounds of the scheduler's messages pile up, where any other worker can take them.
        wait_until(lambda: large.redis.llen("celery") > 3)
        assert large.redis.hlen("unacked") == THREADS
        large.deliver_each_message_twice()
        large.add_worker()
        blocked(THREADS + 1)
    for each, job in zip([*busy, late], jobs, strict=True):
        each.imported(job)
        assert large.job(job) == ("done", 1)
