"""Workers share the jobs, and organisations share the workers."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.faults.companies import YEAR
from tests.faults.installation import THREADS
from tests.servers import wait_until

pytestmark = pytest.mark.process


@contextmanager
def crowded(large):
    """One organisation has more long jobs than the only worker has threads."""
    large.keep_workers(1)
    busy, years = large.new_company(), range(YEAR - THREADS, YEAR)
    for year in years:
        busy.send(year)
    large.wait_until_idle()
    with large.holding_years(busy) as blocked:
        jobs = [busy.start_run(year) for year in years]
        blocked(THREADS - 1)
        yield lambda: sorted(busy.job(job)["state"] for job in jobs)
    for job in jobs:
        busy.ended(job)


def test_another_organisation_goes_on_and_its_run_outlives_a_helping_worker(large, company):
    with crowded(large) as states:
        company.imported(company.start_import(months=2))
        assert states() == ["queued", *["running"] * (THREADS - 1)]

        with large.holding("runs") as own_worker:
            job = company.start_import()  # It makes a second partition.
            own_worker()
            with large.holding("runs") as helper:
                large.add_worker()
                assert helper() == large.workers[1].pid
                large.kill(helper())
            company.check_figures(up_to_date=False)
        company.imported(job)


def test_two_recalculations_at_once_take_turns(large, company):
    with large.holding_runs() as blocked, ThreadPoolExecutor(4) as clicks:
        jobs = {company.start_run()}
        blocked()
        jobs |= set(clicks.map(lambda _click: company.start_run(), range(4)))
        # Another organisation's import has been through the queue since.
        other = large.new_company()
        passing = other.start_import()
        wait_until(lambda: large.job(passing)[0] == "done")
        assert [large.job(job)[0] for job in jobs].count("running") == 1
        company.check_figures(up_to_date=True)
    for job in jobs:
        company.ended(job)
        assert large.job(job) == ("done", 1)
    company.check_figures(up_to_date=True)
    assert len(company.api(f"years/{YEAR}/runs/").json()["results"]) == 1


def test_a_busy_worker_leaves_messages_in_the_queue_and_a_doubled_one_does_nothing(large):
    large.keep_workers(1)
    large.redis.delete("unacked")  # What the workers that were killed had taken.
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
