import datetime
import hashlib
import time
from unittest import mock

from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django_scopes import scope

from accounts.models import ApiToken, Membership, Role
from ledger import services
from tests.offices import Office, text_of


def script(person, **choices):
    """A client with a token from the page, and no session."""
    secret = person.post(reverse("tokens"), {"name": "script", **choices}).context["secret"]
    return Client(headers={"Authorization": f"Bearer {secret}"}), secret


def test_only_a_tokens_hash_is_stored_and_it_expires_on_the_chosen_day(office, manager):
    services.open_year(2025)
    client, secret = script(manager, days=30)
    stored = ApiToken.objects.filter(name="script").values().get()
    assert stored["digest"] == hashlib.sha256(secret.encode()).hexdigest()
    assert secret not in str(stored) + text_of(manager.get(reverse("tokens")))
    for days, status in ((29, 200), (31, 401)):
        later = timezone.now() + datetime.timedelta(days=days)
        with mock.patch("django.utils.timezone.now", return_value=later):
            answer = client.get(office.url("api-year", 2025))
        assert answer.status_code == status
    assert "expired" in answer.json()["detail"]


def test_a_read_only_token_reads_and_calculates_but_changes_nothing(office, manager):
    services.open_year(2025)
    client, _ = script(manager, scope="read")
    assert client.get(office.url("api-year", 2025)).status_code == 200
    assert client.post(office.url("api-recalculate", 2025)).status_code == 403
    region = {"radius_km": 10, "registered_km": 1000}
    assert client.post(office.url("api-mileage"), region, "application/json").status_code == 200


def test_a_token_for_one_organisation_does_not_reach_its_users_other(office, manager):
    other = Office("other")
    with scope(organisation=other.organisation):
        Membership.objects.create(user=manager.user, role=Role.MANAGER)
        job = services.request_recalculation(services.open_year(2025))
    services.open_year(2025)
    client, _ = script(manager, only_for=office.organisation.pk)
    assert client.get(office.url("api-year", 2025)).status_code == 200
    for url in (other.url("api-year", 2025), reverse("api-job", args=[job.pk])):
        assert (manager.get(url).status_code, client.get(url).status_code) == (200, 404)


def test_the_page_offers_only_ones_own_organisations(office, manager):
    other = Office("other").organisation
    page = manager.post(reverse("tokens"), {"name": "script", "only_for": other.pk})
    assert "only_for" in page.context["form"].errors
    assert other.name not in text_of(page)


def test_a_token_over_its_rate_waits_for_the_next_minute_and_others_do_not(office, manager):
    services.open_year(2025)
    (client, _), url = script(manager, own_rate=2), office.url("api-year", 2025)
    answers = [client.get(url) for _ in range(3)]
    assert [each.status_code for each in answers] == [200, 200, 429]
    assert 0 < int(answers[2]["Retry-After"]) <= 60
    assert manager.get(url).status_code == 200
    with mock.patch("time.time", return_value=time.time() + 61):
        assert client.get(url).status_code == 200


def test_no_token_can_raise_the_installations_rate(office, manager, settings):
    settings.API_RATE = 1
    client, _ = script(manager, own_rate=100)
    assert [client.get(office.url("api-year", 2025)).status_code for _ in range(2)] == [404, 429]
