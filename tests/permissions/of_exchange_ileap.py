from accounts.audit import acting_as
from exchange.ileap.receiving import services
from exchange.models import AllowedHost, Client, Host
from tests.permissions.matrix import (
    ADMINS,
    FORM,
    MANAGERS,
    POST,
    UNLIMITED_EDITORS,
    Route,
    resource,
    thing,
)

CLIENTS_ONLY = frozenset()
"""No user's session or API token opens these. Clients are tested in tests/exchange/ileap."""

ROUTES = {
    "ileap-token": Route(CLIENTS_ONLY, methods=POST),
    "ileap-footprints": Route(CLIENTS_ONLY),
    "ileap-footprint": Route(CLIENTS_ONLY, ("d9be4477-e351-45b3-acd9-000000000000",)),
    "ileap-events": Route(CLIENTS_ONLY, methods=POST),
    "ileap-tad": Route(CLIENTS_ONLY),
    "ileap-allowed-hosts": Route(ADMINS, methods=FORM),
    "ileap-disallow": Route(ADMINS, (thing("allowed_host"),), POST),
    "ileap-import": Route(UNLIMITED_EDITORS, methods=FORM),
    "ileap-result": Route(UNLIMITED_EDITORS, (thing("ileap_job"),)),
    "ileap-fetch": Route(UNLIMITED_EDITORS, (thing("ileap-host"),), POST),
    "ileap-client": Route(MANAGERS, (thing("ileap-client"),), FORM),
    **resource("ileap-client", view=MANAGERS, edit=MANAGERS),
    **resource("ileap-host", view=MANAGERS, edit=MANAGERS),
}


def populate(office, things):
    url = "https://carrier.invalid"
    things.allowed_host = AllowedHost.objects.get_or_create(origin=url)[0].pk
    host = Host.objects.create(carrier=things.mark, url=url, client_id="id", client_secret="s")
    client = Client(customer=things.mark)
    client.issue()
    vars(things).update({"ileap-host": host.pk, "ileap-client": client.pk})
    with acting_as(office.manager.user):
        job = services.receive(f"{things.mark}.json", b"[]", office.manager.user, things.mark)
    things.ileap_job = job.pk
