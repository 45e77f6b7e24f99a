import json
import re

import pytest

from accounts.models import AuditEntry
from exchange.models import Client, Event
from logistics.models import Leg
from tests.exchange.ileap.carriers import Customer, data_of, next_link, stock
from tests.offices import Office, text_of

DECIMALS = re.compile(r"mass|sfd|gcd|actual|lat|lng|co2e.*|.*Amount|.*Factor.TW|pCf.*|.*Activity")


def leaves(value, name=""):
    if value and isinstance(value, dict):
        for key, part in value.items():
            yield from leaves(part, key)
    elif value and isinstance(value, list):
        for part in value:
            yield from leaves(part, name)
    else:
        yield name, value


def test_decimals_are_plain_nothing_is_null_or_empty_and_pages_have_absolute_links(hanbit):
    found = list(leaves([hanbit.listed(), hanbit.listed("/2/ileap/tad")]))
    assert not [name for name, value in found if value in (None, [], {})]
    decimals = [value for name, value in found if DECIMALS.fullmatch(name)]
    assert len(decimals) > 50
    assert all(re.fullmatch(r"\d+(\.\d+)?", value) for value in decimals)
    assert "0.00004" in decimals

    every, paged, url = hanbit.listed(), [], "/2/footprints?limit=3"
    while url:
        response = hanbit.get(url, headers={"Host": "localhost:8443"})
        paged += response.json()["data"]
        url = next_link(response)
        assert url is None or url.startswith("http://localhost:8443/2/footprints?")
    assert paged == every and len(every) == 7

    def filtered(statement):
        return [each["productNameCompany"] for each in hanbit.listed(**{"$filter": statement})]

    urn = "urn:pathfinder:product:customcode:vendor-assigned:shipment:S1"
    assert filtered(f"productIds/any(productId:(productId eq '{urn}'))") == ["Shipment S1"]
    assert filtered(
        "(pcf/referencePeriodStart ge '2025-04-01T00:00:00.000Z') "
        "and (pcf/referencePeriodEnd lt '2025-05-01T00:00:00Z')"
    ) == ["Shipment S2"]


def test_a_client_sees_only_its_own_shipments_and_their_categories(hanbit):
    rival = Customer("Rival")
    assert set(hanbit.of_kind("shipment")) == {"S1", "S2", "S3"}
    assert set(rival.of_kind("shipment")) == {"S4"}
    assert "Secret line" in json.dumps(rival.listed())
    assert "Secret line" not in json.dumps(hanbit.listed())
    for footprint in rival.listed():
        url = f"/2/footprints/{footprint['id']}"
        assert rival.get(url).json() == {"data": footprint}
        refused = hanbit.get(url)
        assert (refused.status_code, refused.json()["code"]) == (404, "NoSuchFootprint")
    with Office("other").scope():
        namesake = Customer("Hanbit")
    assert namesake.listed() == namesake.listed("/2/ileap/tad") == []


def test_what_is_left_out_is_said_to_the_customer_and_to_the_manager(office, hanbit):
    stock(office, "shipment,date,mode,mass_t,distance_km\nS1,2025-03-06,road,10,77\n")
    shipments = hanbit.of_kind("shipment")
    pcf = shipments["S2"]["pcf"]
    assert (len(data_of(shipments["S2"])["tces"]), pcf["pCfExcludingBiogenic"]) == (1, "8")
    assert "(2 kg CO2e WTW). iLEAP has no mode for a pipeline" in shipments["S2"]["comment"]
    assert pcf["exemptedEmissionsDescription"] == shipments["S2"]["comment"]
    assert shipments["S1"]["comment"] == "Left out: 1 leg. It names no customer."
    page = text_of(office.manager.open("ileap-client", hanbit.record.pk))
    assert "no mode for a pipeline" in page and "It names no customer." in page


def test_a_footprint_follows_the_run_and_keeps_its_id(office, hanbit):
    before = hanbit.of_kind("shipment")["S2"]
    leg = Leg.objects.get(shipment="S2", mode="road")
    leg.mass_t = 3
    leg.save()
    assert hanbit.of_kind("shipment")["S2"] == before
    office.work()
    after = hanbit.of_kind("shipment")["S2"]
    assert (after["id"], after["pcf"]["pCfExcludingBiogenic"]) == (before["id"], "12")
    assert after["version"] > before["version"]
    again = "shipment,date,mode,mass_t,distance_km,customer\nS2,2026-04-01,road,1,10,Hanbit\n"
    stock(office, again)
    assert {"S2", "S2@2026-04-01"} < set(hanbit.of_kind("shipment"))


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ({"limit": "0"}, "BadRequest"),
        ({"limit": "many"}, "BadRequest"),
        ({"$filter": "created ge 'soon'"}, "NotImplemented"),
        ({"$filter": "status eq 'Active' or status eq 'Deprecated'"}, "NotImplemented"),
    ],
)
def test_a_query_that_cannot_be_followed_is_refused(office, query, code):
    response = Customer("Hanbit").get("/2/footprints", query)
    assert (response.status_code, response.json()["code"]) == (400, code)


def test_only_the_present_secret_and_its_tokens_are_accepted(office, manager):
    customer = Customer("Hanbit")
    wrong = customer.ask_for_token("wrong")
    assert (wrong.status_code, wrong.json()["error"]) == (401, "invalid_client")
    assert customer.ask_for_token(body="grant_type=password").status_code == 400
    bad = customer.get("/2/footprints", headers={"Authorization": "Bearer 한글"})
    assert (bad.status_code, bad.json()["code"]) == (401, "BadRequest")
    assert customer.get("/api/v1/jobs/00000000-0000-0000-0000-000000000000/").status_code == 401
    secret = manager.submit("ileap-client", customer.record.pk).context["secret"]
    assert customer.get("/2/footprints").status_code == 401
    assert customer.ask_for_token().status_code == 401
    assert customer.ask_for_token(secret).status_code == 200


def test_a_new_clients_secret_is_shown_once_and_stored_nowhere(manager):
    response = manager.submit("ileap-client-new", customer="Hanbit")
    secret, client = response.context["secret"], Client.objects.get()
    assert secret in text_of(response)
    later = text_of(manager.open("ileap-client", client.pk))
    assert "No calculated shipment names this customer" in later
    assert secret not in f"{later}{Client.objects.values()}{[*AuditEntry.objects.values()]}"


def test_events_are_noted_and_malformed_ones_refused(office):
    customer = Customer("Hanbit")

    def sent(kind, data):
        event = {"specversion": "1.0", "id": "e1", "source": "//hanbit.invalid", "data": data}
        body = json.dumps(event | {"type": f"org.wbcsd.pathfinder.{kind}.v1"})
        response = customer.post("/2/events", body, "application/cloudevents+json")
        return response.status_code, response.content and response.json()["code"]

    assert sent("ProductFootprint.Published", {"pfIds": ["a"]}) == (200, b"")
    assert sent("ProductFootprint.Published", {}) == (400, "BadRequest")
    assert sent("Other", {}) == (400, "NotImplemented")
    request = {"pf": {"productIds": ["urn:x"]}}
    assert sent("ProductFootprintRequest.Created", request) == (400, "NotImplemented")
    assert customer.post("/2/events", "{", "application/json").status_code == 400
    assert [str(event) for event in Event.objects.all()] == ["ProductFootprint.Published.v1"]
