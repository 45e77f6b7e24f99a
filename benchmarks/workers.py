"""Real workers on the benchmark's installation, and the time that their jobs take."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from benchmarks import harness

# isort: split
from jobs import broker, heartbeat
from jobs.models import Job
from ledger import services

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


def until_current(change: Callable[[], object]) -> float:
    """Seconds from when the recalculation that `change` causes falls due until it has ended."""
    change()
    job = Job.objects.filter(kind=services.recalculation.name).latest("created_at")
    while Job.objects.filter(finished_at=None).exists():
        time.sleep(0.25)
    job.refresh_from_db()
    if job.state != Job.State.DONE:
        raise SystemExit(f"The recalculation failed: {job.problems}")
    return (job.finished_at - min(job.due_at, job.started_at)).total_seconds()
