"""The worked examples of the GLEC Framework v3.0, to the precision that it prints."""

import pytest
from pytest import approx

from tests.logistics.freighting import calculate, kilograms, line


def toc(mode, name="A", **more):
    return {"category": name, "mode": mode, **more}


def burned(fuel, quantity, unit, name="A", **more):
    return {"category": name, "fuel": fuel, "quantity": quantity, "unit": unit, **more}


def reported(mode, intensity, unit="g_per_tkm", name="A", **more):
    return toc(mode, name, wtw_intensity=intensity, intensity_unit=unit, **more)


def leg(mass_t, distance_km=None, category="A", **more):
    return {"mass_t": mass_t, "distance_km": distance_km, "category": category, **more}


def hub(mass_t):
    return {"mode": "hub", "hub_type": "transshipment", "mass_t": mass_t}


def test_transport_activity_is_summed_consignment_by_consignment():
    loads = [(10, 1000), (40, 400), (400, 300), (10, 700), (60, 1200)]
    result = calculate([leg(t, km, None, mode="road") for t, km in loads])
    assert result.lines["tkm"].sum() == 225_000


def test_a_road_tce_from_fuel_per_tonne_kilometre():
    category = toc(
        "road",
        fuel="diesel",
        unit="L",
        energy_per_tkm=0.15,
        wtw_kg_per_unit=3.32,
        distance_type="sfd",
    )
    legs = [{"mass_kg": 450, "distance_km": 20, "category": "A"}]
    assert kilograms(legs, categories=[category]) == approx([4.48], abs=0.005)


def test_a_hybrid_fleet_adds_its_diesel_and_its_electricity():
    energy = [
        burned("diesel", 100_000, "L", wtw_kg_per_unit=3.32),
        burned("electricity", 100_000, "kWh"),
    ]
    found = line(leg(1000, 1000), categories=[toc("road", region="europe")], energy=energy)
    assert found["wtw_t"] == approx(366.920)
    assert found["fuel"] == "mixed"


@pytest.mark.parametrize(("gwp", "expected_kg"), [(1430, 28_779), (None, 30_791)])
def test_ten_trucks_leak_the_default_amount_of_refrigerant(gwp, expected_kg):
    leaks = [
        {"category": "A", "refrigerant": "R-134a", "equipment": kind, "units": 10, "gwp": gwp}
        for kind in ("air_conditioning", "freight_unit")
    ]
    found = kilograms(
        [leg(6000, 1000)], categories=[toc("road")], energy=[burned("diesel", 0, "L")], leaks=leaks
    )
    assert found == approx([expected_kg], abs=0.5)


def test_a_delivery_round_is_shared_by_notional_tonne_kilometres():
    drops = [(5, 5), (2, 6), (1, 10), (4, 8), (0.6, 6)]
    legs = [leg(t, km, round="Monday") for t, km in drops] + [leg(9, 9, round="Tuesday")]
    energy = [
        burned("diesel", litres, "L", round=day, wtw_kg_per_unit=1)
        for day, litres in (("Monday", 1), ("Tuesday", 7))
    ]
    found = kilograms(legs, categories=[toc("road")], energy=energy)
    assert found == approx([0.303, 0.145, 0.121, 0.387, 0.044, 7], abs=0.0005)


def test_a_parcel_passes_through_nine_tces():
    collected = [
        *((7, 4), (7.2, 1), (9, 0.25), (8.9, 2), (8.6, 20), (9, 2), (9.5, 0.25)),
        *((9.5, 3), (7, 0.1), (6, 7), (8, 2), (7.7, 3), (8.3, 0.2), (7, 0.5)),
    ]
    activity = [
        {"category": "collect", "carried_t": kg / 1000, "distance_km": km} for km, kg in collected
    ]
    categories = [
        toc("road", "collect", region="north_america"),
        reported("hub", 4.1, "kg_per_t", "depot"),
        reported("road", 0.11, "kg_per_tkm", "trunk", distance_type="sfd"),
        reported("hub", 4.6, "kg_per_t", "airport"),
        reported("air", 0.563, "kg_per_tkm", "flight"),
        toc("road", "deliver", region="europe", activity_unit="item"),
    ]
    rail = {"mode": "rail", "region": "europe", "fuel": "diesel"}
    chain = [
        leg(0.00025, 9.5, "collect"),
        leg(0.00025, None, "depot"),
        leg(0.00025, 120, "trunk"),
        leg(0.00025, None, "airport"),
        leg(0.00025, 4800, "flight"),
        hub(0.00025),
        leg(0.00025, 400, None, **rail),
        hub(0.00025),
        {"category": "deliver", "items": 1},
    ]
    found = kilograms(
        chain,
        categories=categories,
        energy=[burned("diesel", 4.8, "L", "collect"), burned("diesel_b7", 7.3, "L", "deliver")],
        activity=[*activity, {"category": "deliver", "count": 275}],
    )
    assert (found[0], found[8]) == approx((0.103, 0.087), abs=0.0005)
    assert sum(found) == approx(0.875, abs=0.0005)


