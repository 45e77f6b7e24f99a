"""A measure must give what importing the changed records would."""

import pytest

from reports.models import Measure, Scenario
from tests.reports.steering import KEROSENE, burn, configure, figures, hold, load, page, tonnes

DRIVING = "date,vehicle_type,size,fuel,road,distance_km"
FREIGHT = "date,mode,origin,destination,vehicle_class,fuel,mass_t,distance_km"
TRUCKED = "2025-03,road,서울,부산,artic_40t,diesel,10,400"


@pytest.fixture
def scenario(office):
    return Scenario.objects.create(name="Plan", year=2025, carbon_price_krw_per_t=50_000)


@pytest.fixture
def attempt(manager, scenario):
    def attempt(lever, **values):
        values = {"share_pct": 100} | values
        answer = manager.submit("scenario-measure-new", scenario.pk, lever, **values)
        assert answer.status_code == 302, answer.context["form"].errors
        return page(manager, "scenario", scenario.pk).context

    return attempt


def imported(manager, header, *rows):
    """What these records of 2025 add to the ledger."""
    before = manager.year(2025)["totals"]["co2e_t"]
    load(manager, header, *rows)
    return manager.year(2025)["totals"]["co2e_t"] - before


def test_switching_fuel_keeps_the_energy_and_prices_both_sides(manager, attempt):
    burn(manager, "2025,A,diesel,3410", "2025,A,bunker_c,100")
    run = figures(2025).run.sha256
    prices = {"price": "1,500", "new_price": "1,200"}
    whole = attempt("switch_fuel", fuel="diesel", new_fuel="kerosene", **prices)["whole"]
    assert whole.tonnes == pytest.approx(tonnes(3530, KEROSENE) - tonnes(3410))
    assert whole.cost == pytest.approx(3530 * 1200 - 3410 * 1500)
    assert whole.net_cost == pytest.approx(whole.cost + whole.tonnes * 50_000)
    assert figures(2025).run.sha256 == run


def test_a_heat_pump_moves_the_emissions_to_the_grid_and_its_cost_is_not_guessed(manager, attempt):
    burn(manager, "2025,A,diesel,36000")
    whole = attempt("switch_fuel", fuel="diesel", new_fuel="electricity", new_energy_pct=30)[
        "whole"
    ]
    grid = 0.4307 + (0.0057 * 28 + 0.0082 * 265) / 1000
    assert whole.effect.after_t == pytest.approx(105.9 * grid)
    assert whole.cost is None and whole.net_cost is None


def test_two_measures_never_save_the_same_tonne(manager, attempt):
    burn(manager, "2025,A,diesel,3410")
    attempt("switch_fuel", fuel="diesel", new_fuel="kerosene", share_pct=60)
    attempt("switch_fuel", fuel="diesel", new_fuel="city_gas")
    outcomes = attempt("switch_fuel", fuel="kerosene", new_fuel="city_gas")["outcomes"]
    assert [outcome.effect.before_t for outcome in outcomes] == pytest.approx(
        [tonnes(3410 * 0.6), tonnes(3410 * 0.4), tonnes(3530 * 0.6, KEROSENE)]
    )


def test_only_the_organisations_share_is_saved(office, manager, attempt):
    burn(manager, "2025,A,diesel,3410")
    hold(manager, "A,no,no,25,,,,")
    configure(office, 2025, boundary="equity_share")
    whole = attempt("switch_fuel", fuel="diesel", new_fuel="kerosene", price=4, new_price=4)[
        "whole"
    ]
    assert whole.tonnes == pytest.approx((tonnes(3530, KEROSENE) - tonnes(3410)) / 4)
    assert whole.cost == pytest.approx(3530 - 3410)


@pytest.mark.parametrize("method", ["distance", "fuel"])
@pytest.mark.any_database
def test_new_vehicles_drive_the_same_kilometres(office, manager, attempt, method):
    load(
        manager,
        DRIVING,
        "2025,passenger,large,gasoline,highway,15000",
        "2025,truck,small,diesel,urban,9",
    )
    configure(office, 2025, fleet_method=method)
    values = {"vehicle_type": "passenger", "new_fuel": "hybrid", "new_size": "medium"}
    whole = attempt("replace_vehicles", **values)["whole"]
    hybrid = imported(manager, DRIVING, "2025,passenger,medium,hybrid,highway,15000")
    assert (whole.effect.records, whole.effect.after_t) == (1, pytest.approx(hybrid))
    assert whole.cost < 0


