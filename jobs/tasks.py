from typing import Any

from celery import shared_task, signals
from django.conf import settings
from django.core.management import call_command

from jobs import broker, heartbeat, services


@shared_task
def run(*job_id: str) -> None:
    """A message from an earlier version names a job."""
    services.run_next()


@shared_task
def recover() -> None:
    services.recover()


@shared_task
def tidy() -> None:
    services.forget_old()
    call_command("clearsessions")
    broker.forget_delivered()


@signals.worker_init.connect
def _worker_starting(**kwargs: Any) -> None:
    broker.prepare()


@signals.worker_ready.connect
def _worker_ready(**kwargs: Any) -> None:
    heartbeat.start(settings.CELERY_WORKER_CONCURRENCY)
    recover.delay()


@signals.worker_shutdown.connect
def _worker_stopped(**kwargs: Any) -> None:
    heartbeat.stop()