def test_electric_rail_averages_over_both_directions():
    # Table 6 prints 3,506 and 3,023 kg for the two directions, at 322 g/kWh.
    energy = [
        burned("electricity", kg / 0.322, "kWh", wtw_kg_per_unit=0.322) for kg in (3506, 3023)
    ]
    activity = [{"category": "A", "carried_t": t, "distance_km": 400} for t in (1320, 792)]
    own = line(leg(50, 400), categories=[toc("rail")], energy=energy, activity=activity)
    told = line(leg(50, 400), categories=[reported("rail", 7.75, fuel="electricity")])
    assert (own["wtw_t"], told["wtw_t"]) == approx((0.155, 0.155), abs=0.0005)
    assert own["ttw_t"] == told["ttw_t"] == 0


def test_us_rail_in_miles_and_short_tons():
    legs = [{"category": "A", "mass_short_ton": 50, "distance_mi": 2672}]
    found = kilograms(legs, categories=[reported("rail", 17.0, "g_per_ton_mile")])
    assert found == approx([2271], abs=0.5)


def test_belly_freight_shares_the_fuel_with_passengers_by_mass():
    activity = [
        {"category": "A", "traffic": "passenger", "count": 400 * 144, "distance_km": 1000},
        {"category": "A", "carried_t": 400 * 3.5, "distance_km": 1000},
    ]
    found = line(
        leg(0.275, 1000),
        categories=[toc("air", region="europe")],
        energy=[burned("jet_fuel", 400 * 7, "t")],
        activity=activity,
    )
    assert found["wtw_g_per_unit"] == approx(1572, abs=0.5)
    assert found["ttw_g_per_unit"] == approx(1244, abs=0.5)
    assert found["wtw_t"] == approx(0.4323, abs=0.00005)


def test_containers_take_the_end_user_values_without_a_further_daf():
    voyage = {"mode": "sea", "distance_km": 21_000, "trade_lane": "asia_north_europe"}
    legs = [voyage | {"teu": 10}, voyage | {"teu": 5, "temperature": "controlled"}]
    assert kilograms(legs) == approx([10_479, 13_513.5])


def test_a_bulk_charter_spreads_its_ballast_leg_over_the_cargo():
    fuel = {"vlsfo": (381.27, 83.75, 780.20, 82.26), "mgo": (1.02, 0.36, 15.40, 3.10)}
    shipper_a = [leg(39_369, 1458), leg(39_369, 11_844)]
    shipper_b = [leg(17_486, 11_844), leg(17_486, 1432)]
    found = kilograms(
        [*shipper_a, *shipper_b, hub(39_369), hub(39_369)],
        categories=[toc("sea")],
        energy=[burned(name, t, "t") for name, legs in fuel.items() for t in legs],
    )
    assert sum(found[:4]) == approx(5_106_097, abs=0.5)
    assert sum(found[:2] + found[4:]) == approx(3_585_064, abs=0.5)


def test_a_ferry_shares_its_fuel_by_passenger_equivalents():
    counts = {
        **{"passenger": 478_500, "car": 90_000, "bus": 1000, "motorcycle": 1000},
        **{"caravan_small": 500, "caravan_medium": 500, "caravan_large": 500},
        **{"unaccompanied_trailer": 4000, "articulated_truck": 34_000},
    }
    cargo_t = 34_000 * 15.6
    activity = [
        {"category": "A", "traffic": traffic, "count": count, "distance_km": 120}
        | ({"carried_t": cargo_t} if traffic == "articulated_truck" else {})
        for traffic, count in counts.items()
    ]
    found = line(
        leg(cargo_t, 120, carried_in="articulated_truck"),
        categories=[toc("sea")],
        energy=[burned("vlsfo", 4000, "t")],
        activity=activity,
    )
    assert found["wtw_t"] == approx(7263.981, abs=0.0005)
    assert found["wtw_g_per_unit"] == approx(114.1, abs=0.05)


def terminal(activity, reefers_only):
    grid = {"wtw_kg_per_unit": 0.4932}
    energy = [
        burned("electricity", 1_100_000 + 160_000, "kWh", **grid),
        burned("diesel", 75_000, "L", wtw_kg_per_unit=257_990 / 75_000),
        burned("diesel_b5", 30_000, "L", wtw_kg_per_unit=99_734 / 30_000),
        burned("natural_gas", 32_000, "kWh", wtw_kg_per_unit=9319 / 32_000),
        burned("electricity", 150_000, "kWh", applies_to=reefers_only, **grid),
    ]
    legs = [leg(1), leg(1, temperature="controlled")]
    return kilograms(legs, categories=[toc("hub")], energy=energy, activity=activity)