def test_electric_cars_need_an_economy_and_then_count_their_electricity(manager, scenario, attempt):
    load(manager, DRIVING, "2025,passenger,medium,gasoline,urban,15000")
    refused = attempt("replace_vehicles", new_fuel="electricity")
    assert "km/kWh" in refused["refusals"][0]["message"] and "whole" not in refused
    values = {"new_fuel": "electricity", "new_economy_km_per_kwh": 5, "new_price": 300}
    manager.submit(
        "scenario-measure", scenario.pk, Measure.objects.get().pk, share_pct=100, **values
    )
    effect = page(manager, "scenario", scenario.pk).context["whole"].effect
    assert effect.before_t == pytest.approx(2.254933)
    assert effect.after_t == pytest.approx(3 * (0.4307 + (0.0057 * 28 + 0.0082 * 265) / 1000))
    assert effect.after_krw == pytest.approx(3000 * 300)


@pytest.mark.parametrize("method", ["distance", "fuel"])
@pytest.mark.any_database
def test_fuller_trucks_make_fewer_trips(office, manager, attempt, method):
    load(manager, "date,vehicle_type,size,fuel,fuel_l", "2025,truck,medium,diesel,1000")
    configure(office, 2025, fleet_method=method)
    effect = attempt("fill_trucks", load_now_pct=60, load_new_pct=80, extra_fuel_pct=4)[
        "whole"
    ].effect
    assert effect.after_t == pytest.approx(effect.before_t * 0.78)
    assert effect.after_krw == pytest.approx(effect.before_krw * 0.78)


@pytest.mark.any_database
def test_a_lane_shifted_to_rail_has_its_hubs_and_its_road_ends(manager, attempt):
    load(manager, FREIGHT, TRUCKED, "2025-03,road,서울,대전,artic_40t,diesel,10,160")
    values = {
        "destination": "부산",
        "new_mode": "rail",
        "new_fuel": "electricity",
        "new_road_km": 30,
    }
    effect = attempt("shift_lane", share_pct=50, **values)["whole"].effect
    legs = ("rail,,,,electricity,10,400", "hub,A,,,,10,", "hub,B,,,,10,", "road,,,artic_40t,,10,30")
    legs = (f"2025-04,{leg}".replace(",A,", ",서울,").replace(",B,", ",부산,") for leg in legs)
    assert effect.before_t == pytest.approx(0.4636 / 2)
    assert effect.after_t == pytest.approx(imported(manager, FREIGHT, *legs) / 2)


@pytest.mark.any_database
def test_a_lane_shifted_to_sea_is_measured_between_its_ports(manager, attempt):
    load(manager, FREIGHT, TRUCKED)
    assert (
        "not a known seaport"
        in attempt("shift_lane", new_mode="sea", new_origin="대전")["refusals"][0]["message"]
    )
    Measure.objects.get().delete()
    effect = attempt("shift_lane", new_mode="sea", new_origin="인천")["whole"].effect
    legs = ("sea,인천,부산,,,10,", "hub,인천,,,,10,", "hub,부산,,,,10,")
    assert effect.after_t == pytest.approx(
        imported(manager, FREIGHT, *(f"2025-04,{leg}" for leg in legs))
    )


def test_a_higher_load_factor_lowers_each_legs_intensity_whatever_its_distance_basis(
    manager, attempt
):
    header = "date,mode,vehicle_class,mass_t,distance_km,distance_type"
    legs = (
        "road,artic_40t,10,400,actual",
        "sea,bulk_carrier,900,5000,sfd",
        "sea,,20,900,",
        "air,,1,900,",
    )
    load(manager, header, *(f"2025,{leg}" for leg in legs))
    effect = attempt("fill_freight", load_now_pct=50, load_new_pct=80)["whole"].effect
    assert effect.before_t == pytest.approx(manager.year(2025)["totals"]["co2e_t"])
    assert effect.after_t == pytest.approx(effect.before_t * 0.625)


def test_a_scenario_follows_the_ledger_and_says_when_nothing_matches(manager, scenario, attempt):
    assert "has no calculated records" in page(manager, "scenario", scenario.pk).words
    burn(manager, "2025,A,kerosene,10")
    attempt("switch_fuel", fuel="diesel", new_fuel="kerosene")
    assert "No record matches" in page(manager, "scenario", scenario.pk).words
    burn(manager, "2025,B,diesel,10")
    assert page(manager, "scenario", scenario.pk).context["whole"].effect.records == 1
