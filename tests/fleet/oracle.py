"""The road method in plain Python, transcribed from WinCL's tables apart from the product's.

Nothing here may import the product: the tests compare the two transcriptions.
"""

SPEEDS = {"urban": 50, "highway": 80}
SECOND_CURVE_FROM = 65.4

# Grams per km at x km/h: CO2 when slow, CO2 when fast (None where one is printed), CH4, N2O.
CURVES = {
    ("passenger", "mini", "gasoline"): (
        lambda x: 1065.1722 * x**-0.5889,
        lambda x: 0.0225 * x**2 - 3.3075 * x + 212.8460,
        lambda x: -0.0001 + 0.0448 / x,
        lambda x: 0.0001 + 0.0739 / x,
    ),
    ("passenger", "mini", "lpg"): (
        lambda x: 989.9413 * x**-0.5937,
        lambda x: 0.0172 * x**2 - 2.3601 * x + 167.3842,
        lambda x: 0.0114 * x**-0.7073,
        lambda x: -0.0001 + 0.0217 / x,
    ),
    ("passenger", "small", "gasoline"): (
        lambda x: 1256.0382 * x**-0.5914,
        lambda x: 0.0252 * x**2 - 3.7270 * x + 245.9051,
        lambda x: -0.0003 + 0.0341 / x,
        lambda x: 0.1596 * x**-1.3285,
    ),
    ("passenger", "small", "diesel"): (
        lambda x: 1037.3974 * x**-0.5800,
        lambda x: 0.0133 * x**2 - 1.3612 * x + 129.4859,
        lambda x: 0.0015 + 0.2136 / x,
        lambda x: 0.0030 + 0.1311 / x,
    ),
    ("passenger", "small", "lpg"): (
        lambda x: 1223.8670 * x**-0.6046,
        lambda x: 0.0188 * x**2 - 2.7902 * x + 203.7804,
        lambda x: -0.0004 + 0.0462 / x,
        lambda x: 0.0189 * x**-0.8916,
    ),
    ("passenger", "medium", "gasoline"): (
        lambda x: 1446.3728 * x**-0.5793,
        lambda x: 0.0343 * x**2 - 5.4212 * x + 339.8479,
        lambda x: 0.1204 * x**-1.1138,
        lambda x: 0.0880 * x**-1.1179,
    ),
    ("passenger", "medium", "diesel"): (
        lambda x: 1153.5685 * x**-0.5507,
        lambda x: 0.0226 * x**2 - 3.0857 * x + 225.8804,
        lambda x: 0.1644 * x**-1.1595,
        lambda x: 0.0007 + 0.1256 / x,
    ),
    ("passenger", "medium", "lpg"): (
        lambda x: 1513.8104 * x**-0.6075,
        lambda x: 0.0245 * x**2 - 3.6654 * x + 257.7428,
        lambda x: 0.1805 * x**-1.3538,
        lambda x: 0.0444 * x**-1.1455,  # Printed with a minus, which no emission can have.
    ),
    ("passenger", "medium", "hybrid"): (
        lambda x: 211.9807 * x**-0.1884,
        lambda x: 0.0205 * x**2 - 2.8635 * x + 190.4598,
        lambda x: -0.0010 + 0.1519 / x,
        lambda x: -0.0001 + 0.0914 / x,
    ),
    ("passenger", "large", "gasoline"): (
        lambda x: 2022.6604 * x**-0.6183,
        lambda x: 0.0374 * x**2 - 5.9783 * x + 385.8791,
        lambda x: -0.0003 + 0.0758 / x,
        lambda x: 0.0001 + 0.0587 / x,
    ),
    ("passenger", "large", "diesel"): (
        lambda x: 1149.2206 * x**-0.5313,
        lambda x: 0.0246 * x**2 - 3.3168 * x + 239.5643,
        lambda x: 0.0046 + 0.2333 / x,
        lambda x: 0.1131 * x**-0.7219,
    ),
    ("passenger", "large", "lpg"): (
        lambda x: 1967.2719 * x**-0.6616,
        lambda x: 0.0295 * x**2 - 4.6079 * x + 301.8248,
        lambda x: 0.0612 * x**-1.0387,
        lambda x: 0.0694 * x**-1.1011,
    ),
    ("passenger", "large", "hybrid"): (
        lambda x: 522.2199 * x**-0.3855,
        lambda x: 0.0164 * x**2 - 2.1338 * x + 176.8101,
        lambda x: 0.0668 * x**-1.2132,
        lambda x: 0.1769 * x**-1.1254,
    ),
    ("van", "small", "diesel"): (
        lambda x: 1656.7736 * x**-0.5824,
        lambda x: 0.0137 * x**2 - 1.3681 * x + 180.5588,
        lambda x: 0.0455 * x**-0.8686,
        lambda x: 0.0028 + 0.1269 / x,
    ),
    ("van", "small", "lpg"): (
        lambda x: 1732.5734 * x**-0.5552,
        lambda x: 0.0023 * x**2 + 0.2596 * x + 145.7436,
        lambda x: 0.0704 * x**-0.8867,
        lambda x: 0.1053 * x**-0.9547,
    ),
    ("van", "medium", "diesel"): (
        lambda x: 264.4900 + 2879.7277 / x,
        lambda x: 1.3266 * x + 201.4001,
        lambda x: 0.6210 * x**-0.9389,
        lambda x: 0.0043 + 0.0907 / x,
    ),
    ("van", "intercity", "diesel"): (
        lambda x: 4317.2386 * x**-0.5049,
        lambda x: 0.1829 * x**2 - 29.8145 * x + 1670.8962,
        lambda x: 0.4345 * x**-0.9658,
        lambda x: 0.0265 + 0.4362 / x,
    ),
    ("van", "intercity", "cng"): (
        lambda x: 5011.6276 * x**-0.5579,
        None,
        lambda x: 50.5239 * x**-0.7111,
        lambda x: 10.5990 * x**-1.7414,
    ),
    ("van", "urban", "cng"): (
        lambda x: 5054.5880 * x**-0.4910,
        lambda x: 0.1122 * x**2 - 17.5798 * x + 1141.5327,
        lambda x: 56.0080 * x**-0.7349,
        lambda x: 0.2641 * x**-0.8324,
    ),
    ("van", "all_routes", "cng"): (
        lambda x: 5727.0583 * x**-0.5552,
        lambda x: 0.1122 * x**2 - 17.5798 * x + 1141.5327,
        lambda x: 53.0482 * x**-0.7242,
        lambda x: 1.5910 * x**-1.3104,
    ),
    ("truck", "small", "diesel"): (
        lambda x: 1250.4831 * x**-0.4630,
        lambda x: 0.0292 * x**2 - 2.9530 * x + 258.3205,
        lambda x: -0.0013 + 0.1734 / x,
        lambda x: 0.3417 * x**-1.1361,
    ),
    ("truck", "medium", "diesel"): (
        lambda x: 1385.8860 * x**-0.4184,
        lambda x: 1.6720 * x + 141.2224,
        lambda x: 0.5699 * x**-0.8608,
        lambda x: 0.1216 * x**-0.7262,
    ),
    ("truck", "large", "diesel"): (
        lambda x: 3351.2892 * x**-0.4407,
        None,
        lambda x: 0.3408 * x**-1.0456,
        lambda x: 0.0346 + 0.8961 / x,
    ),
}

