import pytest
import requests
from allauth.socialaccount.models import SocialAccount
from django.urls import reverse

from accounts import services
from accounts.models import Invitation, Membership, Organisation, Role, User
from config import environment
from tests.accounts.signing import code_of, identity_provider, set_up_two_factor, sign_in, user_of
from tests.offices import Person


@pytest.fixture
def use(settings, monkeypatch):
    def configure(provider):
        for name, value in provider.environment.items():
            monkeypatch.setenv(name, value)
        given = settings.SOCIALACCOUNT_PROVIDERS["openid_connect"]
        apps = {"APPS": environment.identity_providers()}
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": given | apps}

    return configure


@pytest.fixture
def provider(office, use):
    with identity_provider() as server:
        use(server)
        yield server


@pytest.fixture
def invited(office):
    invitation = Invitation(
        organisation=office.organisation, email="New@example.org", role=Role.STAFF
    )
    return services.invitation_path(invitation.issue())


def way_back(browser, **form):
    leaving = browser.post(reverse("oidc-start"), form)
    address = leaving["Refresh"].removeprefix("0; url=")
    return requests.get(address, allow_redirects=False).headers["Location"]


def through_provider(browser=None, **form):
    browser = browser or Person()
    browser.answer = browser.get(way_back(browser, **form), follow=True)
    return browser


def test_an_invited_person_gets_an_account_and_is_known_by_subject_afterwards(provider, invited):
    assert "Sign in with Acme ID" in Person().get(invited).text
    browser = through_provider(next=invited)
    joined = Membership.objects.get(role=Role.STAFF).user
    assert (joined.pk, joined.username) == (user_of(browser), "new")
    assert not joined.has_usable_password()
    assert browser.answer.status_code == 200
    assert browser.get(reverse("account_change_password"), follow=True).status_code == 200
    assert not Invitation.objects.exists()
    provider.person = {"sub": "7", "email": "renamed@example.org"}
    assert user_of(through_provider()) == joined.pk
    User.objects.filter(pk=joined.pk).update(is_active=False)
    assert user_of(through_provider()) is None


def test_a_stranger_gets_no_account(provider):
    browser = through_provider()
    assert "no account or invitation for new@example.org" in browser.answer.text
    assert (user_of(browser), User.objects.count()) == (None, 1)


def test_an_account_is_linked_once_its_own_password_is_given(provider, office, manager):
    provider.person["email"] = manager.user.email
    browser = through_provider()
    assert "Sign in with its password once" in browser.answer.text
    assert user_of(browser) is None
    sign_in(office.hire(Role.STAFF).user, browser=browser)
    assert not SocialAccount.objects.exists()
    sign_in(manager.user, browser=through_provider())
    assert user_of(through_provider()) == manager.user.pk


@pytest.mark.parametrize("claim", [{}, {"email_verified": False}, {"email_verified": "false"}])
def test_an_unverified_address_opens_no_account_and_no_invitation(
    provider, manager, invited, claim
):
    for email in (manager.user.email, "new@example.org"):
        provider.person = {"sub": "7", "email": email} | claim
        browser = through_provider()
        assert "has not verified your email address" in browser.answer.text
        assert user_of(browser) is None
        sign_in(manager.user, browser=browser)
    assert (SocialAccount.objects.count(), Invitation.objects.count()) == (0, 1)


def test_someone_signed_in_links_and_unlinks_without_any_address(provider, office, manager):
    provider.person = {"sub": "7"}
    through_provider(manager, process="connect")
    second = through_provider(office.hire(Role.STAFF), process="connect")
    assert "linked to another account" in second.answer.text
    assert user_of(through_provider()) == manager.user.pk
    manager.post(reverse("oidc-unlink"))
    assert user_of(through_provider()) is None


@pytest.mark.parametrize(
    "claims", [{"aud": "another-client"}, {"iss": "https://example.org"}, {"exp": 1}, {"sub": "8"}]
)
def test_a_token_that_is_not_for_us_or_for_now_is_refused(provider, invited, claims):
    provider.claims = claims
    browser = through_provider()
    assert (browser.answer.status_code, user_of(browser), User.objects.count()) == (401, None, 1)


def test_the_way_back_works_only_with_its_state_in_its_browser_and_once(provider, invited):
    browser, other = Person(), Person()
    address = way_back(browser)
    assert browser.get(address + "x").status_code == other.get(address).status_code == 401
    assert user_of(browser) is user_of(other) is None
    assert browser.get(address).status_code == 302
    assert browser.get(address).status_code == 401


def test_another_providers_user_with_the_same_subject_is_a_stranger(provider, manager, use):
    through_provider(manager, process="connect")
    with identity_provider() as second:
        use(second)
        assert user_of(through_provider()) is None


def test_a_provider_that_cannot_be_discovered_gives_a_page_and_a_log_line(provider, use, caplog):
    provider.environment["JANGBU_OIDC_URL"] += "/mistyped"
    use(provider)
    assert "did not succeed" in Person().post(reverse("oidc-start")).text
    assert "404" in caplog.text


def test_it_is_no_way_round_the_second_factor(provider, invited, committing):
    Organisation.objects.update(requires_two_factor=True)
    first = through_provider()
    assert first.answer.request["PATH_INFO"] == reverse("mfa_index")
    key, _ = set_up_two_factor(first)
    again = through_provider()
    assert user_of(again) is None
    again.post(reverse("mfa_authenticate"), {"code": code_of(key)})
    assert user_of(again) == user_of(first)


@pytest.mark.parametrize(
    ("name", "value"), [("JANGBU_OIDC_CLIENT_ID", ""), ("JANGBU_OIDC_URL", "http://example.org")]
)
def test_unusable_settings_stop_the_start(provider, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(SystemExit, match=name):
        environment.identity_providers()
