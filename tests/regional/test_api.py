import pytest
from pytest import approx

from regional.models import Study

FLOWS = [{"trips_per_day": 1000, "distance_km": 20}, {"trips_per_day": 500, "distance_km": 100}]
CALL = {"radius_km": 10, "registered_km": 1e8, "outbound": FLOWS, "inbound": FLOWS[:1]}


@pytest.fixture
def mileage(manager):
    def post(**changes):
        url = manager.office.url("api-mileage")
        return manager.post(url, CALL | changes, content_type="application/json")

    return post


def test_the_route_gives_the_worked_figures_and_stores_nothing(mileage):
    assert mileage().json() == approx(
        {
            "radius_km": 10,
            "registered_km": 1e8,
            "outbound_km": 25_550_000,
            "inbound_km": 7_300_000,
            "outbound_inside_km": 9_368_333.33,
            "inbound_inside_km": 3_650_000,
            "internal_km": 74_450_000,
        }
    )
    assert mileage(weighting="geometric").json()["outbound_inside_km"] == approx(5_475_000)
    assert not Study.objects.exists()


def test_the_route_gives_seouls_radius_and_internal_mileage(mileage):
    outbound = [{"trips_per_day": 1e6, "distance_km": 35_693_221_639 / 365e6}]
    found = mileage(
        radius_km=None, area_km2=605.25, registered_km=52_459_493_037, outbound=outbound, inbound=[]
    ).json()
    assert found["radius_km"] == approx(13.88, abs=0.005)
    assert found["internal_km"] == approx(16_766_271_398, abs=0.01)
    assert found["inbound_inside_km"] == 0


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"registered_km": 1000}, "Internal mileage would be negative"),
        ({"radius_km": None}, "area_km2 or radius_km"),
        ({"radius_km": "NaN"}, "radius_km"),
        ({"weighting": "other"}, "weighting"),
        ({"inbound": [{"trips_per_day": -1, "distance_km": 5}]}, "trips_per_day"),
        ({"inbound": [{"trips_per_day": 1, "distance_km": 0}]}, "distance_km"),
    ],
)
def test_a_wrong_call_names_its_cause(mileage, changes, named):
    answer = mileage(**changes)
    assert answer.status_code == 400
    assert named in answer.text
