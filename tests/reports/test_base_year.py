import pytest

from jobs.models import Job
from reports.models import BaseYear
from tests.reports.steering import SAR, burn, configure, figures, hold, load, page, tonnes


def series(manager):
    return {row["year"]: row["tonnes"] for row in page(manager, "base-year").context["series"]}


def sell_a_site(office):
    """Site B, 8% of the base year, is sold in the middle of 2025."""
    manager = office.manager
    burn(manager, "2023,A,diesel,920", "2023,B,diesel,80", "2024,A,diesel,900")
    burn(manager, "2025,A,diesel,828", "2025-03,B,diesel,20")
    hold(manager, "B,yes,yes,100,,,2025-06-30,sold")


@pytest.fixture
def sold(office):
    office.once(sell_a_site)


def test_a_sale_above_the_threshold_takes_the_site_out_of_every_year(manager, sold):
    manager.submit("base-year-edit", year=2023, threshold_pct=5)
    assert series(manager) == pytest.approx(
        {2023: tonnes(920), 2024: tonnes(900), 2025: tonnes(828)}
    )
    assert "−10.0%" in page(manager, "base-year").words
    assert figures(2023).summary["co2e_t"].sum() == pytest.approx(tonnes(1000))


@pytest.mark.parametrize(("threshold", "litres"), [(8, 920), (8.1, 1000)])
@pytest.mark.any_database
def test_the_threshold_decides(manager, sold, threshold, litres):
    manager.submit("base-year-edit", year=2023, threshold_pct=threshold)
    assert series(manager)[2023] == pytest.approx(tonnes(litres))


@pytest.mark.any_database
def test_a_site_that_closed_stays_in_the_base_year(manager):
    burn(manager, "2024,A,diesel,500", "2024,B,diesel,500", "2025,A,diesel,500")
    hold(manager, "B,yes,yes,100,,,2024-12-31,closed")
    BaseYear.objects.create(year=2024)
    assert series(manager)[2024] == pytest.approx(tonnes(1000))


@pytest.mark.any_database
def test_a_site_bought_brings_its_earlier_records_in_or_asks_for_them(manager):
    burn(manager, "2024,A,diesel,500", "2025,A,diesel,500", "2025-08,B,diesel,100")
    hold(manager, "B,yes,yes,100,2025-07-01,bought,,")
    BaseYear.objects.create(year=2024)
    assert "2024 has no records for B, acquired since" in page(manager, "base-year").words
    burn(manager, "2024,B,diesel,210")
    assert series(manager)[2024] == pytest.approx(tonnes(710))
    assert "acquired since" not in page(manager, "base-year").words


@pytest.mark.any_database
def test_the_years_that_lack_a_bought_site_are_named_in_one_note(manager):
    burn(manager, *(f"{year},A,diesel,500" for year in (2023, 2024, 2025)), "2025-08,B,diesel,1")
    hold(manager, "B,yes,yes,100,2025-07-01,bought,,")
    BaseYear.objects.create(year=2023)
    words = page(manager, "base-year").words
    assert "2023, 2024 have no records for B" in words
    assert words.count("acquired since") == 1


@pytest.mark.any_database
def test_a_new_method_restates_and_a_really_cleaner_grid_does_not(office, manager):
    burn(manager, "2024,A,diesel,1000", "2025,A,diesel,1000")
    rows = (f"{year},A,electricity,100,MWh" for year in (2024, 2025))
    load(manager, "date,site,fuel,quantity,unit", *rows)
    BaseYear.objects.create(year=2024, threshold_pct=0)
    assert "nothing is restated" in page(manager, "base-year").words
    configure(office, 2025, gwp="SAR")
    electricity = 45.17 + (0.48 * 21 + 0.84 * 310) / 1000
    assert series(manager)[2024] == pytest.approx(tonnes(1000, gwp=SAR) + electricity)


def test_a_run_prepares_its_comparisons_so_that_no_page_waits(office, manager):
    burn(manager, "2022,A,diesel,1000", "2023,A,diesel,1000")
    assert not Job.objects.filter(kind="comparisons").exists()
    configure(office, 2023, gwp="SAR")
    assert manager.open("analysis", 2023).context["waterfall"]


@pytest.mark.parametrize(
    ("year", "explanation"),
    [(None, "No base year has been set"), (2019, "has no calculated records"), (2030, "is later")],
)
def test_a_missing_base_year_is_explained(manager, year, explanation):
    burn(manager, "2025,A,diesel,1000")
    if year:
        BaseYear.objects.create(year=year)
    assert explanation in page(manager, "base-year").words


def test_a_whole_year_is_not_compared_with_part_of_a_base_year(manager):
    burn(manager, "2022-03,A,diesel,100", "2023,A,diesel,400")
    BaseYear.objects.create(year=2022)
    assert page(manager, "base-year").context["series"][-1]["change"] is None


def test_an_empty_organisation_is_told_how_to_begin(manager):
    assert "There are no records yet" in page(manager, "base-year").words
    assert "Set a target" in page(manager, "target-list").words
