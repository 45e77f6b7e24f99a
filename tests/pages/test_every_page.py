"""Each page of the permission matrix, which has every route, in Chromium with axe.

Roles, languages and widths take turns over the pages. Every page's Korean is read.
"""

import itertools
import shutil
import time
from dataclasses import dataclass

import pytest
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.conf import settings
from django.urls import reverse
from playwright.sync_api import sync_playwright

from accounts.models import User
from tests.offices import PASSWORD, Office, Person, text_of
from tests.pages.inspection import Window, english_in
from tests.permissions.test_matrix import ROUTES, address, ask, populated

SCREENS = [("ko", 1366), ("en", 390), ("en", 1366), ("ko", 390)]
EXCUSED = {
    "openid_connect_callback": "leads on to the start or to signing in",
    "submit": "its year in the matrix is submitted already; another is visited below",
    "request-answer": "in the request's own language; visited in Korean below",
    "job-progress": "a part of the pages that wait",
    "overview": "leads to a dashboard; an empty organisation's is visited below",
}
QUOTING_THE_LOG = {"audit", "installation", "draft-details"}
"""The log keeps words as they were written, in whatever language."""
TYPED_BY_USERS = {"Known and accepted."}
STAND_INS = ["enrolled", "halfway", "passwordless"]
"""For the pages of one's account that none of the matrix's people are shown."""


@dataclass
class Visit:
    name: str
    person: Person | None
    """None if it was shown to no one."""
    url: str
    korean: str


def is_page(response):
    return response.status_code == 200 and response["Content-Type"].startswith("text/html")


def in_korean(person):
    person.defaults["HTTP_ACCEPT_LANGUAGE"] = "ko"
    return person


def stand_ins():
    user = User.objects.create_user("enrolled", None, PASSWORD)
    TOTP.activate(user, generate_totp_secret())
    RecoveryCodes.activate(user)
    enrolled, halfway = Person(user), Person()
    session = enrolled.session  # They count as having just signed in, however long this takes.
    session["account_authentication_methods"] = [{"method": "mfa", "at": time.time() + 3600}]
    session.save()
    halfway.post(reverse("account_login"), {"login": "enrolled", "password": PASSWORD})
    passwordless = Person(User.objects.create_user("passwordless"))
    return dict(zip(STAND_INS, (enrolled, halfway, passwordless), strict=True))


def visit_to(name, things, people, turn):
    """None if the route gives a file or JSON. The figures that a page waits for are made first."""
    url = address(name, things)
    allowed = sorted(ROUTES[name].by_method["get"] & people.keys())
    turn %= len(allowed) or 1
    for who in allowed[turn:] + allowed[:turn] + STAND_INS:
        response = ask(people[who], "get", url)
        if not response.get("Content-Type", "").startswith("text/html"):
            return None
        if is_page(response):
            is_download = "jobs/document.html" in (each.name for each in response.templates)
            if 'class="progress"' in response.body and not is_download:
                people[who].get(url)
                things.office.work()
                response = ask(people[who], "get", url)
            return Visit(name, people[who], url, response.body)
    return Visit(name, None, url, "")


def visits():
    things, newcomer = populated("ours"), in_korean(Office("new").manager)
    admin = User.objects.create_user("admin", None, PASSWORD, is_superuser=True)
    factor_admin = User.objects.create_user("factors", None, PASSWORD, is_factor_admin=True)
    others = {"admin": Person(admin), "factor_admin": Person(factor_admin), "anonymous": Person()}
    others |= stand_ins()
    people = {who: in_korean(person) for who, person in (things.people | others).items()}
    names = [name for name, route in ROUTES.items() if "get" in route.by_method]
    found = [
        visit_to(name, things, people, turn)
        for turn, name in enumerate(names)
        if name not in EXCUSED
    ]
    for name, person, url in (
        ("guide", newcomer, newcomer.office.url("overview")),
        ("submit", people["manager"], things.office.url("submit", 2025)),
        ("request-answer", people["anonymous"], address("request-answer", things) + "?language=ko"),
        ("403", people["viewer"], things.office.url("member-list")),
        ("404", people["viewer"], "/nowhere/"),
    ):
        response = person.get(url)
        assert response.status_code == (int(name) if name.isdigit() else 200), name
        found.append(Visit(name, person, url, text_of(response)))
    return [visit for visit in found if visit]


@pytest.mark.browser
def test_no_page_has_a_serious_violation_an_error_or_english_among_its_korean(live_server):
    planned = visits()
    faults = [f"{v.name}: give it what it needs, or excuse it" for v in planned if not v.person]
    planned = [visit for visit in planned if visit.person]
    assert EXCUSED.keys() <= ROUTES.keys()
    assert {"dashboard", "account_login", "installation"} <= {visit.name for visit in planned}
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "The browser tests need chromium on the PATH."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        context = browser.new_context()
        context.set_default_timeout(90_000)
        window, framed = Window(context), set()
        for visit, (language, width) in zip(planned, itertools.cycle(SCREENS)):
            cookies = {name: cookie.value for name, cookie in visit.person.cookies.items()}
            cookies[settings.LANGUAGE_COOKIE_NAME] = language
            context.clear_cookies()
            context.add_cookies(
                [{"name": k, "value": v, "url": live_server.url} for k, v in cookies.items()]
            )
            window.page.set_viewport_size({"width": width, "height": 800})
            frame = (visit.person, width)
            found = window.faults_of(live_server.url + visit.url, frame=frame not in framed)
            framed.add(frame)
            if window.page.url != live_server.url + visit.url:
                found.append(f"The browser was sent to {window.page.url}.")
            if visit.name not in QUOTING_THE_LOG:
                english = sorted(english_in(visit.korean) - TYPED_BY_USERS)
                found += [f"English: {text}" for text in english]
            faults += [f"{visit.name} ({language}, {width}): {fault}" for fault in found]
    assert not faults, "\n".join(faults)
