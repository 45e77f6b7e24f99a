"""A large run's digests: when they are made, and that no page says otherwise with them."""

import re
import shutil

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Role, Site
from combustion.models import FuelLog
from jobs.models import Job
from ledger import digesting, stores, tasks
from ledger.models import ReportingYear
from tests.offices import text_of
from tests.samples import DIESEL_T_PER_L, diesel

LEGS = """shipment,date,mode,origin,destination,mass_t,distance_km,vehicle_class,site
A,2025-03-04,road,서울,부산,10,400,artic_40t,Plant
B,2025-04-01,road,,,2,50,artic_40t,Office
C,2025-04-01,pipeline,,,2,50,,Office
"""


@pytest.fixture(autouse=True)
def _every_run_is_large(monkeypatch):
    monkeypatch.setattr(digesting, "LEAST_ROWS", 1)
    monkeypatch.setattr(stores, "PARTITION_RECORDS", 40)


def days(count, site):
    return [(f"2025-{n % 12 + 1:02}-{n // 12 + 1:02}", site, 100 + n) for n in range(count)]


def shown(person, *address):
    response = person.open(*address)
    assert response.status_code == 200
    return re.sub(r"csrf[^>]*|CSRF[^>]*", "", text_of(response))


def files(settings, folder):
    return sorted(path for path in (settings.MEDIA_ROOT / folder).rglob("*") if path.is_file())


def test_pages_say_the_same_with_digests_without_them_and_with_damaged_ones(
    office, manager, settings
):
    manager.upload(LEGS)
    manager.upload(diesel(*days(3, "Plant"), *days(2, "Office")))
    member = office.hire(Role.VIEWER, [Site.objects.get(name="Plant")])
    trace = ("line", 2025, "combustion", FuelLog.objects.filter(facility__site__name="Plant")[0].pk)
    tabs = ("freight", "lines", "problems", "api-year", "api-lines")
    visits = [*((manager, tab, 2025) for tab in tabs), (manager, *trace)]
    visits += [(member, "lines", 2025), (member, "freight", 2025)]
    digested, kept = [shown(*visit) for visit in visits], files(settings, "digests")
    assert "Office" in digested[1]
    assert "Office" not in digested[-2]

    # Each takes the place of another, as well-formed as it is wrong.
    contents = [path.read_bytes() for path in kept]
    for path, content in zip(kept, [*contents[1:], contents[0]], strict=True):
        path.write_bytes(content)
    assert [shown(*visit) for visit in visits] == digested
    shutil.rmtree(settings.MEDIA_ROOT / "digests")

    # As for a version that was submitted before there were digests.
    ReportingYear.objects.update(status=ReportingYear.Status.SUBMITTED)
    tasks.keep_years_current()
    plain = [shown(*visit) for visit in visits[:4]]
    office.work()
    assert files(settings, "digests") == kept
    for path in files(settings, "runs"):
        path.write_bytes(path.read_bytes()[:-1] + b"x")
    assert [shown(*visit) for visit in visits[:4]] == plain
    assert "missing or damaged" in text_of(manager.open(*trace))


def test_a_larger_year_takes_no_more_queries_and_replaces_the_digests(office, manager, settings):
    def queries():
        record = FuelLog.objects.last().pk
        pages = [("dashboard", 2025), ("lines", 2025), ("line", 2025, "combustion", record)]
        pages += [("fuel-list",), ("fuel-edit", record), ("facility-list",), ("api-fuel-list",)]
        pages += [("fuel-completeness",), ("api-lines", 2025), ("verification", 2025)]
        counts = {}
        for route, *args in pages:
            query = {"year": 2025} if route.endswith("completeness") else {}
            query |= {"limit": 1} if route.startswith("api") else {}
            with CaptureQueriesContext(connection) as asked:
                assert manager.open(route, *args, **query).status_code == 200
            counts[route] = sum(query["sql"].startswith(("SELECT", "WITH")) for query in asked)
        return counts

    manager.upload(diesel(*days(12, "Plant")))
    manager.open("fuel-list")  # The session notes the organisation.
    small, before = queries(), files(settings, "digests")
    manager.upload(diesel(*(day for site in "ABCD" for day in days(30, site))))
    assert len(ReportingYear.objects.get(year=2025).current_run.manifest["parts"]) > 1
    assert queries() == small
    after = files(settings, "digests")
    assert (len(after), set(after) & set(before)) == (len(before), set())
    litres = sum(range(100, 112)) + 4 * sum(range(100, 130))
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(litres * DIESEL_T_PER_L)
    if connection.vendor == "sqlite":
        stats = connection.cursor().execute("SELECT tbl, CAST(stat AS INTEGER) FROM sqlite_stat1")
        assert (FuelLog._meta.db_table, 132) in stats.fetchall()
    assert not Job.objects.filter(follow_ups__kind=digesting.make.name).exists()
