from celery import shared_task
from django_scopes import scope

from accounts.models import Organisation
from ledger import digesting, services, sharing
from ledger.models import ReportingYear


@shared_task
def help_with(plan_id: int) -> None:
    sharing.help_with(plan_id)


@shared_task
def keep_years_current() -> None:
    for organisation in Organisation.objects.all():
        with scope(organisation=organisation):
            services.keep_current()
            for year in ReportingYear.objects.all():
                digesting.request(year)
