from celery.schedules import crontab
from django.apps import AppConfig
from django.db.backends.signals import connection_created

from tests.faults import flags


def _lend_triggers_a_way_to_wait(connection, **kwargs):
    if connection.vendor == "sqlite":
        connection.connection.create_function("hold", 1, flags.hold)


class FaultsConfig(AppConfig):
    name = "tests.faults"

    def ready(self):
        from config.celery import app
        from intake import staging
        from ledger import sharing, stores

        # So that two months of records are a large import, and four a run that workers share.
        staging.LARGE = 20
        stores.PARTITION_RECORDS, sharing.LEAST_PATIENCE_SECONDS = 40, 1
        # What the clock starts, such as the hourly recalculation, would walk into a test's holds.
        schedule = app.conf.beat_schedule
        for name in [name for name in schedule if isinstance(schedule[name]["schedule"], crontab)]:
            del schedule[name]
        connection_created.connect(_lend_triggers_a_way_to_wait)
