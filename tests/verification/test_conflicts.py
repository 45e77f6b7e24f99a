"""Two people edit one record."""

import html
import re

import pytest

from accounts.models import Role, Site
from fleet.forms import DrivingLogForm
from fleet.models import DrivingLog
from tests.offices import text_of
from tests.verification.years import filled


def seen_in(response):
    return html.unescape(re.search(r'name="seen" value="([^"]*)"', text_of(response))[1])


def as_shown(response):
    """What a browser would post if nothing on the page were touched."""
    values = {field.name: field.value() for field in response.context["form"]}
    return {k: v for k, v in values.items() if v is not None} | {"seen": seen_in(response)}


@pytest.fixture
def log(office):
    office.once(filled)
    return DrivingLog.objects.get(distance_km=1000)


def test_the_second_is_told_and_saving_again_keeps_both_changes(office, manager, log):
    colleague = office.hire(Role.STAFF)
    opened = as_shown(manager.open("driving-edit", log.pk))
    first = colleague.submit("driving-edit", log.pk, **opened | {"distance_km": "1,100"})
    assert first.status_code == 302

    told = manager.submit("driving-edit", log.pk, **opened | {"speed_kmh": "40"})
    assert "Someone else changed this while you were editing it" in text_of(told)
    log.refresh_from_db()
    assert (log.distance_km, log.speed_kmh) == (1100, None)

    assert manager.submit("driving-edit", log.pk, **as_shown(told)).status_code == 302
    log.refresh_from_db()
    assert (log.distance_km, log.speed_kmh) == (1100, 40)


def test_where_both_changed_one_field_the_form_shows_both_values(manager, log):
    opened = as_shown(manager.open("driving-edit", log.pk))
    manager.submit("driving-edit", log.pk, **opened | {"distance_km": "1100"})
    told = manager.submit("driving-edit", log.pk, **opened | {"distance_km": "1200"})
    field = told.context["form"]["distance_km"]
    assert field.value() == "1200"
    assert "“1,100”" in field.errors[0]


def test_a_save_that_lands_while_the_form_is_being_checked_is_noticed(manager, log, monkeypatch):
    opened = as_shown(manager.open("driving-edit", log.pk))
    check = DrivingLogForm.find_problems

    def overtaken(form):
        DrivingLog.objects.filter(pk=log.pk).update(distance_km=1100)
        return check(form)

    monkeypatch.setattr(DrivingLogForm, "find_problems", overtaken)
    told = manager.submit("driving-edit", log.pk, **opened | {"speed_kmh": "40"})
    assert "Someone else changed this" in text_of(told)
    log.refresh_from_db()
    assert log.distance_km == 1100


def test_every_resource_has_it(manager, log):
    site = Site.objects.get(name="North")
    opened = as_shown(manager.open("site-edit", site.pk))
    manager.submit("site-edit", site.pk, **opened | {"sector": "energy"})
    told = manager.submit("site-edit", site.pk, **opened | {"name": "Upper"})
    assert "(Sector: Energy industries)" in text_of(told)
