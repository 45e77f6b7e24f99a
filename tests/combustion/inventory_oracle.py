"""Gas, coal, electricity, heat, refrigerants and K-ETS in plain Python, transcribed apart.

Nothing here may import the product: the tests compare the two transcriptions.
"""

SECTORS = ("energy", "manufacturing", "commercial", "residential")
# CH4 by sector, then N2O, in kg/TJ.
OTHER_GASES = {
    "liquid": ((3, 3, 10, 10), 0.6),
    "gas": ((1, 1, 5, 5), 0.1),
    "coal": ((1, 10, 10, 300), 1.5),
    "wood": ((30, 30, 300, 300), 4),
}
# The unit; then gross MJ, net MJ and tC/TJ for 2017–21, and from 2022.
GASES = {
    "propane": ("kg", (50.4, 46.3, 17.641), (50.2, 46.2, 17.630)),
    "butane": ("kg", (49.5, 45.7, 18.107), (49.3, 45.5, 18.094)),
    "lng": ("kg", (54.7, 49.4, 15.312), (54.7, 49.4, 15.281)),
    "city_gas": ("Nm3", (43.1, 38.9, 15.272), (42.7, 38.5, 15.236)),
    "city_gas_lpg": ("Nm3", (63.6, 58.4, 17.454), (63.4, 58.3, 17.453)),
}
# State, unit, gross and net MJ, and CO2 in kg/TJ by the IPCC and by annex 12.
K_ETS = {
    "gasoline": ("liquid", "L", 32.7, 30.4, 69_300, 71_600),
    "kerosene": ("liquid", "L", 36.7, 34.2, 71_900, 73_200),
    "diesel": ("liquid", "L", 37.8, 35.2, 74_100, 73_200),
    "bunker_a": ("liquid", "L", 39.0, 36.4, 75_100, 75_700),
    "bunker_b": ("liquid", "L", 40.5, 38.0, 76_400, 78_400),
    "bunker_c": ("liquid", "L", 41.7, 39.2, 77_400, 80_300),
    "naphtha": ("liquid", "L", 32.3, 29.9, 73_300, 70_200),
    "solvent": ("liquid", "L", 32.8, 30.3, 73_300, 70_200),
    "jet_fuel": ("liquid", "L", 36.5, 33.9, 71_500, 73_000),
    "asphalt": ("liquid", "kg", 41.4, 39.2, 80_700, 78_900),
    "lubricant": ("liquid", "L", 40.0, 37.3, 73_300, 73_200),
    "petroleum_coke": ("liquid", "kg", 35.0, 34.2, 97_500, 95_600),
    "byproduct_fuel_1": ("liquid", "L", 37.1, 34.6, 71_900, 73_500),
    "byproduct_fuel_2": ("liquid", "L", 39.9, 37.7, 77_400, 79_600),
    "propane": ("gas", "kg", 50.4, 46.3, 63_100, 64_600),
    "butane": ("gas", "kg", 49.5, 45.7, 63_100, 66_300),
    "lng": ("gas", "kg", 54.7, 49.4, 56_100, 56_100),
    "city_gas": ("gas", "Nm3", 43.1, 38.9, 56_100, 56_100),
    "city_gas_lpg": ("gas", "Nm3", 63.6, 58.4, 63_100, 64_000),
    "anthracite_domestic": ("coal", "kg", 19.8, 19.4, 98_300, 110_600),
    "anthracite_fuel": ("coal", "kg", 21.2, 20.5, 98_300, 100_400),
    "anthracite_feedstock": ("coal", "kg", 25.2, 24.7, 98_300, 109_600),
    "bituminous_fuel": ("coal", "kg", 24.8, 23.7, 94_600, 95_100),
    "bituminous_feedstock": ("coal", "kg", 29.2, 28.0, 94_600, 95_100),
    "sub_bituminous": ("coal", "kg", 21.4, 19.9, 96_100, 97_000),
}
COALS = [fuel for fuel, row in K_ETS.items() if row[0] == "coal"]
# CO2 in t/MWh; CH4 and N2O in kg/MWh.
GRID = {
    "grid-2014-16": (0.4567, 0.0036, 0.0085),
    "grid-2021": (0.4747, 0.0125, 0.0100),
    "grid-2020-22": (0.4517, 0.0048, 0.0084),
    "grid-2021-23": (0.4307, 0.0057, 0.0082),
    "grid-2023": (0.4149, 0.0075, 0.0081),
}
HEAT = (59_510, 1.832, 0.440)
BLENDS = {
    "r404a": {"HFC125": 0.44, "HFC143a": 0.52, "HFC134a": 0.04},
    "r407a": {"HFC32": 0.2, "HFC125": 0.4, "HFC134a": 0.4},
    "r407c": {"HFC32": 0.23, "HFC125": 0.25, "HFC134a": 0.52},
    "r407f": {"HFC32": 0.3, "HFC125": 0.3, "HFC134a": 0.4},
    "r410a": {"HFC32": 0.5, "HFC125": 0.5},
    "r507a": {"HFC125": 0.5, "HFC143a": 0.5},
} | {f"r{gas}": {f"HFC{gas}": 1} for gas in ("23", "32", "125", "134a", "152a", "227ea")}


def burn(tj, co2_kg_per_tj, state, sector="manufacturing"):
    ch4, n2o = OTHER_GASES[state]
    return tj * co2_kg_per_tj / 1000, tj * ch4[SECTORS.index(sector)] / 1000, tj * n2o / 1000


def gas(fuel, quantity, year, sector="manufacturing"):
    _, net, carbon = GASES[fuel][2 if year >= 2022 else 1]
    return burn(quantity * net / 1e6, carbon * 44 / 12 * 1000, "gas", sector)


def coal(fuel, kg, sector):
    *_, net, _, co2 = K_ETS[fuel]
    return burn(kg * net / 1e6, co2, "coal", sector)


def k_ets(fuel, quantity, tier, sector):
    state, _, _, net, ipcc, national = K_ETS[fuel]
    oxidation = {"liquid": 0.99, "gas": 0.995, "coal": 0.99 if sector == "energy" else 0.98}[state]
    return burn(quantity * net / 1e6, ipcc if tier == "1" else national * oxidation, state, sector)


def electricity(mwh, edition):
    co2, ch4, n2o = GRID[edition]
    return mwh * co2, mwh * ch4 / 1000, mwh * n2o / 1000
