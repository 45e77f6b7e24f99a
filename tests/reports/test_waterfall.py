import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger import summary
from ledger.models import ReportingYear
from ledger.results import Figures
from reports import breakdowns, inventory, waterfall
from reports.comparison import Comparison
from tests.reports.steering import (
    DIESEL_2017,
    KEROSENE,
    SAR,
    burn,
    configure,
    hold,
    load,
    page,
    tonnes,
)


def causes(manager, year):
    found = page(manager, "analysis", year).context["waterfall"]
    assert found.start + sum(found.causes.values()) == pytest.approx(found.end, abs=1e-9)
    return {cause: value for cause, value in found.causes.items() if abs(value) > 1e-9}


def test_more_of_the_same_fuel_is_activity(manager):
    burn(manager, "2024,A,diesel,1000", "2025,A,diesel,1500")
    assert causes(manager, 2025) == pytest.approx({"activity": tonnes(500)})


def test_the_same_energy_from_another_fuel_is_mix(manager):
    burn(manager, "2024,A,diesel,3410", "2025,A,kerosene,3530")
    assert causes(manager, 2025) == pytest.approx({"mix": tonnes(3530, KEROSENE) - tonnes(3410)})


def test_the_same_distance_driven_more_cleanly_is_intensity(manager):
    header = "date,vehicle_type,size,fuel,road,distance_km"
    car = "passenger,medium,gasoline"
    load(manager, header, f"2024,{car},urban,15000", f"2025,{car},highway,15000")
    assert causes(manager, 2025) == pytest.approx({"intensity": 1.885078 - 2.249874}, abs=0.003)


def test_new_settings_and_editions_are_split_from_activity(office, manager):
    burn(manager, "2021,A,diesel,1000", "2022,A,diesel,1200")
    configure(office, 2021, gwp="SAR")
    assert causes(manager, 2022) == pytest.approx(
        {
            "method": tonnes(1000, DIESEL_2017) - tonnes(1000, DIESEL_2017, SAR),
            "factors": tonnes(1000) - tonnes(1000, DIESEL_2017),
            "activity": tonnes(200),
        }
    )


def test_a_cleaner_grid_is_a_change_of_factor_edition(manager):
    rows = (f"{year},A,electricity,100,MWh" for year in (2024, 2025))
    load(manager, "date,site,fuel,quantity,unit", *rows)
    in_2025 = 43.07 + (0.57 * 28 + 0.82 * 265) / 1000
    assert causes(manager, 2025) == pytest.approx({"factors": in_2025 - 45.406}, abs=0.0005)


@pytest.mark.any_database
def test_a_site_bought_is_boundary_and_one_opened_is_activity(manager):
    burn(manager, "2024,A,diesel,1000", "2025,A,diesel,1000")
    burn(manager, "2025-08,Bought,diesel,300", "2025-08,Opened,diesel,70")
    hold(
        manager, "Bought,yes,yes,100,2025-07-01,bought,,", "Opened,yes,yes,100,2025-07-01,opened,,"
    )
    assert causes(manager, 2025) == pytest.approx({"boundary": tonnes(300), "activity": tonnes(70)})


@pytest.mark.any_database
def test_a_larger_share_is_boundary_and_growth_within_the_old_share_is_activity(office, manager):
    burn(manager, "2024,A,diesel,1000", "2025,A,diesel,2000")
    hold(manager, "A,no,no,40,,,2024-12-31,sold", "A,yes,yes,60,2025-01-01,bought,,")
    for year in (2024, 2025):
        configure(office, year, boundary="equity_share")
    assert causes(manager, 2025) == pytest.approx(
        {"boundary": tonnes(400), "activity": tonnes(400)}
    )


def test_a_source_reported_for_the_first_time_is_boundary(manager):
    burn(manager, "2024,A,diesel,1000", "2025,A,diesel,1000")
    load(
        manager,
        "date,mode,vehicle_class,fuel,mass_t,distance_km",
        "2025,road,artic_40t,diesel,10,400",
    )
    assert causes(manager, 2025) == pytest.approx({"boundary": 0.4636})


