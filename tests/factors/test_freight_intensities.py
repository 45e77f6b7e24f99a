"""The GLEC intensities against one another and against the fuel factors they were made from."""

import polars as pl
import pytest

from factors import editions

TABLES = editions.tables_of(
    [edition for edition in editions.shipped() if edition.slug == "glec-2023"], ["freight"]
)
ROWS = {row["id"]: row for row in TABLES["freight_intensities"].to_dicts()}
FUELS = {row["id"]: row for row in TABLES["freight_fuels"].to_dicts()}
PAYLOADS = TABLES["freight_payloads"]
PHASES = ("wtt", "ttw", "wtw")

# Rows whose printed emissions do not follow from their printed fuel, with the range of
# printed WTW over fuel × factor. They are kept as printed.
FUEL_EXCEPTIONS = {
    # From another database; 91.3 g is its litres times the factor per kg.
    "inland_waterway.motor_vessel_50m": (1.19, 1.21),
    # The other vessels imply about 3.85 kg CO2e per kg, where European diesel has 4.13.
    **{
        name: (0.92, 0.95)
        for name, row in ROWS.items()
        if row["mode"] == "inland_waterway" and not row["industry"] and "_50m" not in name
    },
    # HPDI engines: the printed gas and pilot diesel explain only part of the printed emissions.
    **{
        f"road.europe.artic_40t.{load}.{gas}_diesel": bounds
        for load in ("average", "container")
        for gas, bounds in {
            "lng": (1.1, 1.12),
            "cng": (1.06, 1.08),
            "bio_lng": (1.24, 1.26),
        }.items()
    },
}


def phases(row):
    return [row[f"{phase}_g_per_unit"] for phase in PHASES]


def burnt_g_per_tkm(row):
    """WTW from the row's fuel, and how far the rounding of that fuel could move it."""
    region = row["region"] or "europe"
    factor = FUELS[f"{region}.{row['fuel'].removesuffix('_diesel')}"]["wtw_kg_per_kg"] * 1000
    grams = row["fuel_kg_per_tkm"] * factor
    if row["fuel"].endswith("_diesel"):
        diesel = FUELS[f"{region}.diesel"]
        grams += row["fuel_l_per_tkm"] * diesel["density_kg_per_l"] * diesel["wtw_kg_per_kg"] * 1000
    decimals = 4 if row["fuel_kg_per_tkm"] < 0.009 else 3
    return grams, factor * 0.5 / 10**decimals


def test_wtt_and_ttw_add_up_to_wtw_within_one_printed_digit():
    for name, row in ROWS.items():
        wtt, ttw, wtw = phases(row)
        digit = 1 if row["mode"] == "road" else 0.1
        assert abs(wtt + ttw - wtw) <= digit + 1e-9, name


def test_fuel_times_its_factor_is_near_the_printed_intensity():
    fuelled = {name: row for name, row in ROWS.items() if row["fuel_kg_per_tkm"]}
    assert len(fuelled) == 12 + 10 + 15 + 4 + 27 + 10
    off = set()
    for name, row in fuelled.items():
        grams, rounding = burnt_g_per_tkm(row)
        if abs(grams - row["wtw_g_per_unit"]) > rounding + 0.02 * grams:
            off.add(name)
    assert off == set(FUEL_EXCEPTIONS)


@pytest.mark.parametrize("name", FUEL_EXCEPTIONS)
def test_an_exception_is_off_by_no_more_than_is_known(name):
    low, high = FUEL_EXCEPTIONS[name]
    assert low <= ROWS[name]["wtw_g_per_unit"] / burnt_g_per_tkm(ROWS[name])[0] <= high


def test_litres_and_kilograms_of_fuel_agree():
    for name, row in ROWS.items():
        if row["fuel_l_per_tkm"] and not row["fuel"].endswith("_diesel"):
            density = FUELS[f"{row['region'] or 'europe'}.{row['fuel']}"]["density_kg_per_l"]
            kilograms = row["fuel_l_per_tkm"] * density
            assert kilograms == pytest.approx(row["fuel_kg_per_tkm"], rel=0.06), name


def test_ships_and_aircraft_split_their_emissions_as_their_fuel_does():
    regions = {"sea": "north_america", "air": "europe"}
    for name, row in ROWS.items():
        if row["mode"] in regions and row["fuel"]:
            fuel = FUELS[f"{regions[row['mode']]}.{row['fuel']}"]
            wtw = row["ttw_g_per_unit"] * fuel["wtw_g_per_mj"] / fuel["ttw_g_per_mj"]
            assert row["wtw_g_per_unit"] == pytest.approx(wtw, rel=0.002, abs=0.15), name


@pytest.mark.parametrize("haul", ["short", "long"])
def test_an_unknown_aircraft_is_55_percent_belly_and_45_percent_freighter(haul):
    belly, freighter = phases(ROWS[f"air.belly.{haul}"]), phases(ROWS[f"air.freighter.{haul}"])
    mixed = [0.55 * one + 0.45 * other for one, other in zip(belly, freighter, strict=True)]
    assert phases(ROWS[f"air.unknown.{haul}"]) == pytest.approx(mixed, abs=1)


