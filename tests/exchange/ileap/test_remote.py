"""Fetching from a stand-in for a carrier's host, which each test starts on loopback."""

import json
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.urls import reverse

from accounts import sealing
from accounts.models import AuditEntry, User
from exchange.ileap import remote
from exchange.models import AllowedHost, Host
from tests.exchange.ileap.carriers import basic, data_of
from tests.exchange.ileap.deliveries import ledger, shipment, toc
from tests.offices import Person, text_of


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.asked.append((self.path, self.headers["Authorization"], sent))
        status, headers, content = self.server.answers.get(self.path, (404, {}, {}))
        with suppress(OSError):
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            while content == "trickle":
                self.wfile.write(b" ")
                time.sleep(0.02)
            self.wfile.write(json.dumps(content).encode())

    do_POST = do_GET  # noqa: N815

    def log_message(self, *args):
        pass


@contextmanager
def allowed_server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.asked = f"http://127.0.0.1:{server.server_port}", []
        server.answers = {"/auth/token": (200, {}, {"access_token": "T"})}
        AllowedHost.objects.create(origin=server.url)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def carrier(office):
    with allowed_server() as server:
        server.host = Host.objects.create(
            carrier="Blue Line", url=server.url, client_id="me", client_secret=sealing.seal("hush")
        )
        yield server


def page(*items, following=None):
    return 200, {"Link": f'<{following}>; rel="next"'} if following else {}, {"data": items}


def fetched(manager, carrier):
    url = manager.submit("ileap-fetch", carrier.host.pk)["Location"]
    manager.office.work()
    return text_of(manager.get(url))


def test_every_page_is_followed_with_the_token(manager, carrier):
    carrier.answers |= {
        "/2/footprints": page(shipment("S1"), following=f"{carrier.url}/2/footprints?p=2"),
        "/2/footprints?p=2": page(shipment("S2"), toc()),
        "/2/ileap/tad": (403, {}, {"code": "AccessDenied"}),
    }
    assert "Legs: 2 added" in fetched(manager, carrier)
    assert ledger() == [(name, "road", 270, "primary") for name in ("S1", "S2")]
    assert [header for _, header, _ in carrier.asked] == [basic("me", "hush"), *["Bearer T"] * 3]


def test_a_host_that_is_no_longer_allowed_is_not_contacted(manager, carrier):
    AllowedHost.objects.all().delete()
    assert "is not an allowed host" in fetched(manager, carrier)
    assert carrier.asked == []


def test_neither_a_link_nor_a_redirect_leads_to_another_host_even_an_allowed_one(manager, carrier):
    with allowed_server() as other:
        carrier.answers["/2/footprints"] = page(toc(), shipment("S1"), following=f"{other.url}/x")
        assert "The link to the next page leaves the host" in fetched(manager, carrier)
        carrier.answers["/2/footprints"] = (302, {"Location": f"{other.url}/x"}, {})
        assert "redirects elsewhere" in fetched(manager, carrier)
        assert other.asked == ledger() == []


@pytest.mark.parametrize(
    ("limit", "path", "answer", "cause"),
    [
        ({"REQUEST_SECONDS": 0.5}, "/2/footprints", (200, {}, "trickle"), "did not answer in time"),
        ({"TOTAL_SECONDS": 0.5}, "/2/footprints", (200, {}, "trickle"), "did not answer in time"),
        ({"MOST_MEGABYTES": 1}, "/2/footprints", page("x" * 10**6), "sends more than 1 MB"),
        ({"MOST_PAGES": 1}, "/2/footprints", page(toc(), following="?p=2"), "are more than 1"),
        ({}, "/2/footprints", page(toc(), following="/2/footprints"), "go round in a circle"),
        ({}, "/2/footprints", page(toc(), following="?lost"), "HTTP status 404"),
        ({}, "/2/footprints", (200, {}, "<html>"), "is not what iLEAP prescribes"),
        ({}, "/auth/token", (401, {}, {}), "refused the client ID and secret"),
    ],
)
def test_a_host_that_misbehaves_brings_in_nothing(
    manager, carrier, monkeypatch, limit, path, answer, cause
):
    for name, value in limit.items():
        monkeypatch.setattr(remote, name, value)
    carrier.answers[path] = answer
    text = fetched(manager, carrier)
    assert cause in text and "Nothing was imported" in text


def test_a_manager_can_set_up_only_a_host_that_the_admin_allows(manager):
    def errors(route, *args, **changed):
        values = {"carrier": "Blue", "url": "https://blue.invalid/pact", "client_id": "me"}
        response = manager.submit(route, *args, **values | changed)
        return set(response.context["form"].errors) if response.status_code == 200 else set()

    assert errors("ileap-host-new", secret="hush") == {"url"}
    admin = Person(User.objects.create_user("admin", is_superuser=True))
    admin.post(reverse("ileap-allowed-hosts"), {"origin": "HTTPS://Blue.invalid:443/"})
    for url in (
        "http://blue.invalid",
        "https://blue.invalid:8443",
        "https://blue.invalid@x.invalid",
    ):
        assert errors("ileap-host-new", secret="hush", url=url) == {"url"}
    assert errors("ileap-host-new", secret="hush", token_url="https://x.invalid") == {"token_url"}
    assert errors("ileap-host-new") == {"secret"}
    assert errors("ileap-host-new", secret="hush") == set()
    host = Host.objects.get()
    assert errors("ileap-host-edit", host.pk, client_id="you") == set()
    assert errors("ileap-host-edit", host.pk, url="https://blue.invalid/other") == {"secret"}
    host = Host.objects.get()
    assert (host.client_id, sealing.unseal(host.client_secret)) == ("you", "hush")
    shown = text_of(manager.open("ileap-host-edit", host.pk))
    assert "hush" not in f"{shown}{[*AuditEntry.objects.values()]}"


def test_a_request_by_event_is_answered_at_the_customers_own_host(office, hanbit, carrier):
    carrier.answers["/2/events"] = (200, {}, {})
    hanbit.record.host = carrier.host
    hanbit.record.save()
    for name in ("S1", "S4"):
        urn = f"urn:pathfinder:product:customcode:vendor-assigned:shipment:{name}"
        event = {"specversion": "1.0", "id": name, "source": "//hanbit.invalid"} | {
            "type": "org.wbcsd.pathfinder.ProductFootprintRequest.Created.v1",
            "data": {"pf": {"productIds": [urn]}},
        }
        assert hanbit.post("/2/events", event, "application/json").status_code == 200
    office.work()
    own, rivals = (json.loads(sent) for path, _, sent in carrier.asked if path == "/2/events")
    assert [data_of(each)["shipmentId"] for each in own["data"]["pfs"]] == ["S1"]
    assert rivals["type"].endswith("Rejected.v1") and rivals["data"]["requestEventId"] == "S4"
