"""A request's life: its links, an answer coming in, sending that back, and withdrawing."""

import datetime
import unicodedata
from collections.abc import Iterable
from functools import partial

from django.core.files.base import File
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django_scopes import scopes_disabled

from accounts.models.credentials import digest
from exchange.models import Answer, AnswerFile, DataRequest, RequestLink
from intake.messages import N_, Refusal
from jobs.files import sha256_of
from verification import notifications

State = DataRequest.State

TIME_TO_MEND = datetime.timedelta(days=7)
"""A link that is sent again works for at least this long."""


def issue_link(asked: DataRequest) -> str:
    """The path of a further link. It cannot be had again."""
    return reverse("request-answer", args=[RequestLink(request=asked).issue()])


def behind(secret: str) -> DataRequest | None:
    """The request that a link opens, in whichever organisation."""
    with scopes_disabled():
        live = DataRequest.objects.filter(expires_on__gte=timezone.localdate())
        return live.select_related("organisation").filter(links__digest=digest(secret)).first()


def held(asked: DataRequest, *states: str) -> DataRequest:
    """The request as it is now, locked until the transaction ends."""
    now = DataRequest.objects.select_for_update().filter(pk=asked.pk, state__in=states).first()
    if now is None:
        raise Refusal(N_("This request has changed in the meantime. Look at it again."))
    return now


def held_for(answer: Answer) -> DataRequest:
    """Only for the answer that is waiting, so that nobody decides on one they have not seen."""
    asked = held(answer.request, State.ANSWERED)
    if asked.answers.last() != answer:
        raise Refusal(N_("This request has changed in the meantime. Look at it again."))
    return asked


@transaction.atomic
def open_request(asked: DataRequest) -> str:
    asked.save()
    return issue_link(asked)


def _revoke_links(asked: DataRequest) -> None:
    for link in asked.links.all():
        link.delete()


def _ask_again(asked: DataRequest) -> str:
    asked.asked_on = timezone.localdate()
    asked.expires_on = max(asked.expires_on, asked.asked_on + TIME_TO_MEND)
    return open_request(asked)


@transaction.atomic
def replace_links(asked: DataRequest) -> str:
    asked = held(asked, *DataRequest.AWAITING)
    _revoke_links(asked)
    return _ask_again(asked)


@transaction.atomic
def receive(answer: Answer, files: Iterable[File]) -> None:
    asked = held(answer.request, *DataRequest.AWAITING)
    answer.save()
    for file in files:
        name = unicodedata.normalize("NFC", file.name or "")[-255:]
        AnswerFile.objects.create(answer=answer, name=name, file=file, sha256=sha256_of(file))
    asked.state = State.ANSWERED
    asked.save()
    template = N_("{recipient} has answered the request for {when}.")
    notify_sender(asked, template)


def notify_sender(asked: DataRequest, template: str) -> None:
    names = {"recipient": asked.recipient, "when": asked.when}
    notifications.send([asked.sender_id], asked.get_absolute_url(), template, **names)


@transaction.atomic
def send_back(answer: Answer, reply: str) -> str:
    """The links that they have work again, beside the new one."""
    asked = held_for(answer)
    answer.reply = reply
    answer.save()
    asked.state = State.SENT_BACK
    return _ask_again(asked)


@transaction.atomic
def withdraw(asked: DataRequest) -> None:
    asked = held(asked, *DataRequest.AWAITING, State.ANSWERED)
    _revoke_links(asked)
    asked.state = State.WITHDRAWN
    asked.save()


@transaction.atomic
def delete(asked: DataRequest) -> None:
    """Records that were accepted stay, with their own copies of the evidence."""
    asked = held(asked, *DataRequest.CLOSED)
    for upload in AnswerFile.objects.filter(answer__request=asked):
        transaction.on_commit(partial(upload.file.storage.delete, upload.file.name))
    asked.delete()
