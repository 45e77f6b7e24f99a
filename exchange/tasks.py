from celery import shared_task
from django_scopes import scope

from accounts.models import Organisation
from exchange.requests import mail


@shared_task
def remind() -> None:
    for organisation in Organisation.objects.all():
        with scope(organisation=organisation):
            mail.send_reminders()
