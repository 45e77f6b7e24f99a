"""Every route, for every kind of person, in two organisations that must not see each other."""

import importlib
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.conf import settings
from django.db import connection, transaction
from django.urls import URLResolver, get_resolver, resolve, reverse

from accounts.models import User
from tests.offices import PASSWORD, Office, Person, text_of
from tests.permissions.matrix import ANYONE, ENGAGED, ENGAGED_YEARS, MEMBERS, thing

APPS = [
    importlib.import_module(f"tests.permissions.of_{app}")
    for app in settings.INSTALLED_APPS
    if (Path(__file__).parent / f"of_{app}.py").exists()
]
ROUTES = {name: route for app in APPS for name, route in app.ROUTES.items()}


def patterns(resolver=None, prefix=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            yield from patterns(entry, prefix + str(entry.pattern))
        else:
            yield entry.name, prefix + str(entry.pattern)


IN_ORGANISATION = {name for name, path in patterns() if "<slug:slug>" in path}


def populated(slug):
    office = Office(slug)
    things = SimpleNamespace(office=office, mark=f"{slug}mark", far_mark=f"{slug}markfar")
    with office.scope():
        for app in APPS:
            getattr(app, "populate", lambda office, things: None)(office, things)
    office.work()
    return things


def address(name, things, *, under=None, prefix=""):
    args = [
        getattr(things, prefix + a.name) if isinstance(a, thing) else a for a in ROUTES[name].args
    ]
    args = [getattr(arg, "pk", arg) for arg in args]
    return (
        (under or things).office.url(name, *args)
        if name in IN_ORGANISATION
        else reverse(name, args=args)
    )


def ask(person, method, url):
    with transaction.atomic():
        response = getattr(person, method)(url)
        response.body = text_of(response)
        transaction.set_rollback(True)
    return response


def admitted(response):
    to_sign_in = response.get("Location", "").startswith(reverse("account_login") + "?next=")
    return response.status_code not in (401, 403, 404, 405) and not to_sign_in


def within_engagement(name, url, who):
    yearless = name not in IN_ORGANISATION or name in ("overview", "job-progress")
    in_year = resolve(url).kwargs.get("year") in ENGAGED_YEARS
    return "verifier" in who and (yearless or in_year)


def test_every_route_is_in_the_matrix():
    assert sorted(map(str, (name for name, _ in patterns()))) == sorted(ROUTES)


def test_every_method_of_an_api_route_is_in_the_matrix():
    for name, route in ROUTES.items():
        args = [1 if isinstance(arg, thing) else arg for arg in route.args]
        if name.startswith("api-") and name != "api-job":
            view = resolve(reverse(name, args=["any"] * (name in IN_ORGANISATION) + args)).func
            served = {method.lower() for method in view.view_class()._allowed_methods()}
            assert served - {"head", "options"} == set(route.by_method), name


def everyone(ours, theirs):
    return ours.people | {
        "outsider": theirs.office.manager,
        "admin": Person(User.objects.create_user("admin", password=PASSWORD, is_superuser=True)),
        "factor_admin": Person(
            User.objects.create_user("factors", password=PASSWORD, is_factor_admin=True)
        ),
        "anonymous": Person(),
    }


@pytest.mark.django_db
def test_each_route_answers_those_whose_queries_differ(subtests):
    """The part of the matrix that can differ by database. Who is refused cannot."""
    if connection.vendor == "sqlite":
        pytest.skip("The whole matrix is run on this database.")
    ours, theirs = populated("ours"), populated("theirs")
    people = everyone(ours, theirs)
    for name, route in ROUTES.items():
        url = address(name, ours)
        with subtests.test(name):
            for method, named in route.by_method.items():
                allowed = named | ENGAGED if within_engagement(name, url, named) else named
                for who in (
                    sorted(allowed & {"manager", "limited", *ENGAGED}) or sorted(allowed)[:1]
                ):
                    answer = ask(people[who], method, url)
                    assert admitted(answer), who
                    assert who not in MEMBERS | ENGAGED or theirs.mark not in answer.body
                    assert who != "limited" or ours.far_mark not in answer.body


@pytest.mark.django_db
@pytest.mark.any_database
def test_each_person_reaches_only_what_the_matrix_allows(subtests):
    ours, theirs = populated("ours"), populated("theirs")
    people = everyone(ours, theirs)
    assert set(people) == ANYONE | ENGAGED
    seen = set()
    for name, route in ROUTES.items():
        url = address(name, ours)
        things = [arg.name for arg in route.args if isinstance(arg, thing)]
        with subtests.test(name):
            for method, named in route.by_method.items():
                allowed = named | ENGAGED if within_engagement(name, url, named) else named
                answers = {who: ask(person, method, url) for who, person in people.items()}
                assert {who for who, answer in answers.items() if admitted(answer)} == allowed
                for who in MEMBERS | ENGAGED:
                    assert theirs.mark not in answers[who].body
                assert ours.far_mark not in answers["limited"].body
                seen |= {
                    mark for mark in (ours.mark, ours.far_mark) if mark in answers["manager"].body
                }
                if name not in IN_ORGANISATION:
                    continue
                assert {
                    answers[who].status_code for who in ("outsider", "admin", "factor_admin")
                } == {404}
                if things:
                    borrowed = address(name, theirs, under=ours)
                    assert ask(people[min(named)], method, borrowed).status_code == 404
                if things and "limited" in named and all(hasattr(ours, f"far_{t}") for t in things):
                    far = address(name, ours, prefix="far_")
                    assert ask(people["limited"], method, far).status_code == 404
    assert seen == {ours.mark, ours.far_mark}, (
        "The marks must show, or their absence proves nothing."
    )
