"""The Celery app, and its beat schedule."""

import os
import warnings
from typing import Any

from celery import Celery, signals
from celery.exceptions import SecurityWarning
from celery.schedules import crontab

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("jangbu")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()
app.conf.beat_schedule = {
    "recover-jobs": {"task": "jobs.tasks.recover", "schedule": 20, "options": {"expires": 20}},
    "tidy-jobs": {"task": "jobs.tasks.tidy", "schedule": crontab(hour=3, minute=0)},
    "keep-years-current": {
        "task": "ledger.tasks.keep_years_current",
        "schedule": crontab(minute=1),
    },
    "remind-of-requests": {"task": "exchange.tasks.remind", "schedule": crontab(hour=9, minute=0)},
}


@signals.setup_logging.connect
def _keep_our_logging(**kwargs: Any) -> None:
    """With a receiver here, Celery leaves the log as the settings made it."""


# Its warning against running as root is about pickled messages, and ours are JSON.
warnings.filterwarnings("ignore", category=SecurityWarning)
