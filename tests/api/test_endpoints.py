import pytest
from django.test import Client
from django.urls import reverse

from accounts.models import AuditEntry, Role, Site
from api.urls import ENDPOINTS
from fleet.models import Vehicle
from tests.api.calling import faults, listed, send, sent

CAR = {"plate": "12가3456", "vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}
OF_TOC = {"date": "2025", "category": "Trunk"}
SAMPLES = {
    "site": {"name": "Ulsan", "sector": "energy"},
    "department": {"name": "Sales"},
    "holding": {"equity_pct": 40.5, "first_day": "2025-03-04", "began": "changed_hands"},
    "price": {"fuel": "diesel", "month": "2025-01", "price_krw_per_l": 1500, "source": "Contract"},
    "supplier-factor": {"fuel": "diesel", "supplier": "Refiner", "source": "Paper"}
    | {"first_month": "2025-01", "last_month": "2025-06", "ncv_mj_per_unit": 35.1},
    "vehicle": CAR | {"displacement_cc": 1999},
    "driving": {"date": "2025-03", "distance_km": 1234.5}
    | {name: CAR[name] for name in ("vehicle_type", "size", "fuel")},
    "facility": {"name": "Boiler", "fuel": "diesel"},
    "fuel": {"date": "2025-03-05", "end_date": "2025-04-04", "fuel": "diesel"}
    | {"quantity": 1000, "unit": "L"},
    "leg": {"date": "2025-03-04", "shipment": "S-1", "mode": "rail"}
    | {"mass_t": 10, "distance_km": 400},
    "place": {"place": "Depot", "latitude": 37.123456, "longitude": 127},
    "category": {"category": "Feeder", "mode": "road", "valid_year": 2025},
    "freight-energy": OF_TOC | {"fuel": "diesel", "quantity": 30, "unit": "L"},
    "refrigerant-loss": OF_TOC | {"refrigerant": "R-134a", "lost_kg": 1.5},
    "freight-activity": OF_TOC | {"total_activity": 9000},
    "study": {"region": "Suwon", "year": 2022, "area_km2": 121.1},
}


@pytest.mark.parametrize("name", [endpoint.resource.name for endpoint in ENDPOINTS])
def test_a_thing_is_created_read_sent_back_unchanged_and_deleted(manager, name):
    given, route = SAMPLES[name], f"api-{name}"
    if name == "holding":
        given = given | {"site": Site.objects.create(name="Ulsan").pk}
    if given.get("category") == "Trunk":
        sent(manager, "api-category-list", category="Trunk", mode="road")
    pk = sent(manager, f"{route}-list", **given)["id"]
    stored = manager.open(route, pk).json()
    assert listed(manager, f"{route}-list") == [stored]
    shown = {key: stored[key] for key in given}
    assert shown == given
    entries = AuditEntry.objects.count()
    for body in (stored, {}):
        sent(manager, route, pk, method="patch", **body)
    assert manager.open(route, pk).json() == stored
    assert AuditEntry.objects.count() == entries
    assert send(manager, route, pk, method="delete").status_code == 204
    faults(manager.open(route, pk), 404)


def test_a_change_keeps_other_fields_is_logged_under_its_user_and_reaches_the_totals(manager):
    pk = sent(manager, "api-fuel-list", date="2025-03", fuel="diesel", quantity=1, unit="kL")["id"]
    before = manager.year(2025)["totals"]["co2e_t"]
    changed = sent(manager, "api-fuel", pk, method="patch", quantity=3)
    assert (changed["date"], changed["unit"]) == ("2025-03", "kL")
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(3 * before)
    entry = AuditEntry.objects.filter(model="combustion.fuellog").first()
    assert (entry.actor, entry.after) == (manager.user, {"quantity": "3"})


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"date": "soon"}, "date"),
        ({"date": None}, "date"),
        ({"distance_km": -1}, "distance_km"),
        ({"distance_km": True}, "distance_km"),
        ({"distance_km": [1]}, "distance_km"),
        ({"distance_kms": 1}, "distance_kms"),
        ({"fuel": "water"}, "fuel"),
        ({"vehicle": 999}, "vehicle"),
        ({"estimate": "gap"}, "estimate"),
    ],
)
def test_an_error_names_its_field(manager, change, field):
    assert field in faults(send(manager, "api-driving-list", **SAMPLES["driving"] | change))