def test_a_terminal_with_one_intensity():
    found = terminal([{"category": "A", "carried_t": 4_250_000}], None)
    assert found == approx([0.25, 0.25], abs=0.005)


def test_a_terminal_whose_reefer_station_serves_only_reefers():
    activity = [
        {"category": "A", "carried_t": 4_200_000},
        {"category": "A", "carried_t": 50_000, "temperature": "controlled"},
    ]
    dry, reefer = terminal(activity, "controlled")
    assert (dry, reefer) == (approx(0.233, abs=0.0005), approx(1.71, abs=0.005))


def test_chemicals_by_road_take_the_daf_only_on_planned_distances():
    groupage = {"mode": "road", "region": "europe", "vehicle_class": "chem_packed_groupage"}
    legs = [
        leg(10, 250, None, **groupage),
        leg(10, 250, "March"),
        leg(10, 260, "March", distance_type="actual"),
        leg(8, 510, None, **groupage),
        leg(8, 510, "Q1"),
    ]
    categories = [reported("road", 61.7, name="March"), reported("road", 54.9, name="Q1")]
    found = kilograms(legs, categories=categories)
    assert found == approx([215.25, 161.96, 160.42, 351.29, 235.19], abs=0.005)


def network_g_per_tkm(trips, *hubs):
    result = calculate(
        [*(leg(t, km, distance_type="actual") for t, km, _ in trips), *hubs],
        categories=[toc("road")],
        energy=[burned("diesel", litres, "L", wtw_kg_per_unit=3.44) for _, _, litres in trips],
    )
    return result.lines["wtw_t"].sum() * 1e6 / result.lines["tkm"].sum()


def test_a_groupage_network_includes_its_empty_trips():
    trips = [
        *((0, 30, 8), (10, 20, 6), (23, 240, 79), (0, 260, 65), (0, 30, 8), (10, 20, 6)),
        *((23, 240, 79), (18, 260, 83), (18, 40, 13), (12, 40, 12), (12, 30, 9), (25, 255, 87)),
        *((18, 260, 83), (18, 40, 13), (0, 40, 10)),
    ]
    assert network_g_per_tkm(trips) == approx(65.5, abs=0.05)


def test_a_hub_and_spoke_network_includes_its_hubs():
    trips = [
        *((24, 20, 8), (18, 4, 1), (6, 15, 4), (14, 20, 6), (8, 4, 1), (12, 18, 5), (18, 16, 5)),
        *((22, 9, 3), (22, 485, 160), (22, 12, 4), (14, 16, 5), (17, 5, 1), (11, 14, 4)),
        *((16, 23, 7), (8, 8, 2), (12, 20, 2), (20, 8, 3), (20, 485, 158)),
    ]
    assert network_g_per_tkm(trips, hub(22), hub(22)) == approx(56.4, abs=0.05)


def intermodal(distance_km, category=None, **more):
    return leg(120, distance_km, category, distance_type="actual", region="europe", **more)


def test_intermodal_level_1_with_the_examples_value_and_with_the_tables():
    legs = [
        intermodal(1850, "A", tank_cleanings=7),
        intermodal(1850, mode="rail", vehicle_class="chem_intermodal", tank_cleanings=7),
    ]
    example, table = kilograms(legs, categories=[reported("rail", 29.4)])
    assert example == approx(7133)
    assert table == approx(28.2 * 222 + 7 * 86.6)


def test_intermodal_level_2():
    legs = [
        intermodal(92.5, mode="road", vehicle_class="chem_tank_container", tank_cleanings=7),
        intermodal(1757.5, mode="rail", vehicle_class="chem_container"),
        *(hub(120), hub(120)),
    ]
    assert sum(kilograms(legs)) == approx(5010, abs=5)


def test_intermodal_level_3():
    legs = [
        intermodal(40, "A"),
        hub(120),
        intermodal(1757.5, mode="rail", vehicle_class="chem_container", fuel="electricity"),
        hub(120),
        intermodal(52.5, "A", tank_cleanings=7),
    ]
    assert sum(kilograms(legs, categories=[reported("road", 76.1)])) == approx(3704, abs=0.5)


def test_the_payload_table_is_interpolated_on_both_axes():
    category = toc("road", payload_t=17.1, empty_running_pct=19)
    found = line(intermodal(40, "A"), categories=[category])
    assert found["wtw_g_per_unit"] == approx(75.4, abs=0.05)
    assert found["data_quality"] == "modelled"


def test_an_articulated_truck_in_asia_takes_both_uplifts():
    truck = leg(10, 400, None, mode="road", region="asia", vehicle_class="artic_40t", fuel="diesel")
    assert kilograms([truck, truck | {"temperature": "controlled"}]) == approx([463.6, 519.232])
