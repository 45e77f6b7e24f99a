"""Mailing a link, and reminding those who have not answered.

Mail goes out at once and not through a job, whose parameters would keep the link in the database.
"""

import datetime
import logging

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import F
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext

from exchange.models import DataRequest
from exchange.requests import services, wording
from intake.messages import N_

logger = logging.getLogger(__name__)

REMIND_EVERY = datetime.timedelta(days=7)
LAST_CALL = datetime.timedelta(days=2)


def can_mail(asked: DataRequest) -> bool:
    return bool(settings.EMAIL_URL and asked.email)


def send(asked: DataRequest, link: str, *, reminder: bool = False) -> bool:
    """Whether a mail went out. It is in the recipient's language, and replies go to the sender."""
    if not can_mail(asked):
        return False
    with translation.override(asked.language):
        title = gettext("Reminder") if reminder else gettext("Data request")
        subject = " ".join(f"[{asked.organisation}] {title}: {wording.subject(asked)}".split())
        context = {"asked": asked, "link": link, "what": wording.subject(asked)}
        context["earlier"] = asked.answers.last()
        body = render_to_string("exchange/requests/mail.txt", context)
    reply_to = [asked.sender.email] if asked.sender.email else []
    try:
        EmailMessage(subject, body, to=[asked.email], reply_to=reply_to).send()
    except OSError:
        logger.exception("A data request could not be mailed")
        return False
    return True


def _is_due(asked: DataRequest, today: datetime.date) -> bool:
    last_call = asked.expires_on - LAST_CALL
    return asked.asked_on + REMIND_EVERY <= today or asked.asked_on < last_call <= today


def _remind(asked: DataRequest) -> bool:
    if not can_mail(asked):
        template = N_("{recipient} has not answered the request for {when}. Remind them.")
        services.notify_sender(asked, template)
        return True
    return send(asked, settings.BASE_URL + services.issue_link(asked), reminder=True)


def send_reminders() -> None:
    """Each week, and two days before the end. A mail that fails is tried again the next day."""
    today = timezone.localdate()
    awaited = DataRequest.objects.filter(state__in=DataRequest.AWAITING, expires_on__gte=today)
    for asked in [each for each in awaited if _is_due(each, today)]:
        row = DataRequest.objects.filter(pk=asked.pk)
        # Claimed first, so that two workers with the same task send one mail.
        if not awaited.filter(pk=asked.pk, asked_on=asked.asked_on).update(asked_on=today):
            continue
        if _remind(asked):
            row.update(reminders=F("reminders") + 1)
        else:
            row.update(asked_on=asked.asked_on)
