"""The menu, and the pages that say that something went wrong."""

import re

from django.test import Client
from django.urls import reverse

from accounts.models import Membership, Role, User
from tests.offices import text_of


def test_the_menu_stays_on_the_factor_tables_for_as_long_as_one_is_a_member(office):
    viewer, vehicles = office.hire(Role.VIEWER), office.url("vehicle-list")
    assert vehicles not in text_of(viewer.get(reverse("editions")))
    viewer.open("overview")
    page = text_of(viewer.get(reverse("editions")))
    assert vehicles in page
    assert office.url("imports") not in page
    assert page.count('<details name="menu" open>') == 1

    Membership.objects.get(user=viewer.user).delete()
    assert "acme Ltd" not in text_of(viewer.get(reverse("editions")))


def test_the_sign_in_page_says_how_to_become_the_first_admin(db):
    def page():
        return text_of(Client().get(reverse("account_login"), headers={"Accept-Language": "en"}))

    assert "has no admin yet" in page()
    User.objects.create(username="admin", is_superuser=True)
    assert "has no admin yet" not in page()


def test_an_empty_choice_is_one_dash_for_links_and_codes_alike(manager):
    page = text_of(manager.open("fuel-new"))
    assert "-----" not in page
    for name in ("facility", "site", "unit"):
        assert re.search(rf'<select name="{name}"[^>]*>\s*<option value="" selected>–<', page)


def test_a_spent_password_reset_link_says_so_in_our_own_words(db):
    url = reverse("account_reset_password_from_key", args=["1", "spent"])
    assert "더 이상 쓸 수 없는 링크입니다" in text_of(Client().get(url))


def test_a_stale_form_is_explained_in_korean(db):
    response = Client(enforce_csrf_checks=True).post(reverse("account_login"))
    assert response.status_code == 403
    assert "페이지가 만료되었습니다" in text_of(response)
