"""Getting in: signing in, invitations, password resets and tokens."""

import datetime
import re

import pytest
from django.core import mail
from django.urls import reverse
from django.utils import timezone

from accounts import services
from accounts.models import ApiToken, Invitation, Membership, Role, Site, User
from tests.offices import PASSWORD, Person, text_of

NEW_ACCOUNT = {
    "username": "newcomer",
    "email": "newcomer@example.org",
    "password1": "correct horse 42",
    "password2": "correct horse 42",
}


def sign_in(login, password):
    visitor = Person()
    response = visitor.post(reverse("account_login"), {"login": login, "password": password})
    return "_auth_user_id" in visitor.session, text_of(response)


def secret_on(response):
    return re.search(r'id="secret" class="secret" value="([^"]+)"', text_of(response))[1]


def test_a_user_signs_in_by_name_or_by_address(manager):
    assert sign_in(manager.user.username, PASSWORD)[0]
    assert sign_in(manager.user.email, PASSWORD)[0]


def test_five_wrong_passwords_lock_out_even_the_right_one(manager):
    for _ in range(5):
        assert not sign_in(manager.user.username, "a guess")[0]
    signed_in, page = sign_in(manager.user.username, PASSWORD)
    assert not signed_in
    assert "Too many failed login attempts" in page


def test_an_invitation_makes_one_account_with_its_role_and_sites(office, manager):
    site = Site.objects.create(name="Plant")
    response = manager.submit(
        "member-invite", email="newcomer@example.org", role="staff", sites=[site.pk]
    )
    assert "No mail was sent" in text_of(response)
    link = secret_on(response)
    assert Person().post(link, NEW_ACCOUNT).url == office.url("overview")
    membership = Membership.objects.get(user__username="newcomer")
    assert (membership.role, membership.limited, list(membership.sites.all())) == (
        "staff",
        True,
        [site],
    )
    assert Person().post(link, NEW_ACCOUNT | {"username": "second"}).status_code == 404


def test_an_invitation_is_mailed_when_there_is_a_mail_server(manager, settings):
    settings.EMAIL_URL = "smtp://127.0.0.1"
    link = secret_on(manager.submit("member-invite", email="newcomer@example.org", role="viewer"))
    assert [(sent.to, link in sent.body) for sent in mail.outbox] == [
        (["newcomer@example.org"], True)
    ]


def test_an_invitation_expires_after_a_week(manager):
    link = secret_on(manager.submit("member-invite", email="newcomer@example.org", role="viewer"))
    Invitation.objects.update(created_at=timezone.now() - datetime.timedelta(days=7, minutes=1))
    assert Person().get(link).status_code == 404


def test_someone_with_an_account_joins_as_they_are(manager):
    link = secret_on(manager.submit("member-invite", email="x@example.org", role="verifier"))
    user = User.objects.create_user("known")
    Person(user).post(link)
    assert Membership.objects.get(user=user).role == "verifier"


def test_a_weak_password_does_not_use_up_the_invitation(manager):
    link = secret_on(manager.submit("member-invite", email="x@example.org", role="viewer"))
    response = Person().post(link, NEW_ACCOUNT | {"password1": "short", "password2": "short"})
    assert "too short" in text_of(response)
    assert Invitation.open().count() == 1


@pytest.mark.django_db
def test_only_the_latest_first_admin_link_works_and_only_once():
    earlier, link = services.first_admin_path(), services.first_admin_path()
    assert Person().get(earlier).status_code == 404
    admin = Person()
    admin.post(link, NEW_ACCOUNT)
    assert services.first_admin_path() is None
    admin.post(reverse("organisation-new"), {"name": "First", "slug": "first"})
    user = User.objects.get()
    assert (user.is_superuser, user.is_factor_admin) == (True, True)
    assert [(m.organisation.slug, m.role) for m in services.memberships_of(user)] == [
        ("first", "manager")
    ]


def reset_through(link):
    visitor = Person()
    form = visitor.get(link, follow=True).request["PATH_INFO"]
    visitor.post(form, {"password1": "a brand new phrase", "password2": "a brand new phrase"})


def test_a_forgotten_password_is_reset_by_mail(manager, settings):
    settings.EMAIL_URL = "smtp://127.0.0.1"
    Person().post(reverse("account_reset_password"), {"email": manager.user.email})
    reset_through(re.search(r"http://\S+/key/\S+", mail.outbox[0].body)[0])
    assert sign_in(manager.user.username, "a brand new phrase")[0]
    assert not sign_in(manager.user.username, PASSWORD)[0]


def test_with_no_mail_server_the_admin_hands_out_a_reset_link(manager):
    assert "Ask its admin" in text_of(Person().get(reverse("account_reset_password")))
    admin = Person(User.objects.create_user("admin", is_superuser=True))
    reset_through(secret_on(admin.post(reverse("user-reset", args=[manager.user.pk]))))
    assert sign_in(manager.user.username, "a brand new phrase")[0]


def test_a_token_is_stored_hashed_and_works_until_it_is_revoked(office, manager):
    manager.submit("year-new", year=2025)
    secret = secret_on(manager.post(reverse("tokens"), {"name": "script"}))
    token = ApiToken.objects.get(name="script")
    assert secret not in str(vars(token))

    def status():
        return (
            Person()
            .get(office.url("api-year", 2025), headers={"Authorization": f"Bearer {secret}"})
            .status_code
        )

    assert status() == 200
    manager.post(reverse("token-revoke", args=[token.pk]))
    assert status() == 401


def test_the_last_manager_can_be_neither_demoted_nor_removed(office, manager):
    own = Membership.objects.get(user=manager.user).pk
    assert "at least one manager" in text_of(manager.submit("member-edit", own, role="staff"))
    assert "at least one manager" in text_of(manager.submit("member-delete", own))
    office.hire(Role.MANAGER)
    assert manager.submit("member-edit", own, role="staff").status_code == 302
