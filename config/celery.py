"""The Celery app, and its beat schedule."""

import os
import warnings
from typing import Any

from celery import Celery, Task, signals
from celery.exceptions import SecurityWarning
from celery.schedules import crontab
from django.conf import settings

from accounts import tracing

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")


class TracedTask(Task):
    """Its log lines name the request that it follows from."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        with tracing.traced(self.request.get("request_id") or tracing.request_id()):
            return self.run(*args, **kwargs)


app = Celery("jangbu", task_cls=TracedTask)
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()
app.conf.beat_schedule = {
    "tidy-jobs": {"task": "jobs.tasks.tidy", "schedule": crontab(hour=3, minute=0)},
    "clear-imports": {"task": "intake.tasks.clear_abandoned", "schedule": crontab()},
    "keep-years-current": {
        "task": "ledger.tasks.keep_years_current",
        "schedule": crontab(minute=1),
    },
    "remind-of-requests": {"task": "exchange.tasks.remind", "schedule": crontab(hour=9, minute=0)},
}


@app.on_after_finalize.connect
def _schedule_recovery(**kwargs: Any) -> None:
    seconds = settings.RECOVERY_SECONDS / 3
    app.add_periodic_task(seconds, app.signature("jobs.tasks.recover"), expires=seconds)


@signals.before_task_publish.connect
def _name_the_request(headers: dict[str, Any], **kwargs: Any) -> None:
    headers["request_id"] = tracing.request_id()


@signals.setup_logging.connect
def _keep_our_logging(**kwargs: Any) -> None:
    """With a receiver here, Celery leaves the log as the settings made it."""


# Its warning against running as root is about pickled messages, and ours are JSON.
warnings.filterwarnings("ignore", category=SecurityWarning)
