from celery import shared_task

from intake import services


@shared_task
def clear_abandoned() -> None:
    services.clear_abandoned()
