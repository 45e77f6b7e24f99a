"""A small town whose every figure is simple arithmetic."""

from dataclasses import replace

from factors import editions
from intake import problems
from regional import matches, method, sheets
from regional.method.settings import Settings

SETTINGS = Settings(own_zones=("Town",), area_km2=100, radius_km=10)
CAR = {"vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}


def flow(origin, destination, trips, km=None, of="car"):
    ends = {"origin": origin, "destination": destination}
    return ends | {"traffic_class": of, "trips_per_day": trips, "distance_km": km}


def registered(vehicle_type, size, fuel, vehicles, daily_km):
    named = {"vehicle_type": vehicle_type, "size": size, "fuel": fuel}
    return named | {"vehicles": vehicles, "daily_km": daily_km}


CARS = registered(*CAR.values(), 10_000, 30)
FLOWS = [
    flow("Town", "Near", 1000, 20),
    flow("Town", "Far", 500, 100),
    flow("Near", "Town", 800, 20),
]
TOWN = matches.DEFAULTS | {
    "registrations": [CARS],
    "flows": FLOWS,
    "road_shares": [{"road": "national", "share": 1}],
    "speeds": [{"speed_class": "main_arterial", "speed_kmh": 50}],
}
FACTORS = editions.tables_of(editions.defaults(editions.shipped(), 2025).values(), method.FAMILIES)


def frames(**rows):
    return {name: sheet.frame((TOWN | rows).get(name, ())) for name, sheet in sheets.SHEETS.items()}


def study(settings=None, **rows):
    """The town's inventory, with some of its settings or tables replaced."""
    return method.calculate(frames(**rows), replace(SETTINGS, **settings or {}), FACTORS, 2025)


def total(inventory, column="co2_t", **where):
    lines = inventory.steps["lines"]
    return (lines.filter(**where) if where else lines)[column].sum()


def said(inventory):
    return [problems.message_of(row).text() for row in inventory.problems.iter_rows(named=True)]


def refusal(inventory):
    """The one problem that kept the study from having a result."""
    assert "lines" not in inventory.steps
    (row,) = inventory.problems.filter(problems.STOPS).iter_rows(named=True)
    return problems.message_of(row).text()
