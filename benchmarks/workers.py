"""Real workers on the benchmark's installation, and the time that their jobs take."""

import itertools
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from benchmarks import harness

# isort: split
from django.db import connection
from django.utils import timezone

from jobs import broker, heartbeat
from jobs.models import Job
from ledger import services
from ledger.models import Run

ONE_THREAD = {"JANGBU_WORKER_THREADS": "1", "POLARS_MAX_THREADS": "1"}


@contextmanager
def running(count: int, **environment: str) -> Iterator[list[int]]:
    """Gives their process ids, once each has been heard from."""
    broker.prepare()
    command = [sys.executable, "-m", "config", "worker"]
    each = int(environment.get("JANGBU_WORKER_THREADS", 3))
    with ExitStack() as stack:
        workers = []
        while heartbeat.threads():  # Those that have just stopped are still listed.
            time.sleep(0.2)
        for _ in range(count):
            worker = subprocess.Popen(
                command, cwd=harness.ROOT, env=os.environ | environment, stdout=subprocess.DEVNULL
            )
            stack.enter_context(worker)
            stack.callback(worker.terminate)
            workers.append(worker)
        while heartbeat.threads() < count * each:
            if any(worker.poll() is not None for worker in workers):
                raise SystemExit("A worker did not start.")
            time.sleep(0.2)
        yield [worker.pid for worker in workers]


def _newest_run() -> int:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT coalesce(max(id), 0) FROM {Run._meta.db_table}")
        return cursor.fetchone()[0]


def until_current(change: Callable[[], object]) -> float:
    """Seconds from when the recalculation that `change` causes falls due until its run is seen."""
    before = _newest_run()
    change()
    job = Job.objects.filter(kind=services.recalculation.name).latest("created_at")
    for poll in itertools.count():
        if _newest_run() != before:
            break
        if poll % 50 == 0 and Job.objects.filter(pk=job.pk, state=Job.State.FAILED).exists():
            raise SystemExit("The recalculation failed.")
        time.sleep(0.02)
    seen = timezone.now()
    while Job.objects.filter(finished_at=None).exists():
        time.sleep(0.25)
    job.refresh_from_db()
    return (seen - min(job.due_at, job.started_at)).total_seconds()
