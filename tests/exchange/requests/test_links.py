import datetime
import re

import pytest
from django.core import mail
from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone

from accounts.models import AuditEntry
from config.celery import app
from exchange import tasks
from exchange.models import Answer, AnswerFile, DataRequest
from exchange.requests import public, questions
from tests.exchange.requests.asking import (
    FUEL,
    INTENSITY,
    answer,
    ask_carrier,
    carrier_form,
    decide,
    invoice,
    latest,
    link_in,
)
from tests.offices import Person, text_of
from verification.models import Notification

DAY = datetime.timedelta(days=1)


@pytest.fixture
def mailing(settings):
    settings.EMAIL_URL = "memorymail://"


def mailed_link(message):
    return re.search(r"/answer/\S+", message.body)[0]


def days_pass(days):
    for asked in DataRequest.objects.all():
        DataRequest.objects.filter(pk=asked.pk).update(
            asked_on=asked.asked_on - days * DAY, expires_on=asked.expires_on - days * DAY
        )


def test_a_link_is_mailed_and_shown_but_kept_nowhere(manager, mailing):
    link = ask_carrier(manager, email="desk@example.org", language="ko")
    (message,) = mail.outbox
    assert (message.to, message.reply_to) == (["desk@example.org"], [manager.user.email])
    assert mailed_link(message) == link
    assert "자료 요청" in message.subject
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f'SELECT * FROM "{table}"')
            assert link.split("/")[2] not in str(cursor.fetchall())


def test_without_a_mail_server_the_link_is_there_to_pass_on(manager):
    response = carrier_form(manager, email="desk@example.org")
    assert "No mail was sent" in text_of(response)
    assert not mail.outbox
    assert Person().get(link_in(response)).status_code == 200


def test_the_form_is_in_their_language_and_leads_nowhere_else(manager):
    link = ask_carrier(manager, language="ko", message="Main <line> only")
    korean, english = (text_of(Person().get(link + tail)) for tail in ("", "?language=en"))
    assert "답변 보내기" in korean
    assert "Send the answer" in english
    assert "Main &lt;line&gt; only" in english
    assert re.findall(r'<a href="([^"]*)"', english) == ["?language=ko"]
    assert manager.user.username not in english


def test_expired_withdrawn_replaced_and_unknown_links_look_alike(manager):
    expired = ask_carrier(manager, days=1)
    days_pass(1)
    assert Person().get(expired).status_code == 200
    days_pass(1)
    withdrawn = ask_carrier(manager, mode="rail")
    manager.submit("request-withdraw", latest().pk)
    replaced = ask_carrier(manager, mode="sea")
    new = link_in(manager.submit("request-link", latest().pk))
    dead = [answer(link, INTENSITY) for link in (expired, withdrawn, replaced, "/answer/guess/")]
    assert {(page.status_code, page.content) for page in dead} == {(404, dead[0].content)}
    assert not Answer.objects.exists()
    assert Person().get(new).status_code == 200
    listed = manager.open("request-list", status="expired").context
    assert [row.record.mode for row in listed["table"].rows] == ["road"]
    assert [(code, count) for code, _, count in listed["counts"]] == [
        *(("open", 1), ("withdrawn", 1), ("expired", 1))
    ]


def test_a_link_takes_one_answer_and_then_shows_none_of_it(manager):
    link = ask_carrier(manager)
    assert answer(link, INTENSITY).status_code == 302
    again = text_of(answer(link, INTENSITY, wtw_intensity="99"))
    assert "Your answer has arrived" in again
    assert "Hanbit" not in again
    assert Answer.objects.get().wtw_intensity == 80
    assert "has answered" in Notification.objects.get(user=manager.user).template
    assert AuditEntry.of(Answer.objects.get()).get().actor is None


def test_an_answer_that_is_sent_back_can_be_mended(manager, mailing):
    link = ask_carrier(manager, email="desk@example.org", days=1)
    answer(link, INTENSITY, wtw_intensity="8,000")
    first = Answer.objects.get()
    assert "required" in text_of(decide(manager, "request-send-back"))
    decide(manager, "request-send-back", reply="Is this per tkm?")
    assert "Is this per tkm?" in mail.outbox[1].body
    assert latest().expires_on == timezone.localdate() + 7 * DAY
    for each in (link, mailed_link(mail.outbox[1])):
        page = text_of(Person().get(each))
        assert "Is this per tkm?" in page
        assert 'value="8,000"' in page
    answer(link, INTENSITY)
    assert "changed in the meantime" in text_of(decide(manager, "request-accept", first))
    assert latest().state == "answered"