def test_a_train_of_unknown_traction_is_62_percent_electric():
    diesel, electric = (
        phases(ROWS[f"rail.europe.general.{fuel}"]) for fuel in ("diesel", "electricity")
    )
    mixed = [0.38 * one + 0.62 * other for one, other in zip(diesel, electric, strict=True)]
    assert phases(ROWS["rail.europe.general"]) == pytest.approx(mixed, abs=0.5)


def test_electric_trains_emit_nothing_in_operation():
    assert {row["ttw_g_per_unit"] for row in ROWS.values() if row["fuel"] == "electricity"} == {0}


def test_every_lane_is_the_same_multiple_of_clean_cargos_value():
    lanes = [row for row in ROWS.values() if row["activity_unit"] == "teu_km"]
    ratios = [row["wtw_g_per_unit"] / row["clean_cargo_g_per_teu_km"] for row in lanes]
    assert ratios == pytest.approx([89.0 / 70.6] * 76, rel=0.002)


@pytest.mark.parametrize(
    ("box", "t_per_teu"), [("iso_tank", 24), ("container_20ft", 21.78), ("container_40ft", 13.35)]
)
def test_chemical_containers_are_the_lanes_values_spread_over_a_fixed_load(box, t_per_teu):
    rows = {name: row for name, row in ROWS.items() if row["vehicle_class"] == f"chem_{box}"}
    assert len(rows) == 11 * 2
    for name, row in rows.items():
        lane = ROWS[name.replace(f"chem_{box}", "container")]
        assert phases(row) == pytest.approx([g / t_per_teu for g in phases(lane)], abs=0.07), name


def test_the_two_modules_agree_on_tankers_and_general_cargo():
    twins = {
        "chem_tanker": "chemical_tanker",
        "chem_gas_tanker": "gas_tanker",
        "chem_general_cargo": "general_cargo",
    }
    rows = [row for row in ROWS.values() if row["vehicle_class"] in twins]
    assert len(rows) == 13
    for row in rows:
        twin = ROWS[f"sea.{twins[row['vehicle_class']]}.{row['size_from']:.0f}.vlsfo"]
        assert phases(row) == pytest.approx(phases(twin), abs=0.11), row["id"]


def test_temperature_control_adds_about_12_percent_to_chemical_road_freight():
    names = [name for name in ROWS if name.startswith("road") and name.endswith(".controlled")]
    ratios = [
        ROWS[name]["wtw_g_per_unit"] / ROWS[name.replace("controlled", "ambient")]["wtw_g_per_unit"]
        for name in names
    ]
    assert ratios == pytest.approx([1.12] * 11, abs=0.015)


def test_the_payload_table_follows_fuel_use_that_rises_in_step_with_the_load():
    """Per km, a truck emits an empty truck's grams plus so many for each tonne it carries."""
    # Fitted, not printed: two constants that give all 286 cells would expose a mistyped one.
    empty_g_per_km, g_per_tkm = 787.7, 18.1
    expected = PAYLOADS.select(
        empty_g_per_km / pl.col("payload_t") / (1 - pl.col("empty_running_pct") / 100) + g_per_tkm
    ).to_series()
    assert PAYLOADS["wtw_g_per_tkm"].to_list() == pytest.approx(expected.to_list(), abs=1)


def test_the_payload_table_is_split_as_b5_diesel_is():
    wtt, ttw, wtw = (PAYLOADS[f"{phase}_g_per_tkm"] for phase in PHASES)
    assert (wtt + ttw - wtw).abs().max() < 1e-9
    assert (ttw - wtw * 2.99 / 3.97).abs().max() <= 0.05


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("air.freighter.short", [315, 1194, 1509]),
        ("air.belly.long", [203, 768, 971]),
        ("road.europe.van.diesel", [187, 616, 803]),
        ("road.europe.artic_40t.container.lng", [28, 68, 96]),
        ("road.europe.artic_44t.light.diesel", [31, 103, 134]),
        ("road.europe.chem_packed_groupage.ambient", [20, 62, 82]),
        ("road.europe.chem_tank_container_dedicated.controlled", [24, 73, 97]),
        ("sea.bulk_carrier.35000.hfo", [0.9, 5.4, 6.3]),
        ("sea.gas_tanker.0.hfo", [6.5, 41.0, 47.5]),
        ("sea.ro_pax.0.mdo", [77.1, 444.7, 521.8]),
        ("sea.container.europe_oceania.ambient", [14.1, 89.2, 103.2]),
        ("sea.container.intra_north_america.ambient", [34.9, 221.1, 256.0]),
    ],
)
def test_a_damaged_row_has_its_repaired_values(name, expected):
    assert phases(ROWS[name]) == expected


def test_a_refrigerated_truck_in_asia_takes_both_uplifts():
    uplift = TABLES["freight_uplifts"].filter(id="road.asia.heavy").row(0, named=True)
    row = ROWS[f"road.{uplift['base_region']}.artic_40t.average.diesel"]
    kilograms = row["wtw_g_per_unit"] * uplift["region_factor"] * 10 * 400 / 1000
    assert kilograms == pytest.approx(463.6)
    assert kilograms * uplift["controlled_factor"] == pytest.approx(519.232)
