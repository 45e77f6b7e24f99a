"""Lists that are too long to count, against sorting all of their rows in Python."""

import datetime
import random

import pytest
from django.test import RequestFactory

from accounts import ordering, paging
from accounts.models import Role, Site
from combustion.models import Facility, FuelLog
from combustion.tables import FuelTable
from tests.offices import text_of

SIZE = 6
SORTS = {
    "date": lambda log: (log.date,),
    "quantity": lambda log: log.quantity and (log.quantity,),
    "fuel": lambda log: (log.fuel,),
}


@pytest.fixture
def logs(office, monkeypatch):
    """Newest first. Many tie, many are empty, and some take their site from their facility."""
    monkeypatch.setattr(paging, "COUNTED", 10)
    monkeypatch.setattr(ordering, "_ONE_IN", 2)
    chance, own = random.Random(1), {"organisation": office.organisation}
    sites = [Site.objects.create(name=name) for name in "BA"]
    facilities = Facility.objects.bulk_create(
        Facility(name=chance.choice("xy"), site=site, **own) for site in [*sites, None] * 3
    )
    made = FuelLog.objects.bulk_create(
        FuelLog(
            date=datetime.date(chance.choice([2024, 2025]), chance.choice([1, 2]), 28),
            period="day",
            facility=chance.choice([*facilities[:-2], None, None]),
            site=chance.choice([*sites, None, None, None]),
            fuel=chance.choice(["diesel", "diesel", "lpg"]),
            quantity=chance.choice([1, 2, 10, None]),
            **own,
        )
        for _ in range(40)
    )
    return sorted(made, key=lambda log: (log.date, log.pk), reverse=True)


def page_of(rows, **query):
    table = FuelTable(rows)
    paging.paginate(RequestFactory().get("/", {"per_page": SIZE, **query}), table)
    return table.page


def walked(rows, **query):
    pages = [page_of(rows, **query)]
    while pages[-1].has_next():
        pages.append(page_of(rows, page=pages[-1].next_page_number(), **query))
    return [row.record for page in pages for row in page]


def ordered(logs, value, *, down=False):
    return sorted(filter(value, logs), key=value, reverse=down) + [x for x in logs if not value(x)]


def test_the_pages_of_any_sort_hold_every_row_once_with_empty_cells_last(logs):
    assert walked(FuelLog.objects.all()) == logs
    for name, value in SORTS.items():
        for sign in ("", "-"):
            expected = ordered(logs, value, down=bool(sign))
            assert walked(FuelLog.objects.all(), sort=sign + name) == expected, sign + name


@pytest.mark.parametrize("down", [False, True])
def test_a_sort_by_a_link_keeps_each_things_records_together(logs, down):
    expected = ordered(logs, lambda log: log.facility_id)
    expected = ordered(expected, lambda log: log.facility and log.facility.name, down=down)
    expected = ordered(
        expected, lambda log: str((log.facility and log.facility.site) or ""), down=down
    )
    assert walked(FuelLog.objects.all(), sort="-" * down + "facility") == expected


def test_a_filtered_list_is_exact_whether_many_rows_pass_or_few(logs):
    for name, value in (("fuel", "diesel"), ("fuel", "lpg"), ("quantity", 10), ("fuel", "coal")):
        own = [log for log in logs if getattr(log, name) == value]
        assert walked(FuelLog.objects.filter(**{name: value})) == own
        of_2024 = FuelLog.objects.filter(**{name: value}, date__year=2024)
        assert walked(of_2024) == [log for log in own if log.date.year == 2024]
        by_quantity = walked(FuelLog.objects.filter(**{name: value}), sort="-quantity")
        assert by_quantity == ordered(own, SORTS["quantity"], down=True)


def test_a_page_that_does_not_exist_gives_the_nearest(logs):
    for number, expected in (("99", logs[36:]), ("9" * 30, logs[36:]), ("x", logs[:SIZE])):
        assert [row.record for row in page_of(FuelLog.objects.all(), page=number)] == expected


def test_a_long_list_says_that_it_has_more_until_its_end_is_near(logs, manager):
    assert "1–6 of more than 10" in text_of(manager.open("fuel-list", per_page=SIZE))
    assert "31–36 of 40" in text_of(manager.open("fuel-list", per_page=SIZE, page=6))


def test_the_api_follows_its_cursor_through_a_members_months(office, logs):
    site = Site.objects.get(name="A")
    member, found = office.hire(Role.VIEWER, [site]), []
    page = {"next": office.url("api-fuel-list") + "?limit=2&month=2"}
    while page["next"]:
        page = member.get(page["next"]).json()
        found += [row["id"] for row in page["results"]]
    own = [x for x in logs if (x.site or (x.facility and x.facility.site)) == site]
    assert found == sorted(log.pk for log in own if log.date.month == 2)
    assert len(found) > 4


def test_a_choice_among_many_keeps_its_value_and_shows_names_as_text(office, manager):
    site = Site.objects.create(name="A&B")
    Facility.objects.create(name="Other")
    chosen = Facility.objects.create(name="<b>", site=site)
    page = text_of(manager.open("fuel-list", facility=chosen.pk))
    assert f'<option value="{chosen.pk}" selected>A&amp;B · &lt;b&gt;</option>' in page
    assert ">Other</option>" not in text_of(
        office.hire(Role.VIEWER, [site]).open("fuel-list", year=2025)
    )
