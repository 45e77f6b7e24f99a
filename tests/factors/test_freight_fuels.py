"""The GLEC factors of fuels, refrigerants and tank cleaning against their own parts."""

import pytest

from factors import editions

TABLES = editions.tables_of(
    [edition for edition in editions.shipped() if edition.slug == "glec-2023"], ["freight"]
)
FUELS = {row["id"]: row for row in TABLES["freight_fuels"].to_dicts()}
REFRIGERANTS = {row["id"]: row for row in TABLES["freight_refrigerants"].to_dicts()}
BLENDS = TABLES["freight_refrigerant_blends"].rows_by_key("blend", named=True)


def blended(blend, column):
    return sum(
        part["mass_pct"] / 100 * REFRIGERANTS[part["component"]][column] for part in BLENDS[blend]
    )


@pytest.mark.parametrize(("unit", "digit"), [("g_per_mj", 0.1), ("kg_per_kg", 0.01)])
def test_a_fuels_wtt_and_ttw_add_up_to_its_wtw(unit, digit):
    for name, fuel in FUELS.items():
        if unit == "g_per_mj" or fuel["ncv_mj_per_kg"]:
            total = fuel[f"wtt_{unit}"] + fuel[f"ttw_{unit}"]
            assert total == pytest.approx(fuel[f"wtw_{unit}"], abs=digit + 1e-9), name


def test_factors_by_energy_and_by_mass_agree_except_for_european_heavy_fuel_oil():
    off = {
        (name, phase)
        for name, fuel in FUELS.items()
        if fuel["ncv_mj_per_kg"]
        for phase in ("ttw", "wtw")
        if fuel[f"{phase}_kg_per_kg"]
        != pytest.approx(fuel[f"{phase}_g_per_mj"] * fuel["ncv_mj_per_kg"] / 1000, abs=0.01)
    }
    # Printed as 3.18 kg/kg, where 76.8 g/MJ × 41.2 MJ/kg is 3.16.
    assert off == {("europe.hfo", "ttw")}


@pytest.mark.parametrize("percent", [1, 2, 5, 7, 10, 20, 50])
def test_a_diesel_blend_is_the_weighted_mean_of_its_parts(percent):
    diesel, biodiesel, blend = (FUELS[f"europe.diesel_b{share}"] for share in (0, 100, percent))
    assert blend["biodiesel_pct"] == percent
    digits = {"ncv_mj_per_kg": 0.1, "density_kg_per_l": 0.001, "energy_mj_per_l": 0.1}
    for column, digit in (digits | {"ttw_g_per_mj": 0.1, "wtw_g_per_mj": 0.1}).items():
        mean = diesel[column] + (biodiesel[column] - diesel[column]) * percent / 100
        assert blend[column] == pytest.approx(mean, abs=digit), column


@pytest.mark.parametrize(("fuel", "printed"), [("b0", 3.44), ("b5", 3.32), ("b100", 1.13)])
def test_diesel_by_the_litre_is_what_the_worked_examples_use(fuel, printed):
    row = FUELS[f"europe.diesel_{fuel}"]
    assert row["wtw_kg_per_kg"] * row["density_kg_per_l"] == pytest.approx(printed, abs=0.006)


@pytest.mark.parametrize(("fuel", "printed"), [("electricity", 349), ("natural_gas", 290)])
def test_energy_by_the_kilowatt_hour_is_what_the_worked_examples_use(fuel, printed):
    assert FUELS[f"europe.{fuel}"]["wtw_g_per_mj"] * 3.6 == pytest.approx(printed, abs=0.5)


def test_the_parts_of_a_refrigerant_blend_make_a_whole():
    totals = [sum(part["mass_pct"] for part in parts) for parts in BLENDS.values()]
    assert totals == pytest.approx([100] * 26)


@pytest.mark.parametrize("column", ["gwp_kg_co2e_per_kg", "printed_gwp_kg_co2e_per_kg"])
def test_a_refrigerant_blend_equals_its_parts_both_as_printed_and_as_corrected(column):
    for blend in BLENDS:
        # R-401A's decimal is lost in print.
        digit = 1 if (blend, column) == ("r401a", "printed_gwp_kg_co2e_per_kg") else 0.1
        expected = pytest.approx(blended(blend, column), abs=digit / 2 + 1e-9)
        assert REFRIGERANTS[blend][column] == expected, blend


def test_r32_is_the_only_printed_gas_that_is_corrected():
    changed = {
        name: row["gwp_kg_co2e_per_kg"]
        for name, row in REFRIGERANTS.items()
        if name not in BLENDS and row["gwp_kg_co2e_per_kg"] != row["printed_gwp_kg_co2e_per_kg"]
    }
    # Ammonia is printed with a dash.
    assert changed == {"r32": 771, "r717": 0}
    assert REFRIGERANTS["r410a"]["gwp_kg_co2e_per_kg"] == 2255.5


def test_a_years_refrigerant_loss_is_the_charge_times_the_leakage_rate():
    leakage = TABLES["freight_leakage"]
    losses = leakage["charge_kg"] * leakage["leakage_pct_per_year"] / 100
    assert losses.to_list() == pytest.approx([0.225, 1.7875])
    assert leakage["loss_kg_per_year"].to_list() == [0.225, 1.7875]


def test_a_tank_cleaning_is_the_sum_of_its_energy():
    row = TABLES["freight_tank_cleaning"].row(0, named=True)
    parts = row["gas_co2e_kg"] + row["gas_oil_co2e_kg"] + row["electricity_co2e_kg"]
    assert row["co2e_kg_per_cleaning"] == pytest.approx(parts) == 86.6
    assert row["electricity_kwh"] * 0.349 == pytest.approx(row["electricity_co2e_kg"], abs=0.05)
    assert row["gas_oil_mj"] * 0.0954 == pytest.approx(row["gas_oil_co2e_kg"], abs=0.05)


@pytest.mark.parametrize(
    ("years", "co2_t_per_mwh", "ch4_kg_per_mwh", "n2o_kg_per_mwh"),
    [
        ((None, 2023), 0.4567, 0.0036, 0.0085),
        ((2024, 2024), 0.4517, 0.0048, 0.0084),
        ((2025, None), 0.4307, 0.0057, 0.0082),
    ],
)
def test_koreas_grid_is_girs_gases_at_ar6(years, co2_t_per_mwh, ch4_kg_per_mwh, n2o_kg_per_mwh):
    grids = TABLES["freight_grids"].filter(country="KR")
    (row,) = grids.rows_by_key(["first_year", "last_year"], named=True)[years]
    expected = co2_t_per_mwh * 1000 + ch4_kg_per_mwh * 27.9 + n2o_kg_per_mwh * 273
    assert row["co2e_g_per_kwh"] == pytest.approx(expected)
    assert "GIR" in row["source"]
