import html
import re

import pytest

from accounts.models import Role, Site
from reports.models import Denominator
from tests.offices import text_of
from tests.samples import CAR_T_PER_KM, DIESEL_T_PER_L, REGISTER, diesel, driving

NOW = 1000 * DIESEL_T_PER_L + 15_000 * CAR_T_PER_KM
BEFORE = 2500 * DIESEL_T_PER_L


@pytest.fixture
def two_years(manager):
    manager.office.given(REGISTER)
    manager.office.given(
        driving("2025-01,12가3456,5000,,", "2025-12,34나5678,10000,,", "2025-12,34나5678,,900,")
    )
    manager.office.given(
        diesel(("2024-01", "Plant", 2000), ("2024-12", "Closed", 500), ("2025-06", "Plant", 1000))
    )


def dashboard(person, year=2025):
    return person.open("dashboard", year).context


def kpis(person, year=2025):
    return {kpi.title: (kpi.now, kpi.before, kpi.change) for kpi in dashboard(person, year)["kpis"]}


def test_every_breakdown_adds_up_to_the_total_in_both_years(manager, two_years):
    shown = dashboard(manager)
    whole = [b for name, b in shown["by"].items() if name != "category"]
    for breakdown in (*whole, shown["qualities"], shown["bases"]):
        assert sum(row.tonnes for row in breakdown.rows) == pytest.approx(NOW)
        assert sum(row.before for row in breakdown.rows) == pytest.approx(BEFORE)
    assert sum(gas["co2e_t"] for gas in shown["gases"]) == pytest.approx(NOW)
    assert [(row.sums["records"], row.record_share) for row in shown["qualities"].rows] == [(3, 1)]


@pytest.mark.any_database
def test_fuels_with_no_known_cost_share_one_row_of_the_costs(manager):
    manager.upload(
        "date,site,facility,fuel,quantity,unit,cost_krw\n"
        "2024-03,Plant,Meter,electricity,100,MWh,\n2024-03,Plant,Boiler,diesel,1000,L,1500000\n"
    )
    page = text_of(manager.open("dashboard", 2024))
    assert 'no known cost</th><td class="number">45.406<' in page  # The manual's worked example.


def test_every_total_links_to_lines_that_add_up_to_it(manager, two_years):
    page = text_of(manager.open("dashboard", 2025))
    links = set(re.findall(r'<a href="([^"]*/lines/[^"]*)">([\d.,]+)</a>', page))
    links = {(url, figure) for url, figure in links if "?" in url}
    assert len(links) > 10
    for url, figure in links:
        assert f"<h2>{figure} t CO" in text_of(manager.get(html.unescape(url))), url


def test_a_line_shows_its_formula_its_factor_rows_and_its_file(manager, two_years):
    (line,) = manager.open("lines", 2025, source="combustion").context["page"]
    page = text_of(manager.open("line", 2025, "combustion", line["record"]))
    assert "0.0353 TJ × 20.09 tC/TJ × 44/12 × 1 = 2.600316 t" in page
    assert "National Inventory Report" in page
    assert "row 4" in page


def test_year_on_year_figures_are_absolute_and_by_intensity(manager, two_years):
    for year, value in ((2024, 100), (2025, 50)):
        Denominator.objects.create(year=year, name="Output", value=value, unit="t")
    shown = kpis(manager)
    assert shown["Total"] == pytest.approx((NOW, BEFORE, NOW / BEFORE - 1))
    assert shown["Scope 3"] == pytest.approx((10_000 * CAR_T_PER_KM, 0, None))
    assert shown["Vehicle emissions per kilometre"] == pytest.approx(
        (CAR_T_PER_KM * 1e6, None, None)
    )
    assert shown["Emissions ÷ Output"][:2] == pytest.approx((NOW / 50, BEFORE / 100))


def test_a_part_year_is_compared_with_the_same_months(manager, two_years):
    manager.upload(diesel(("2026-02", "Plant", 10)))
    assert kpis(manager, 2026)["Total"][1] == pytest.approx(5000 * CAR_T_PER_KM)
    assert "compared with the same months of 2025" in text_of(manager.open("dashboard", 2026))


def test_the_gap_between_the_vehicle_methods_is_shown(manager):
    manager.upload("date,vehicle_type,size,fuel,fuel_l\n2025,truck,medium,diesel,1000\n")
    gap = dashboard(manager)["gap"]
    by_fuel = 2.600316 + 0.0353 * 3.9 / 1000 * (28 + 265)
    assert gap["by_fuel"] == pytest.approx(by_fuel, abs=1e-6)
    assert gap["by_distance"] == pytest.approx(manager.year(2025)["totals"]["co2e_t"])


def test_limited_staff_see_only_their_sites_figures(office, two_years):
    staff = office.hire(Role.STAFF, [Site.objects.get(name="Office")])
    assert dashboard(staff)["total"].tonnes == pytest.approx(10_000 * CAR_T_PER_KM)
    assert list(staff.year(2025)["co2e_t_by_site"]) == ["Office"]


def test_an_empty_organisation_and_an_empty_year_say_what_to_do(office, manager):
    assert "Import files" in text_of(manager.open("overview"))
    manager.submit("year-new", year=2025)
    office.work()
    assert "Import files" in text_of(manager.open("dashboard", 2025))


def test_another_year_opens_on_the_same_tab_and_k_ets_waits_inside_it(office, manager, two_years):
    waiting = text_of(manager.open("k-ets", 2025))
    assert "The summary will appear here." in waiting
    assert f'href="{office.url("k-ets", 2024)}"' in waiting
    for route in ("driving-list", "fuel-list"):
        assert "grid/?year=2025" in text_of(manager.open(route))