KM_PER_LITRE = {
    ("passenger", "mini", "gasoline"): 14.3,
    ("passenger", "mini", "lpg"): 11.58,
    ("passenger", "small", "gasoline"): 12.45,
    ("passenger", "small", "diesel"): 15.37,
    ("passenger", "small", "lpg"): 10.47,
    ("passenger", "medium", "gasoline"): 10.61,
    ("passenger", "medium", "diesel"): 13.71,
    ("passenger", "medium", "lpg"): 9.42,
    ("passenger", "medium", "hybrid"): 13.98,
    ("passenger", "large", "gasoline"): 8.49,
    ("passenger", "large", "diesel"): 11.80,
    ("passenger", "large", "lpg"): 7.14,
    ("passenger", "large", "hybrid"): 9.83,
    ("van", "small", "diesel"): 10.55,
    ("van", "small", "lpg"): 6.35,
    ("van", "medium", "diesel"): 10.55,
    ("van", "intercity", "diesel"): 10.55,
    ("truck", "small", "diesel"): 6.06,
    ("truck", "medium", "diesel"): 3.58,
    ("truck", "large", "diesel"): 2.46,
}

FIXED_KRW_PER_LITRE = {"gasoline": 1643.37, "hybrid": 1643.37, "diesel": 1568.06, "lpg": 1382}

LPG_KG_PER_LITRE = 0.55

# Net MJ per litre (CNG: per Nm3) and tC/TJ, by the edition's first year. Road LPG is butane.
ROAD_FUELS = {
    2017: {
        "gasoline": (30.4, 19.548),
        "diesel": (35.2, 20.111),
        "lpg": (45.7 * LPG_KG_PER_LITRE, 18.107),
        "cng": (38.9, 15.272),
    },
    2022: {
        "gasoline": (30.1, 19.731),
        "diesel": (35.3, 20.090),
        "lpg": (45.5 * LPG_KG_PER_LITRE, 18.094),
        "cng": (38.5, 15.236),
    },
}

# CH4 and N2O in kg/TJ (IPCC 2006).
ROAD_GASES = {"gasoline": (25, 8.0), "diesel": (3.9, 3.9), "lpg": (62, 0.2), "cng": (92, 3)}


def grams_per_km(vehicle_class, speed):
    slow, fast, ch4, n2o = CURVES[vehicle_class]
    co2 = fast if fast and speed >= SECOND_CURVE_FROM else slow
    return tuple(max(curve(speed), 0) for curve in (co2, ch4, n2o))


def by_distance(vehicle_class, km, speed):
    """Tonnes of CO2, CH4 and N2O."""
    return tuple(km * grams / 1e6 for grams in grams_per_km(vehicle_class, speed))


def by_fuel(fuel, volume, year):
    """Tonnes of CO2, CH4 and N2O from litres, or Nm3 of CNG."""
    burnt = "gasoline" if fuel == "hybrid" else fuel
    mj, carbon = ROAD_FUELS[2022 if year >= 2022 else 2017][burnt]
    ch4, n2o = ROAD_GASES[burnt]
    tj = volume * mj / 1e6
    return tj * carbon * 44 / 12, tj * ch4 / 1000, tj * n2o / 1000
