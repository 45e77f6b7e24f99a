"""The Celery app, and its beat schedule."""

import os

from celery import Celery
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