def test_a_part_year_is_compared_with_the_same_months(manager):
    burn(manager, "2024-02,A,diesel,1000", "2024-09,A,diesel,5000", "2025-03,A,diesel,900")
    assert causes(manager, 2025) == pytest.approx({"activity": tonnes(-100)})
    assert "2024 (to month 3)" in page(manager, "analysis", 2025).words


def test_a_first_year_says_that_it_has_nothing_to_compare_with(manager):
    burn(manager, "2025,A,diesel,0")
    assert "has no figures to compare with" in page(manager, "analysis", 2025).words


AMOUNT = st.one_of(st.just(0.0), st.floats(0.001, 1e6))
ROW = st.fixed_dictionaries(
    {
        "source": st.sampled_from(["fleet", "combustion", "freight"]),
        "scope": st.integers(1, 3),
        "site": st.sampled_from([None, "A", "B"]),
        "department": st.sampled_from([None, "X"]),
        "fuel": st.sampled_from(["diesel", "gasoline"]),
        "mode": st.sampled_from([None, "road", "rail"]),
        "month": st.sampled_from([None, 1, 6, 12]),
        "data_quality": st.sampled_from(["primary", "default"]),
        "entity": st.sampled_from(["group", "investee"]),
        **dict.fromkeys(("activity", "co2_t", "ch4_co2e_t", "unsplit"), AMOUNT),
    }
)


def summary_of(rows):
    filled = [
        dict.fromkeys((*summary.MEASURES, *summary.COUNTS), 0)
        | row
        | {"records": 1, "category": 4 if row["scope"] == 3 else None}
        | {"co2e_t": row["co2_t"] + row["ch4_co2e_t"] + row["unsplit"]}
        for row in rows
    ]
    return pl.DataFrame(filled, summary.SCHEMA)


SUMMARIES = st.lists(ROW, min_size=1, max_size=12).map(summary_of)


@given(SUMMARIES, SUMMARIES)
def test_activity_mix_and_intensity_always_add_up_to_the_change(before, now):
    parts = waterfall.split(before, now)[list(waterfall.OPERATING)].to_numpy()
    change = now["co2e_t"].sum() - before["co2e_t"].sum()
    assert parts.sum() == pytest.approx(change, abs=1e-6 + abs(parts).max() * 1e-12)


@given(SUMMARIES, st.floats(0.1, 10))
def test_growing_everything_alike_is_all_activity(before, factor):
    now = before.with_columns(pl.col("activity", "co2e_t") * factor)
    parts = waterfall.split(before, now)
    assert parts["mix"].abs().sum() + parts["intensity"].abs().sum() < 1e-6


@pytest.mark.any_database
def test_every_breakdown_adds_up_to_its_total_in_both_years(office):
    def figures(year, rows):
        made = Figures(ReportingYear(year=year), None)
        vars(made)["summary"] = rows
        return made

    @given(SUMMARIES, SUMMARIES)
    def check(before, now):
        comparison = Comparison(figures(2025, now), figures(2024, before))
        totals = pytest.approx([now["co2e_t"].sum(), comparison.before["co2e_t"].sum()], abs=1e-3)
        for name in ("scope", "source", "site", "department", "fuel", "month", "data_quality"):
            rows = breakdowns.by(comparison, name).rows
            assert [sum(row.tonnes for row in rows), sum(row.before for row in rows)] == totals
        statement = inventory.statement(comparison)
        sites = [site["line"] for site in inventory.by_site(comparison)]
        for lines in (sites, *([r for r in statement if r.style == s] for s in ("", "part"))):
            assert [sum(r.now or 0 for r in lines), sum(r.before or 0 for r in lines)] == totals
        whole = pytest.approx(now["co2e_t"].sum(), abs=1e-3)
        for gases in (breakdowns.gases(comparison), inventory.by_gas(comparison)):
            assert sum(gas["co2e_t"] for gas in gases) == whole
        own = sum(row["sums"][2] or 0 for row in inventory.by_entity(comparison))
        assert own + now.filter(scope=3)["co2e_t"].sum() == whole

    check()
