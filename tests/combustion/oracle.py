"""The liquid-fuel method in plain Python, transcribed apart from the product's tables.

The 2022 values are WinCL's; the 2017 values are the National Inventory Report's (2024).
Nothing here may import the product: the tests compare the two transcriptions.
"""

BY_MASS = {"asphalt", "petroleum_coke"}

# Net MJ per litre (or kg) and tC/TJ, by the edition's first year.
FUELS = {
    2017: {
        "gasoline": (30.4, 19.548),
        "kerosene": (34.2, 19.969),
        "diesel": (35.2, 20.111),
        "bunker_a": (36.4, 20.657),
        "bunker_b": (38.0, 21.384),
        "bunker_c": (39.2, 21.929),
        "naphtha": (29.9, 19.157),
        "solvent": (30.3, 19.172),
        "jet_fuel": (33.9, 19.931),
        "asphalt": (39.2, 21.544),
        "lubricant": (37.3, 19.979),
        "petroleum_coke": (34.2, 26.086),
        "byproduct_fuel_1": (34.6, 20.067),
        "byproduct_fuel_2": (37.7, 21.729),
    },
    2022: {
        "gasoline": (30.1, 19.731),
        "diesel": (35.3, 20.090),
        "bunker_a": (36.5, 20.440),
        "bunker_b": (38.1, 20.900),
        "bunker_c": (39.3, 21.249),
        "naphtha": (29.9, 19.083),
        "solvent": (30.4, 19.128),
        "jet_fuel": (34.0, 19.956),
        "asphalt": (39.0, 21.473),
        "lubricant": (37.0, 19.897),
        "petroleum_coke": (34.2, 26.192),
        "byproduct_fuel_1": (34.8, 20.165),
        "byproduct_fuel_2": (37.7, 21.877),
        "kerosene": (34.1, 19.926),
    },
}

# kg/TJ (IPCC 2006).
CH4_BY_SECTOR = {"energy": 3, "manufacturing": 3, "commercial": 10, "residential": 10}
N2O = 0.6

# CH4 and N2O over 100 years.
GWP = {"SAR": (21, 310), "AR4": (25, 298), "AR5": (28, 265), "AR6": (27.9, 273)}


def burn(fuel, quantity, year, sector="manufacturing", oxidation=1):
    """Tonnes of CO2, CH4 and N2O from litres, or kg of a fuel that goes by mass."""
    mj, carbon = FUELS[2022 if year >= 2022 else 2017][fuel]
    tj = quantity * mj / 1e6
    return tj * carbon * 44 / 12 * oxidation, tj * CH4_BY_SECTOR[sector] / 1000, tj * N2O / 1000


def co2e(gases, gwp="AR5"):
    co2, ch4, n2o = gases
    return co2 + ch4 * GWP[gwp][0] + n2o * GWP[gwp][1]
