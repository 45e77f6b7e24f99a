"""A real server is the carrier's installation. The shipper's is this process's own database."""

import json
import subprocess
import sys

import pytest

from exchange.models import AllowedHost, Host
from tests.exchange.ileap.carriers import stock
from tests.exchange.ileap.deliveries import ledger
from tests.offices import text_of
from tests.servers import ROOT, serving

SET_UP = """
import json
from config.commands.base import start_django
start_django()
from django.conf import settings
settings.ALLOWED_HOSTS.append("testserver")
from jobs.models import Job
from tests.exchange.ileap.carriers import FILES, Customer, stock
from tests.exchange.ileap.deliveries import ledger
from tests.offices import Office
from tests.servers import wait_until
office = Office("carrier")
with office.scope():
    many = "shipment,date,mode,mass_t,distance_km,customer\\n" + "".join(
        f"M{n},2025-07-01,{('road', 'sea', 'air')[n % 3]},{n / 7},{n + 0.3},Hanbit\\n"
        for n in range(1, 601)
    )
    for number, content in enumerate((*FILES, many)):
        office.manager.upload(content, f"{number}.csv")
    wait_until(lambda: not Job.objects.filter(finished_at=None).exists())
    assert len(ledger()) == 607
    customer = Customer("Hanbit")
    print(json.dumps([str(customer.record.client_id), customer.secret, ledger()]))
"""


@pytest.mark.process
def test_a_carriers_footprints_arrive_in_a_shippers_ledger_with_equal_totals(tmp_path, office):
    stock(office, "shipment,date,mode,mass_t,distance_km\nM3,2025-07-01,road,1,9\n")
    with serving(tmp_path) as carrier:
        done = subprocess.run(
            [sys.executable, "-c", SET_UP],
            env=carrier.environment,
            cwd=ROOT,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        client_id, secret, lines = json.loads(done.stdout)
        AllowedHost.objects.create(origin=carrier.url)
        values = {"carrier": "Carrier", "url": carrier.url, "client_id": client_id}
        office.manager.submit("ileap-host-new", secret=secret, **values)
        result = office.manager.submit("ileap-fetch", Host.objects.get().pk)["Location"]
        office.work()
    assert "Legs: 604 added, 1 in place of earlier ones" in text_of(office.manager.get(result))
    sent = [line for line in lines if line[0] != "S4" and line[1] != "pipeline"]
    assert ledger() == [
        (name, mode, pytest.approx(kg, rel=1e-8, abs=1e-5), quality)
        for name, mode, kg, quality in sent
    ]
    total_t = sum(kg for _, _, kg, _ in sent) / 1000
    assert office.manager.year(2025)["totals"]["co2e_t"] == pytest.approx(total_t, rel=1e-9)
