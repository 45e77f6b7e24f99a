import datetime
import importlib
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from accounts.models import ApiToken, Departure, Invitation, Membership, Role, Site, User
from jobs.models import Job
from ledger.models import ReportingYear
from tests.accounts.signing import sign_in
from tests.offices import Office, Person
from verification import engagements
from verification.models import Engagement

FILE = b"date,site,fuel,quantity,unit\n2025-01,Plant,diesel,10,L\n"
DAY = datetime.timedelta(days=1)


def membership_of(person):
    return Membership.objects.get(user=person.user)


def remove(person):
    assert (
        person.office.manager.submit("member-delete", membership_of(person).pk).status_code == 302
    )


def take_back(person):
    Membership.objects.create(user=person.user, role=Role.STAFF)


def reach(person, office):
    return [person.get(office.url(route)).status_code for route in ("api-years", "site-list")]


def test_removal_closes_this_organisation_for_good_and_no_other(office):
    person, other = office.hire(Role.STAFF), Office("other")
    with other.scope():
        Membership.objects.create(user=person.user, role=Role.STAFF)
    for each in (office, other):
        ApiToken(user=person.user, name=each.organisation.slug, only_for=each.organisation).issue()
    remove(person)
    assert (reach(person, office), reach(person, other)) == ([404, 404], [200, 200])
    assert {token.name for token in person.user.tokens.all()} == {"test", "other"}

    take_back(person)
    listed = person.get(reverse("api-organisations")).json()["results"]
    assert [each["slug"] for each in listed] == ["other"]
    assert reach(person, office) == [403, 302]
    assert reach(sign_in(person.user, browser=person), office) == [403, 200]
    assert reach(Person(person.user), office) == [200, 200]


@pytest.mark.parametrize("back", [False, True])
def test_their_waiting_import_fails_and_says_why(office, back):
    person = office.hire(Role.STAFF)
    person.submit("api-imports", file=SimpleUploadedFile("a.csv", FILE))
    remove(person)
    if back:
        take_back(person)
    office.work()
    job = Job.objects.get()
    assert (job.state, Site.objects.count()) == ("failed", 0)
    assert "lost their access" in job.problems[0]["message"]["en"]


def test_the_figures_still_follow_what_they_saved(office, manager):
    person = office.hire(Role.STAFF)
    person.upload(FILE)
    assert person.submit("api-recalculate", 2025).status_code == 202
    remove(person)
    office.work()
    assert set(Job.objects.values_list("state", flat=True)) == {"done"}


@pytest.mark.parametrize("how", ["removed", "demoted", "deactivated"])
def test_the_invitations_that_they_sent_go_with_them(office, manager, how):
    person = office.hire(Role.MANAGER)
    person.submit("member-invite", email="spare@example.org", role=Role.MANAGER)
    manager.submit("member-invite", email="kept@example.org", role=Role.STAFF)
    if how == "removed":
        manager.submit("member-invite", email=person.user.email.upper(), role=Role.STAFF)
        remove(person)
    elif how == "demoted":
        manager.submit("member-edit", membership_of(person).pk, role=Role.VIEWER)
    else:
        admin = Person(User.objects.create_user("admin", is_superuser=True))
        admin.post(reverse("user-access", args=[person.user.pk]), {})
        admin.post(reverse("user-access", args=[person.user.pk]), {"is_active": "on"})
        assert reach(person, office) == [401, 302]
    assert [each.email for each in Invitation.objects.all()] == ["kept@example.org"]


@pytest.mark.parametrize("how", ["ended", "ran out"])
def test_a_new_engagement_revives_no_token_of_the_last(office, manager, how):
    manager.upload(FILE)
    verifier, today = office.hire(Role.VERIFIER), timezone.localdate()
    ApiToken.objects.update(created_at=timezone.now() - 9 * DAY)

    def engage():
        terms = {"year": ReportingYear.objects.get(year=2025), "body": "Body", "ends_on": today}
        engagements.engage(made := Engagement(verifier=verifier.user, **terms))
        return made

    first, second = engage(), engage()
    engagements.end(first)
    assert verifier.open("api-year", 2025).status_code == 200
    if how == "ended":
        engagements.end(second)
        assert verifier.open("verification", 2025).status_code == 403
    else:
        Engagement.objects.update(ends_on=today - 2 * DAY)
    engage()
    assert "before you left" in verifier.open("api-year", 2025).json()["detail"]
    assert Person(verifier.user, office).open("api-year", 2025).status_code == 200


def test_those_removed_under_an_earlier_version_are_found_in_the_log(office):
    gone, back = office.hire(Role.STAFF), office.hire(Role.STAFF)
    remove(gone)
    remove(back)
    take_back(back)
    Departure.objects.all().delete()
    migration = importlib.import_module("accounts.migrations.0004_earlier_departures")
    migration.record(apps, SimpleNamespace(connection=connection))
    assert [each.user for each in Departure.objects.all()] == [gone.user]