@pytest.mark.parametrize(
    ("kind", "figures", "field"),
    [
        ("intensity", INTENSITY | {"ttw_intensity": "81"}, "ttw_intensity"),
        ("intensity", INTENSITY | {"wtw_intensity": "8,5"}, "wtw_intensity"),
        ("intensity", INTENSITY | {"wtw_intensity": "NaN"}, "wtw_intensity"),
        ("intensity", INTENSITY | {"intensity_unit": "kg_per_t"}, "intensity_unit"),
        ("fuel", FUEL | {"total_activity": "0"}, "total_activity"),
        ("fuel", FUEL | {"quantity": "1e30"}, "quantity"),
        ("fuel", FUEL | {"second_fuel": "lng", "second_quantity": "5"}, "second_unit"),
    ],
)
def test_a_bad_figure_is_named_and_the_files_are_asked_for_again(manager, kind, figures, field):
    response = answer(ask_carrier(manager, kind), figures)
    assert set(response.context["form"].errors) == {field, "uploads"}
    assert not Answer.objects.exists()


def test_uploads_are_bounded(manager):
    link = ask_carrier(manager)
    many = answer(link, INTENSITY, uploads=[invoice() for _ in range(6)])
    assert "at most 5 files" in many.context["form"].errors["uploads"][0]
    large = answer(link, INTENSITY, uploads=invoice(bytes(questions.MOST_BYTES + 1)))
    assert "uploads" in large.context["form"].errors
    huge = answer(link, INTENSITY, uploads=invoice(bytes(public.LARGEST_BODY)))
    assert huge.status_code == 413
    assert not hasattr(huge.wsgi_request, "_files")
    assert not AnswerFile.objects.exists()


def test_a_flood_on_one_link_leaves_the_others_alone(manager, monkeypatch):
    monkeypatch.setattr(public, "MOST_VISITS", 3)
    monkeypatch.setattr(public, "WINDOW_SECONDS", 10**9)
    flooded, other = ask_carrier(manager), ask_carrier(manager, mode="rail")
    assert [Person().get(flooded).status_code for _ in range(4)] == [200, 200, 200, 429]
    assert Person().get(other).status_code == 200


def test_an_attached_page_is_only_ever_downloaded_and_goes_with_its_request(
    manager, django_capture_on_commit_callbacks
):
    answer(ask_carrier(manager), INTENSITY, uploads=invoice(b"<html>"))
    upload, pk = AnswerFile.objects.get(), latest().pk
    served = manager.open("request-file", pk, upload.pk)
    assert served["Content-Disposition"].startswith("attachment")
    assert text_of(served) == "<html>"
    manager.submit("request-delete", pk)
    assert DataRequest.objects.exists()
    manager.submit("request-withdraw", pk)
    with django_capture_on_commit_callbacks(execute=True):
        manager.submit("request-delete", pk)
    assert not DataRequest.objects.exists()
    assert not default_storage.exists(upload.file.name)


@pytest.mark.parametrize("when", ["2024-03-04", "2024-03", "2099", "soon"])
def test_an_intensity_is_asked_for_a_year_that_has_begun(manager, when):
    assert list(carrier_form(manager, when=when).context["form"].errors) == ["when"]


def test_the_same_thing_is_not_asked_twice(manager):
    ask_carrier(manager)
    assert "asked already" in text_of(carrier_form(manager, recipient="hanbit  haulage"))


def test_reminders_go_weekly_and_before_the_end_and_every_link_still_works(manager, mailing):
    assert tasks.remind.name in [entry["task"] for entry in app.conf.beat_schedule.values()]
    first = ask_carrier(manager, email="late@example.org")
    answer(ask_carrier(manager, mode="rail", email="prompt@example.org"), INTENSITY)
    mail.outbox.clear()
    reminded_on = []
    for day in range(1, 20):
        days_pass(1)
        sent = len(mail.outbox)
        tasks.remind()
        tasks.remind()
        reminded_on += [day] * (len(mail.outbox) - sent)
        if day == 14:
            links = {first, *map(mailed_link, mail.outbox)}
            assert [Person().get(link).status_code for link in links] == [200] * 3
    assert reminded_on == [7, 12]
    assert {message.to[0] for message in mail.outbox} == {"late@example.org"}


def test_a_reminder_that_fails_is_tried_again(manager, mailing, monkeypatch):
    def refuse(message):
        raise ConnectionRefusedError

    ask_carrier(manager, email="late@example.org")
    days_pass(7)
    with monkeypatch.context() as patched:
        patched.setattr(mail.EmailMessage, "send", refuse)
        tasks.remind()
    assert latest().reminders == 0
    tasks.remind()
    assert (latest().reminders, len(mail.outbox)) == (1, 2)


def test_without_mail_the_sender_is_reminded_instead(manager):
    ask_carrier(manager)
    days_pass(7)
    tasks.remind()
    assert "has not answered" in Notification.objects.get(user=manager.user).template
