from contextlib import suppress

import pytest
from django.apps import apps
from django.utils.translation import gettext
from django_scopes import ScopeError, scope

from accounts.models import Role, Site
from combustion.sheets import SECTORS
from tests.offices import Office, text_of


def test_every_model_with_an_organisation_refuses_to_be_read_outside_a_scope():
    owned = [m for m in apps.get_models() if any(f.name == "organisation" for f in m._meta.fields)]
    assert Site in owned
    unscoped = set()
    for model in owned:
        with suppress(ScopeError):
            model.objects.all()
            unscoped.add(model.__name__)
    # These are found by their secret or by their user, before any organisation is known.
    assert unscoped == {"Departure", "Invitation", "Notification"}


def test_a_row_cannot_be_saved_from_another_organisations_scope(office):
    site = Site.objects.create(name="Plant")
    with scope(organisation=Office("other").organisation), pytest.raises(ScopeError):
        site.save()


def test_a_form_refuses_another_organisations_site(manager):
    with Office("other").scope():
        theirs = Site.objects.create(name="Theirs")
    response = manager.submit("facility-new", name="Boiler", fuel="diesel", site=theirs.pk)
    assert "Select a valid choice" in text_of(response)


def test_limited_staff_must_choose_one_of_their_own_sites(office):
    own, other = Site.objects.create(name="Own"), Site.objects.create(name="Other")
    staff = office.hire(Role.STAFF, [own])
    boiler = {"name": "Boiler", "fuel": "diesel"}
    assert "Choose one of your sites" in text_of(staff.submit("facility-new", **boiler))
    assert "Select a valid choice" in text_of(staff.submit("facility-new", **boiler, site=other.pk))
    assert staff.submit("facility-new", **boiler, site=own.pk).status_code == 302


def test_losing_ones_last_site_opens_no_others(office):
    own = Site.objects.create(name="Own")
    Site.objects.create(name="Elsewhere")
    staff = office.hire(Role.STAFF, [own])
    own.delete()
    assert "Elsewhere" not in text_of(staff.open("site-list"))


def test_a_name_that_differs_only_in_spacing_is_the_same_site(manager):
    Site.objects.create(name="평택 공장")
    assert "This already exists" in text_of(manager.submit("site-new", name="평택공장"))


def test_a_sites_sectors_are_the_methods():
    assert dict(Site.Sector.choices) == {
        code: gettext(label) for code, label in SECTORS.labels.items()
    }
