"""The invented manufacturer's freight: exports by sea and air, and deliveries by road and rail."""

import random
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from config.demo.company import FIRST_PLANT, SECOND_PLANT
from intake import workbooks

Row = dict[str, Any]

OWN_TRUCKS, DEPOT, HAULIER, VANS = (
    "자가 간선 트럭",
    "청주 물류센터",
    "위탁 간선 운송",
    "수도권 배송",
)
AIRPORT_CARRIER = "공항특송 (데모)"
HOME_CUSTOMER = "국내 고객 (데모)"
_PORTS = {"유럽 고객 (데모)": ("NLRTM", "Duisburg"), "미주 고객 (데모)": ("USLAX", "Phoenix")}


def _hub(place: str, hub_type: str) -> Row:
    return {"mode": "hub", "origin": place, "hub_type": hub_type}


def _leg(mode: str, origin: str, destination: str, **more: Any) -> Row:
    return {"mode": mode, "origin": origin, "destination": destination, **more}


def _by_sea(chance: random.Random, rail_share: float) -> list[Row]:
    customer, (port, town) = chance.choice(list(_PORTS.items()))
    boxes = chance.randint(1, 3)
    to_port = (
        _leg("rail", FIRST_PLANT, "KRPUS", vehicle_class="container", fuel="diesel")
        if chance.random() < rail_share
        else _leg("road", FIRST_PLANT, "KRPUS", category=HAULIER)
    )
    inland = "inland_waterway" if port == "NLRTM" else "road"
    legs = [
        to_port,
        _hub("KRPUS", "container_terminal"),
        _leg("sea", "KRPUS", port),
        _hub(port, "container_terminal"),
        _leg(inland, port, town, ownership="hired_downstream"),
    ]
    load = {
        "containers": boxes,
        "container_size": "40ft",
        "customer": customer,
        "site": FIRST_PLANT,
    }
    return [leg | load | {"mass_t": boxes * 19.5} for leg in legs]


def _by_air(chance: random.Random) -> list[Row]:
    legs = [
        _leg("road", FIRST_PLANT, "ICN", vehicle_class="2.5톤", carrier=AIRPORT_CARRIER),
        _hub("ICN", "transshipment"),
        _leg("air", "ICN", "FRA", vehicle_class="freighter"),
    ]
    load = {"mass_t": round(chance.uniform(0.2, 0.9), 2), "customer": "유럽 고객 (데모)"}
    return [leg | load | {"site": FIRST_PLANT} for leg in legs]


def _at_home(chance: random.Random) -> list[Row]:
    load = {"mass_t": round(chance.uniform(14, 22), 1), "customer": HOME_CUSTOMER}
    legs = [
        _leg("road", SECOND_PLANT, FIRST_PLANT, category=OWN_TRUCKS, distance_km=255),
        {"mode": "hub", "origin": FIRST_PLANT, "category": DEPOT},
        _leg("road", FIRST_PLANT, chance.choice(["서울", "인천", "수원"]), category=VANS),
    ]
    cold = {"temperature": "controlled"} if chance.random() < 0.15 else {}
    return [leg | load | cold | {"site": SECOND_PLANT} for leg in legs]


def _shipments(year: int, age: int) -> pl.DataFrame:
    chance, rows = random.Random(200 + age), []
    for month in range(1, 13):
        chains = [_by_sea(chance, 0.1 + 0.25 * age) for _ in range(3 + age // 2)]
        chains += [_by_air(chance), *(_at_home(chance) for _ in range(8))]
        for number, legs in enumerate(chains, 1):
            named = {"shipment": f"S{year % 100}{month:02}-{number:02}", "department": "물류팀"}
            rows += [named | {"date": f"{year}-{month:02}-{2 * number:02}"} | leg for leg in legs]
    return pl.DataFrame(rows, infer_schema_length=None)


def _registers() -> dict[str, pl.DataFrame]:
    categories = [
        {"category": OWN_TRUCKS, "mode": "road", "ownership": "own_unlogged"},
        {"category": DEPOT, "mode": "hub", "hub_type": "storage_transshipment"},
        {
            "category": HAULIER,
            "mode": "road",
            "vehicle_class": "artic_40t",
            "data_quality": "primary",
        }
        | {"wtw_intensity": 88, "ttw_intensity": 68, "intensity_unit": "g_per_tkm"},
        {"category": VANS, "mode": "road", "vehicle_class": "11톤", "fuel": "diesel", "unit": "L"}
        | {
            "energy_per_100km": 27,
            "capacity_t": 11,
            "load_factor_pct": 75,
            "empty_running_pct": 25,
        },
    ]
    places = [
        {"place": FIRST_PLANT, "latitude": 36.65, "longitude": 127.44, "country": "KR"},
        {"place": SECOND_PLANT, "latitude": 34.82, "longitude": 127.68, "country": "KR"},
    ]
    return {"장소": pl.DataFrame(places), "운영 범주": pl.DataFrame(categories)}


def _energy(years: Sequence[int]) -> dict[str, pl.DataFrame]:
    uses = (
        (OWN_TRUCKS, "diesel", 14_200, "L", "주행", None),
        (OWN_TRUCKS, "diesel", 420, "L", "냉동기", "controlled"),
        (DEPOT, "electricity", 6_900, "kWh", "조명과 하역", None),
        (DEPOT, "lpg", 310, "kg", "지게차", None),
        (DEPOT, "electricity", 1_500, "kWh", "저온 창고", "controlled"),
    )
    energy = [
        (str(year), category, fuel, round(quantity * 0.96**age), *rest)
        for age, year in enumerate(years)
        for category, fuel, quantity, *rest in uses
    ]
    leaks = [(str(year), OWN_TRUCKS, "R-452A", 0.4, "controlled") for year in years]
    return {
        "에너지": pl.DataFrame(
            energy,
            ["date", "category", "fuel", "quantity", "unit", "process", "applies_to"],
            orient="row",
        ),
        "냉매": pl.DataFrame(
            leaks, ["date", "category", "refrigerant", "lost_kg", "applies_to"], orient="row"
        ),
    }


def files(years: Sequence[int]) -> Iterator[tuple[str, bytes]]:
    yield "물류_기준정보.xlsx", workbooks.xlsx(_registers())
    yield "물류_에너지.xlsx", workbooks.xlsx(_energy(years))
    for age, year in enumerate(years):
        yield f"운송내역_{year}.csv", workbooks.csv(_shipments(year, age))
