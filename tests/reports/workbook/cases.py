"""Records that take every route through every source's method."""

import datetime

import polars as pl

from combustion.source import SOURCE as COMBUSTION
from factors.prices import OWN_PRICES, OWN_SCHEMA
from factors.suppliers import OWN_FUELS
from fleet.source import SOURCE as FLEET
from ledger.boundary import HOLDINGS
from logistics.source import SOURCE as FREIGHT
from tests.reports.workbook import freight
from tests.reports.workbook.engine import Case


def kind(vehicle_type, size, fuel, **more):
    return {"vehicle_type": vehicle_type, "size": size, "fuel": fuel, **more}


CAR, TRUCK = kind("passenger", "medium", "gasoline"), kind("truck", "medium", "diesel")
VEHICLES = [
    {"vehicle": "1가1", "site": "North", **CAR},
    {"vehicle": "2가2", "site": "South", **TRUCK, "economy_km_per_l": 5.5, "ownership": "leased"},
    {"vehicle": "3가3", **kind("passenger", "large", "lpg", road="highway", co2_g_per_km=171.0)},
    {"vehicle": "4가4", **kind("passenger", "medium", "electricity", charging="off_site")}
    | {"economy_km_per_kwh": 5.2},
]
DRIVING = [
    {"date": "2025-01", "vehicle": "1가1", "distance_km": 1200.0},
    {"date": "2025-01", "vehicle": "1가1", "fuel_l": 110.0},
    {"date": "2025-02", "vehicle": "1가1", "distance_km": 900.0, "speed_kmh": 88.0},
    {"date": "2025-03", "vehicle": "1가1", "distance_km": 700.0, "speed_kmh": 31.0},
    {"date": "2025", "vehicle": "1가1", "cost_krw": 3_000_000.0},
    {"date": "2025-04-02", "vehicle": "2가2", "fuel_l": 300.0},
    {"date": "2025-05", "vehicle": "2가2", "cost_krw": 500_000.0},
    {"date": "2025-06", "vehicle": "2가2", "cost_krw": 400_000.0, "unit_price_krw": 1490.0},
    {"date": "2025-07", "vehicle": "3가3", "fuel_l": 140.0},
    {"date": "2025-08", "vehicle": "3가3", "distance_km": 640.0},
    {"date": "2025-01", "vehicle": "4가4", "electricity_kwh": 210.4},
    {"date": "2025-02", "vehicle": "4가4", "electricity_kwh": 90.0, "charging": "on_site"},
    {"date": "2025", "vehicle": "4가4", "distance_km": 8000.0},
    {"date": "2025", **kind("passenger", "medium", "hybrid"), "cost_krw": 900_000.0},
    {"date": "2025", **kind("van", "urban", "cng", economy_km_per_l=2.1), "fuel_nm3": 800.0},
    {"date": "2025", **kind("passenger", "mini", "gasoline"), "distance_km": 5000.0},
    {"date": "2025", **kind("truck", "large", "diesel"), "distance_km": 9000.0, "speed_kmh": 125.0},
]


def burned(date, fuel, quantity, unit, **more):
    return {"date": date, "site": "North", "fuel": fuel, "quantity": quantity, "unit": unit} | more


