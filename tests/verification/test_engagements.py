import datetime

import pytest
from django.urls import reverse

from accounts.models import Membership, Role
from fleet.models import DrivingLog
from tests.offices import PASSWORD, Office, Person, text_of
from tests.verification.years import DRIVING, filled, stored, submitted
from verification.models import Engagement

TERMS = {
    "body": "Checkers",
    "assurance": "reasonable",
    "materiality_percent": "2.5",
    "ends_on": "2099-12-31",
}


def invite(office):
    return office.manager.submit("engagement-new", 2024, email="v@example.org", **TERMS).context[
        "secret"
    ]


def test_an_invited_verifier_gets_one_year_of_each_client_in_one_queue(office, manager):
    office.once(filled)
    manager.upload(DRIVING.replace("2024", "2025"))
    verifier = Person(office=office)
    account = {"username": "outside", "email": "v@example.org"}
    verifier.post(invite(office), account | {"password1": PASSWORD, "password2": PASSWORD})
    other = Office("other")
    with other.scope():
        filled(other)
        verifier.post(invite(other))
        submitted(other)

    rows = verifier.get("/", follow=True).context["rows"]
    assert [row["url"] for row in rows] == [o.url("verification", 2024) for o in (other, office)]
    assert verifier.open("lines", 2024).status_code == 200
    for refused in (verifier.open("lines", 2025), verifier.open("driving-list")):
        assert (refused.status_code, "covers only 2024" in text_of(refused)) == (403, True)

    manager.submit("engagement-edit", 2024, Engagement.objects.get().pk, end="")
    assert "has ended" in text_of(verifier.open("lines", 2024))
    assert len(verifier.get(reverse("queue")).context["rows"]) == 1


def test_a_manager_who_follows_the_verifiers_link_does_not_use_it_up(office, manager):
    office.once(filled)
    link = invite(office)
    assert manager.post(link).status_code == 409
    assert Engagement.objects.get().verifier is None
    assert Person().get(link).status_code == 200


def edited(office, person):
    log = DrivingLog.objects.first()
    person.submit("driving-edit", log.pk, when="2024-02", vehicle=log.vehicle_id, distance_km="1")


def deleted(office, person):
    person.submit("driving-delete", DrivingLog.objects.first().pk)


def imported(office, person):
    person.upload(DRIVING.replace("-0", "-1").replace("-12", "-10"))


def signed(office, person):
    person.submit("api-submit", 2024)


def imported_another_year(office, person):
    person.upload(DRIVING.replace("2024", "2023"))


@pytest.mark.parametrize(
    ("deed", "allowed"),
    [(edited, 0), (deleted, 0), (imported, 0), (signed, 0), (imported_another_year, 1)],
)
def test_nobody_verifies_what_they_entered_or_signed_off(office, manager, deed, allowed):
    office.once(filled)
    former = office.hire(Role.MANAGER)
    deed(office, former)
    Membership.objects.filter(user=former.user).update(role=Role.VERIFIER)
    answer = manager.submit("engagement-new", 2024, verifier=former.user.pk, **TERMS)
    assert Engagement.objects.count() == allowed
    assert ("cannot verify it" in text_of(answer)) != allowed


def test_independence_is_checked_again_at_each_step(office):
    office.once(filled)
    person = office.hire(Role.STAFF)
    Engagement.objects.create(year=stored(), verifier=person.user, ends_on=datetime.date.max)
    edited(office, person)
    submitted(office)
    assert person.submit("review-start", 2024, 1).status_code == 403
    Membership.objects.filter(user=person.user).update(role=Role.VERIFIER)
    assert "cannot verify it" in text_of(person.submit("review-start", 2024, 1))
    assert stored().status == "submitted"


def test_a_submitted_year_shows_its_stage_and_asks_for_a_verifier_until_it_has_one(office, manager):
    office.once(filled)
    submitted(office)
    page = text_of(manager.open("verification", 2024))
    assert '<li aria-current="step">Submitted</li>' in page
    assert "a manager engages a verifier" in page
    invite(office)
    assert "waits for its verifier" in text_of(manager.open("verification", 2024))
