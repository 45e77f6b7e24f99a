import re

import pytest

from accounts.models import Department, Site
from reports.models import BaseYear, Denominator, Target
from tests.offices import text_of
from tests.reports.steering import burn, hold, load, page, tonnes

USUAL = {"name": "Goal", "target_year": 2030, "reduction_pct": 35, "base_year": 2023}


def submit(manager, **values):
    return manager.submit("target-new", **USUAL | {"kind": "absolute", "scopes": "1+2"} | values)


def progress(manager, **values):
    assert submit(manager, **values).status_code == 302
    return page(manager, "target-list").context["targets"][-1][0]


def test_the_path_is_straight_and_progress_is_the_share_of_the_cut_made(manager):
    burn(manager, "2023,A,diesel,1000", "2024,A,diesel,990", "2025,A,diesel,860")
    found = progress(manager)
    assert [p.path for p in found.points] == pytest.approx(
        [tonnes(n) for n in range(1000, 649, -50)]
    )
    assert [p.on_track for p in found.points[1:3]] == [False, True]
    assert found.achieved == pytest.approx(0.4)


def test_a_target_covers_only_its_site_or_department(manager):
    header = "date,site,department,fuel,quantity,unit"
    rows = ("2023,A,X,diesel,100", "2023,A,Y,diesel,20", "2023,B,Y,diesel,3")
    load(manager, header, *(f"{row},L" for row in rows))
    site, department = Site.objects.get(name="A"), Department.objects.get(name="Y")
    assert progress(manager, site=site.pk).base.actual == pytest.approx(tonnes(120))
    assert progress(manager, name="Y", department=department.pk).base.actual == pytest.approx(
        tonnes(23)
    )


def test_a_modes_target_is_per_tonne_kilometre(manager):
    header = "date,mode,vehicle_class,fuel,mass_t,distance_km"
    load(manager, header, "2023,road,artic_40t,diesel,10,400", "2023,rail,,diesel,10,400")
    found = progress(manager, kind="per_activity", mode="road", scopes="3")
    assert (found.base.actual, found.unit) == (pytest.approx(115.9), "g CO2e/tkm")


@pytest.mark.any_database
def test_an_intensity_target_divides_by_each_years_own_measure(manager):
    burn(manager, "2023,A,diesel,1000", "2024,A,diesel,1000", "2025,A,diesel,1100")
    for year, value in ((2023, 100), (2024, 0), (2025, 125)):
        Denominator.objects.create(year=year, name="Output", value=value, unit="t")
    found = progress(manager, kind="per_measure", measure="Output")
    assert found.latest.change == pytest.approx(-0.12)
    assert found.notes == ["“Output” has no value above zero for 2024 to divide by."]
    for year in (2024, 2025):
        assert "no value above zero for 2024" in page(manager, "analysis", year).words


def test_a_zero_measure_is_refused_with_the_reason(manager):
    answer = manager.submit("measure-new", year=2025, name="Output", value=0, unit="t")
    assert "divided by this, so it must be above zero" in text_of(answer)


def test_a_year_under_way_is_measured_against_the_same_months(manager):
    burn(manager, "2023-01,A,diesel,100", "2023-12,A,diesel,900", "2024-02,A,diesel,98")
    latest = progress(manager).latest
    assert (latest.through, latest.on_track) == (2, False)
    assert (latest.path, latest.change) == pytest.approx((tonnes(95), -0.02))


def test_a_large_companys_axis_has_room_for_its_labels(manager):
    burn(manager, "2023,A,diesel,5000000000")
    progress(manager)
    ((_, chart),) = page(manager, "target-list").context["targets"]
    assert int(re.search(r'<text x="(\d+)"[^>]*>15,000,000<', chart)[1]) >= 60


@pytest.mark.any_database
def test_selling_a_site_is_no_progress(manager):
    burn(manager, "2023,A,diesel,500", "2023,B,diesel,500", "2024,A,diesel,500")
    hold(manager, "B,yes,yes,100,,,2023-12-31,sold")
    assert progress(manager).achieved == pytest.approx(0)


@pytest.mark.parametrize(
    ("record", "explanation"),
    [
        ("2024,A,diesel,10", "2023 has no records that this target covers."),
        ("2023,A,diesel,0", "The base year's figure is zero, so it cannot be reduced."),
        ("2023-05,A,diesel,10", "The base year, 2023, has records for only part of the year."),
    ],
)
def test_a_base_that_cannot_be_measured_from_is_explained(manager, record, explanation):
    burn(manager, record)
    assert progress(manager).why_not == explanation


def test_a_target_follows_the_organisations_base_year_and_says_when_it_cannot(manager):
    burn(manager, "2023,A,diesel,10")
    assert "the organisation has no base year" in text_of(submit(manager, base_year=""))
    base = BaseYear.objects.create(year=2023)
    assert progress(manager, base_year="").base.year == 2023
    base.delete()
    assert "has a base year to measure from" in page(manager, "target-list").words


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"target_year": 2023}, "target_year"),
        ({"reduction_pct": 0}, "reduction_pct"),
        ({"kind": "per_measure"}, "measure"),
        ({"kind": "per_activity"}, "source"),
        ({"source": "fleet", "mode": "rail"}, "mode"),
    ],
)
def test_a_target_that_makes_no_sense_is_refused_beside_its_field(manager, wrong, field):
    assert list(submit(manager, **wrong).context["form"].errors) == [field]
    assert not Target.objects.exists()