def test_a_leg_is_checked_by_the_method(manager):
    assert faults(send(manager, "api-leg-list", **SAMPLES["leg"] | {"mass_t": None}))


def test_what_is_in_use_is_not_deleted(manager):
    site = sent(manager, "api-site-list", name="Ulsan")["id"]
    sent(manager, "api-vehicle-list", **CAR, site=site)
    assert "Vehicle" in faults(send(manager, "api-site", site, method="delete"), 409)[None]


def test_limited_staff_write_only_at_their_own_sites(office):
    near, far = (Site.objects.create(name=name) for name in ("Near", "Far"))
    clerk = office.hire(Role.STAFF, [near])
    for site in (far.pk, None):
        assert "site" in faults(send(clerk, "api-vehicle-list", **CAR, site=site))
    pk = sent(clerk, "api-vehicle-list", **CAR, site=near.pk)["id"]
    assert "site" in faults(send(clerk, "api-vehicle", pk, method="patch", site=far.pk))


def test_pages_neither_skip_nor_repeat_when_rows_come_and_go(manager):
    sites = [Site.objects.create(name=name) for name in "EDCBA"]
    first = manager.open("api-site-list", limit=2).json()
    sites[0].delete()
    Site.objects.create(name="0")
    second = manager.get(first["next"]).json()
    third = manager.get(second["next"]).json()
    names = [row["name"] for page in (first, second, third) for row in page["results"]]
    assert (names, third["next"]) == (list("EDCBA0"), None)


def test_lists_take_the_screens_filters_and_refuse_others(manager):
    Vehicle.objects.create(**CAR, external_id="V1")
    Vehicle.objects.create(**CAR | {"plate": "99나9999", "fuel": "diesel"})
    for query in ({"fuel": "gasoline"}, {"plate": "3456"}, {"external_id": "V1"}):
        assert [row["plate"] for row in listed(manager, "api-vehicle-list", **query)] == [
            "12가3456"
        ]
    for name, value in (("fuel", "water"), ("fule", "diesel"), ("limit", 0), ("cursor", "가")):
        assert name in faults(manager.open("api-vehicle-list", **{name: value}))


def test_every_kind_of_error_has_the_one_shape(office, manager, monkeypatch):
    sites = office.url("api-site-list")
    faults(Client().get(sites), 401)
    faults(office.hire(Role.VIEWER).post(sites), 403)
    faults(manager.get("/api/v1/nothing/"), 404)
    faults(manager.put(sites), 405)
    faults(manager.post(sites, "x" * 3_000_000, "application/json"), 413)
    faults(manager.post(sites, "name", "text/plain"), 415)
    for body in ("{", "[]", '{"name": "\\ud800"}', '{"name": NaN}', "[" * 5000, b"\xff"):
        faults(manager.post(sites, body, "application/json"))
    assert "file" in faults(manager.post(office.url("api-imports")))
    trips = {"radius_km": 9, "registered_km": 1, "inbound": [{"trips_per_day": 1}]}
    assert "inbound.0.distance_km" in faults(send(manager, "api-mileage", **trips))
    sent(manager, "api-years", year=2025)
    refused = send(manager, "api-submit", 2025)
    assert faults(refused, 409) and refused.json()["checklist"]
    monkeypatch.setattr("api.paging.of_rows", lambda *args: 1 / 0)
    manager.raise_request_exception = False
    faults(manager.get(reverse("api-editions")), 500)


def test_errors_are_in_korean_on_request(office, manager):
    answer = manager.post(
        office.url("api-site-list"), {"nom": 1}, headers={"Accept-Language": "ko"}
    )
    assert faults(answer) == {"nom": "없는 필드입니다."}
