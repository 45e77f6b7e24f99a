import argparse
import datetime

import pytest
from allauth.mfa.models import Authenticator
from django.urls import reverse

from accounts import services
from accounts.models import ApiToken, AuditEntry, Invitation, Membership, Organisation, Role, User
from accounts.signing_in import passwords
from config.commands import accounts as commands
from tests.accounts.signing import code_of, set_up_two_factor, sign_in, user_of
from tests.offices import PASSWORD, Office, Person
from verification.models import Notification

pytestmark = pytest.mark.usefixtures("committing")
SECURITY = "/accounts/security/"


@pytest.fixture
def required(office):
    Organisation.objects.filter(pk=office.organisation.pk).update(requires_two_factor=True)


def test_a_password_alone_no_longer_signs_in_and_each_code_works_once(office, manager):
    key, recovery = set_up_two_factor(manager)
    assert len(recovery) == 10
    assert recovery[0] not in manager.get(reverse("mfa_view_recovery_codes")).text
    assert user_of(sign_in(manager.user)) is None
    assert user_of(sign_in(manager.user, code=code_of(key, 5))) is None
    for code in (code_of(key), recovery[3]):
        assert user_of(sign_in(manager.user, code=code)) == manager.user.pk
        assert user_of(sign_in(manager.user, code=code)) is None


def test_guessing_codes_is_cut_short(manager):
    key, _ = set_up_two_factor(manager)
    guesser = sign_in(manager.user)
    assert guesser.post(reverse("mfa_authenticate"), {}).status_code == 200
    for _ in range(5):
        sign_in(manager.user, code="12345", browser=guesser)
    assert "Too many" in sign_in(manager.user, code=code_of(key), browser=guesser).answer.text


def test_turning_it_on_ends_the_sessions_that_only_had_a_password(office, manager):
    elsewhere = sign_in(manager.user, office)
    assert elsewhere.open("site-list").status_code == 200
    set_up_two_factor(manager)
    assert elsewhere.open("site-list").url.startswith(reverse("account_login"))
    assert manager.open("site-list").status_code == 200


def test_an_older_session_gives_its_password_before_changing_anything(manager, monkeypatch):
    monkeypatch.setattr(passwords, "JUST_SIGNED_IN", datetime.timedelta(0))
    asked = manager.get(reverse("mfa_activate_totp")).url
    assert asked.startswith(reverse("account_reauthenticate"))
    assert "QR code" in manager.post(asked, {"password": PASSWORD}, follow=True).text


def test_a_manager_can_require_it_only_once_they_have_it(office, manager):
    def require():
        manager.submit("organisation-settings", name="acme", requires_two_factor="on")
        return Organisation.objects.get().requires_two_factor

    assert not require()
    set_up_two_factor(manager)
    assert require()
    office.hire(Role.STAFF)
    assert manager.open("member-list").text.count("In use") == 1


@pytest.mark.parametrize("role", [Role.STAFF, Role.VERIFIER])
def test_until_it_is_set_up_only_that_organisation_is_closed(office, required, role):
    person, other = office.hire(role), Office("other")
    with other.scope():
        Membership.objects.create(user=person.user, role=Role.VIEWER)
    Notification.objects.create(
        user=person.user, organisation=office.organisation, template="news", params={}, path="/"
    )

    def reached():
        listed = person.get(reverse("api-organisations")).json()["results"]
        return [each["slug"] for each in listed], "news" in person.get(
            reverse("notifications")
        ).text

    assert person.open("site-list").url == person.get("/").url == SECURITY
    assert "You need it to work in acme Ltd." in person.get(SECURITY).text
    assert "requires two-factor" in person.open("api-years").json()["detail"]
    assert reached() == (["other"], False)
    assert person.get(other.url("site-list")).status_code == 200

    set_up_two_factor(person)
    assert person.open("site-list").status_code == 200
    assert person.open("api-years").status_code == 403  # Made when a password was enough.
    token = ApiToken(user=person.user, name="new").issue()
    person.defaults["HTTP_AUTHORIZATION"] = f"Bearer {token}"
    assert reached() == (["acme", "other"], True)

    person.post(reverse("mfa_deactivate_totp"))
    assert person.open("site-list").url == SECURITY
    assert person.open("api-years").status_code == 403


def test_an_invitation_is_no_way_round(office, required):
    secret = Invitation(organisation=office.organisation, role=Role.MANAGER).issue()
    account = {"username": "new", "email": "new@example.org"}
    account |= {"password1": PASSWORD, "password2": PASSWORD}
    newcomer = Person()
    joined = newcomer.post(services.invitation_path(secret), account, follow=True)
    assert joined.request["PATH_INFO"] == SECURITY
    assert len(set_up_two_factor(newcomer)[1]) == 10


def test_a_reset_link_is_no_way_round(manager):
    key, _ = set_up_two_factor(manager)
    browser, new = Person(), "another long password"
    form = browser.get(services.password_reset_path(User.objects.get())).url
    browser.post(form, {"password1": new, "password2": new})
    assert user_of(browser) is None
    assert user_of(sign_in(manager.user, password=new, browser=browser)) is None
    assert user_of(sign_in(manager.user, password=new, code=code_of(key))) == manager.user.pk


def test_the_command_for_a_lost_device_signs_it_out(office, manager, required, monkeypatch):
    monkeypatch.setattr(commands, "open_installation", lambda: None)
    set_up_two_factor(manager)
    assert commands.reset_two_factor(argparse.Namespace(username="nobody")) == 2
    assert commands.reset_two_factor(argparse.Namespace(username=manager.user.username)) == 0
    assert not Authenticator.objects.exists()
    assert manager.get(SECURITY).url.startswith(reverse("account_login"))
    assert sign_in(manager.user, office).open("site-list").url == SECURITY
    logged = AuditEntry._base_manager.filter(model="accounts.user", action="changed")
    assert [entry.after for entry in logged] == [{"two-factor": "reset"}, {"two-factor": "on"}]
