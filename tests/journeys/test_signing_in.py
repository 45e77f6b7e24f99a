import pytest
from playwright.sync_api import expect

from tests.accounts.signing import code_of, identity_provider

pytestmark = pytest.mark.browser


@pytest.fixture
def provider(monkeypatch):
    """Named before the server, which reads its settings as it starts."""
    with identity_provider() as started:
        for name, value in started.environment.items():
            monkeypatch.setenv(name, value)
        yield started


def test_a_newcomer_joins_by_single_sign_on_where_two_factors_are_required(provider, server, visit):
    def press(page, name):
        page.locator("main :is(button, a.button)", has_text=name).click()

    def set_up(page):
        press(page, "Set up two-factor sign-in")
        expect(page.get_by_role("img", name="QR code").locator("svg")).to_be_visible()
        key = page.inner_text("#key")
        page.fill("[name=code]", code_of(key))
        press(page, "Turn on")
        assert len(page.input_value("#codes").split()) == 10
        press(page, "Go on")
        return key

    home = f"/o/{server.accounts['other_staff']['organisation']}/"
    manager = visit("other_staff")
    manager.wait_for_url(f"**{home}**")
    manager.goto("/accounts/security/")
    set_up(manager)
    manager.goto(f"{home}settings/")
    manager.check("[name=requires_two_factor]")
    press(manager, "Save")
    expect(manager.get_by_role("status")).to_contain_text("Saved")
    manager.goto(f"{home}members/invite/")
    manager.fill("[name=email]", provider.person["email"])
    manager.select_option("[name=role]", "viewer")
    press(manager, "Invite")

    newcomer = visit()
    newcomer.goto(manager.input_value("#secret"))
    press(newcomer, "Sign in with Acme ID")
    expect(newcomer.locator(".notice.warning")).to_contain_text("You need it to work in")
    key = set_up(newcomer)
    newcomer.wait_for_url(f"**{home}**")

    later = visit()
    later.goto(f"{home}sites/")
    press(later, "Sign in with Acme ID")
    later.fill("[name=code]", code_of(key))
    press(later, "Sign in")
    expect(later.locator("h1")).to_have_text("Sites")