BOILER, METER = {"facility": "Boiler"}, {"facility": "Main meter"}
MEASURED = {"own_ncv_mj_per_unit": 24.1, "own_co2_kg_per_tj": 93_000.0, "own_ch4_kg_per_tj": 8.0}
RATE = {"contract_kg_co2e_per_kwh": 0.12}
BURNING = [
    burned("2025-01", "diesel", 5.0, "kL", basis="metered", **BOILER),
    burned("2025-01", "diesel", 5200.0, "L", basis="purchased", **BOILER),
    burned("2025-02", "diesel", 4000.0, "L", basis="metered", oxidation=0.99, **BOILER),
    burned("2025", "diesel", 40.0, "kL", basis="purchased", **BOILER),
    burned("2025-05", "petroleum_coke", 3.0, "t", site="South"),
    burned("2025-05", "kerosene", None, None, cost_krw=1_000_000.0, site="South"),
    burned("2025", "gasoline", None, None, cost_krw=2_000_000.0, site=None),
    burned("2025-02", "lpg", 700.3, "L", facility="Kitchen"),
    burned("2025-03", "lpg", 310.1, "kg", facility="Kitchen"),
    burned("2024-12-16", "city_gas", 52.0, "GJ", end_date=datetime.date(2025, 1, 15), tier="2"),
    burned("2025-06", "bunker_c", 8.0, "kL", tier="2", sector="energy", biogenic_pct=4.0),
    burned("2025-06", "bituminous_fuel", 70.0, "t", tier="3", oxidation=0.97, **MEASURED),
    burned("2025-07", "bituminous_fuel", 20.0, "t"),
    burned("2025-01", "heat", 40.0, "Gcal"),
    burned("2025-02", "heat", 90.0, "GJ", own_co2_kg_per_tj=31_000.0),
    burned("2025-01", "electricity", 30.4, "MWh", **METER),
    burned("2025-02", "electricity", 28_000.0, "kWh", instrument="ppa", covered_kwh=9e3, **METER),
    burned("2025", "electricity", None, None, instrument="rec", covered_kwh=12e3, **METER, **RATE),
    burned("2025-03", "electricity", 5000.0, "kWh", instrument="supplier", site="South", **RATE),
    burned("2025-04", "electricity", 700.0, "kWh", site=None),
    burned("2025-08", "r410a", 12.0, "kg"),
    burned("2025-08", "r22", 3.0, "kg"),
]
WOOD = burned("2025-09", "wood", 6.0, "t")
PRICES = {
    OWN_PRICES: pl.DataFrame(
        [("diesel.2025-05", "diesel", "2025-05", 1450.0, "Contract")], OWN_SCHEMA, orient="row"
    )
}
_ALL_YEAR = {"first_month": "2025-01", "last_month": "2025-12"}
SUPPLIED = {
    OWN_FUELS.name: pl.DataFrame(
        [
            {"id": "1", "fuel": "diesel", "unit": "L", "carbon_t_per_tj": 19.8, **_ALL_YEAR},
            {"id": "2", "fuel": "city_gas", "unit": "Nm3", **_ALL_YEAR}
            | {"ncv_mj_per_unit": 39.4, "carbon_t_per_tj": 15.1},
        ],
        OWN_FUELS.schema,
    )
}
_HELD = {"operational_control": "yes", "financial_control": "no", "entity": "group"}
HELD = {
    HOLDINGS: pl.DataFrame(
        [
            {"site": "North", "last_day": datetime.date(2025, 2, 10), "equity_pct": 60.0, **_HELD},
            {"site": "North", "first_day": datetime.date(2025, 2, 11), "equity_pct": 35.0, **_HELD},
            {"site": "South", "equity_pct": 49.0, **_HELD},
        ],
        schema={"first_day": pl.Date, "last_day": pl.Date, "equity_pct": pl.Float64}
        | dict.fromkeys(("site", "began", "ended", *_HELD), pl.String),
    )
}

_FLEET = {"vehicles": VEHICLES, "fleet": DRIVING}
_SITES = {"combustion": BURNING}
_EQUITY = {"boundary": "equity_share"}
CASES = {
    "vehicles": Case(FLEET, _FLEET, PRICES),
    "vehicles by fuel": Case(
        FLEET, _FLEET, HELD | SUPPLIED, {"fleet_method": "fuel", "gwp": "AR6"} | _EQUITY
    ),
    "vehicles under K-ETS": Case(FLEET, _FLEET, {}, {"regime": "k_ets", "prices": "methodology"}),
    "freight": Case(FREIGHT, _FLEET | freight.ROWS),
    "sites": Case(COMBUSTION, {"combustion": [*BURNING, WOOD]}),
    "sites under K-ETS": Case(COMBUSTION, _SITES, settings={"regime": "k_ets"}),
    "sites by equity share": Case(
        COMBUSTION, _SITES, HELD | SUPPLIED, {"sector": "commercial"} | _EQUITY
    ),
}
