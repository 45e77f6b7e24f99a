"""Legs for every kind of activity and of intensity, with the TOCs and HOCs that they name."""


def leg(mode, km, tonnes, **more):
    return {"date": "2025-03", "mode": mode, "distance_km": km, "mass_t": tonnes} | more


def of(category, **more):
    return {"date": "2025", "category": category} | more


COLD, OWN = {"temperature": "controlled"}, {"ownership": "own_unlogged"}
CATEGORIES = [
    {"category": "Carrier", "mode": "road", "wtw_intensity": 0.09, "intensity_unit": "kg_per_tkm"},
    {"category": "Post", "mode": "road", "intensity_unit": "g_per_item", **OWN}
    | {"wtw_intensity": 210.0, "ttw_intensity": 160.0},
    {"category": "Modelled", "mode": "road", "energy_per_100km": 31.0, "fuel": "diesel", **OWN}
    | {"unit": "L", "capacity_t": 24.0, "load_factor_pct": 70.0, "empty_running_pct": 15.0}
    | {"biofuel_pct": 7.0},
    {"category": "Payload", "mode": "road", "payload_t": 17.3, "empty_running_pct": 13.0},
    {"category": "Trucks", "mode": "road", **OWN},
    {"category": "Vans", "mode": "road"},
    {"category": "Ferry", "mode": "sea"},
    {"category": "Belly", "mode": "air"},
    {"category": "Depot", "mode": "hub"},
]
ENERGY = [
    of("Trucks", fuel="diesel", quantity=9.0, unit="kL"),
    of("Trucks", fuel="diesel", quantity=700.0, unit="L", applies_to="controlled"),
    of("Vans", fuel="electricity", quantity=120.0, unit="kWh", round="Monday"),
    of("Vans", fuel="lpg", quantity=80.0, unit="kg", wtw_kg_per_unit=3.9),
    of("Ferry", fuel="hfo", quantity=40.0, unit="t"),
    of("Belly", fuel="jet_fuel", quantity=60.0, unit="t"),
    of("Depot", fuel="natural_gas", quantity=300.0, unit="GJ"),
]
LOSSES = [
    of(
        "Trucks", refrigerant="R-134a", equipment="freight_unit", units=3.0, applies_to="controlled"
    ),
    of("Depot", refrigerant="R-404A", lost_kg=2.5, gwp=3900.0),
]
ACTIVITY = [
    of("Trucks", total_activity=200_000.0),
    of("Trucks", carried_t=80.0, distance_km=300.0, **COLD),
    of("Ferry", traffic="passenger", count=4000.0, distance_km=200.0),
    of("Ferry", traffic="rigid_truck", count=300.0, carried_t=2400.0, distance_km=200.0),
    of("Belly", traffic="passenger", count=250.0, distance_km=8000.0),
    of("Belly", carried_t=12.0, distance_km=8000.0),
    of("Depot", carried_t=50_000.0),
]
LEGS = [
    leg("road", 400.0, 10.0, vehicle_class="artic_40t", **COLD),
    leg("road", 420.0, None, mass_kg=9000.0, distance_type="actual", tank_cleanings=2.0),
    leg("road", None, None, distance_mi=80.0, mass_lb=4000.0, region="north_america", **OWN),
    leg("road", 90.0, 2.0, fuel="electricity"),
    leg("road", 50.0, 5.0, ownership="own"),
    leg("road", None, 7.0, origin="Plant", destination="Port"),
    leg("rail", 300.0, None, teu=4.0),
    leg("sea", 19_000.0, None, containers=3.0, container_size="40ft"),
    leg("sea", 900.0, 25.0),
    leg("sea", 5000.0, 30_000.0, vehicle_class="bulk_carrier"),
    leg("air", 8700.0, 0.4, distance_type="actual", ownership="hired_downstream"),
    leg("hub", None, 12.0),
    leg("hub", None, None, hub_type="container_terminal", teu=6.0, container_size="40ft"),
    leg("road", 200.0, 8.0, category="Carrier"),
    leg("road", None, None, items=40.0, category="Post"),
    leg("road", 250.0, 15.0, category="Modelled"),
    leg("road", 250.0, 15.0, category="Payload", **COLD),
    leg("road", 300.0, 9.0, category="Trucks"),
    leg("road", 20.0, 0.3, category="Vans", round="Monday"),
    leg("road", 300.0, 9.0, category="Trucks", **COLD),
    leg("road", 35.0, 0.2, category="Vans", round="Monday"),
    leg("road", 60.0, 0.5, category="Vans"),
    leg("sea", 200.0, 8.0, category="Ferry", carried_in="rigid_truck"),
    leg("air", 8000.0, 0.3, category="Belly"),
    leg("hub", None, 30.0, category="Depot"),
]
ROWS = {
    "places": [
        {"place": "Plant", "latitude": 36.6, "longitude": 127.5, "country": "KR"},
        {"place": "Port", "latitude": 35.1, "longitude": 129.0, "country": "KR"},
    ],
    "freight_categories": [
        *CATEGORIES,
        {"category": "Ours", "mode": "road", "vehicles": "2가2"},
        {"category": "Store", "mode": "hub", "fuel_site": "Store"},
    ],
    "combustion": [
        {"date": "2025", "site": "Store", "fuel": fuel, "quantity": quantity, "unit": unit}
        for fuel, quantity, unit in (
            ("electricity", 9.0, "MWh"),
            ("heat", 4.0, "GJ"),
            ("r32", 1.5, "kg"),
        )
    ],
    "freight_energy": ENERGY,
    "freight_refrigerant_losses": LOSSES,
    "freight_activity": ACTIVITY,
    "shipments": [
        *LEGS,
        leg("road", 120.0, 4.0, category="Ours", site="South"),
        leg("hub", None, 4.0, category="Store"),
    ],
}
