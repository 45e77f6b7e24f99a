"""`jangbu serve` with its real worker: on Redis and PostgreSQL when the environment names them."""

import json
import os
import re
import signal
import stat
import urllib.request
from urllib.parse import urlencode

import pytest

from tests.servers import ROOT, serving, wait_until

pytestmark = pytest.mark.process


def group_is_gone(process):
    try:
        os.killpg(process.pid, 0)
    except ProcessLookupError:
        return True
    return False


def kinds_served(server, **credentials):
    ask = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    form = urlencode(credentials | {"grant_type": "client_credentials"}).encode()
    with ask(f"{server.url}/auth/token", form) as answer:
        bearer = {"Authorization": f"Bearer {json.load(answer)['access_token']}"}
    with ask(urllib.request.Request(f"{server.url}/2/footprints", headers=bearer)) as answer:
        return {each["productIds"][0].split(":")[5] for each in json.load(answer)["data"]}


def test_the_demo_serves_the_api_through_to_a_pdf_and_survives_a_restart(tmp_path):
    with serving(tmp_path, "--demo") as server:
        accounts = server.accounts
        assert stat.S_IMODE((tmp_path / "data" / "demo-accounts.json").stat().st_mode) == 0o600
        assert accounts["staff"]["password"] in server.log.read_text()
        assert {"shipment", "toc", "hoc"} == kinds_served(server, **accounts["ileap"])
        base = f"/api/v1/organisations/{accounts['other_staff']['organisation']}"
        assert server.call("GET", f"{base}/years/2025/", "other_staff")[0] == 404

        jobs = [
            server.call("POST", f"{base}/imports/", "other_staff", ROOT / "examples" / name)[1][
                "job"
            ]
            for name in ("vehicles.csv", "driving.csv", "boilers.csv")
        ]
        assert {server.finished_job(job, "other_staff")["state"] for job in jobs} == {"done"}
        year = server.call("GET", f"{base}/years/2025/", "other_staff")[1]
        published = 2.249874 + 1.885078 + 0.965520 + 13.001578 + 1.876192
        assert year["totals"]["co2_t"] == pytest.approx(published, abs=1e-5)
        assert server.call("GET", f"{base}/years/2025/", "staff")[0] == 404

        def pdf():
            status, body = server.call(
                "GET", f"{base}/years/2025/report.pdf?lang=ko", "other_staff"
            )
            return status != 202 and body

        assert wait_until(pdf).startswith(b"%PDF")
        assert server.stop() == 0
        assert group_is_gone(server.process)

        server.start("--demo")
        assert server.accounts == accounts
        job = server.call("POST", f"{base}/years/2025/recalculate/", "other_staff")[1]["job"]
        assert server.finished_job(job, "other_staff")["state"] == "done"
        assert server.call("GET", f"{base}/years/2025/", "other_staff")[1]["run"] == year["run"]


def test_an_empty_installation_prints_a_link_and_its_workers_die_with_it(tmp_path):
    with serving(tmp_path) as server:
        path = re.search(r"(/invitations/\S+)", server.log.read_text())[1]
        assert server.call("GET", path)[0] == 200
        assert server.spawn("serve", "--port", str(server.port)).wait(60) == 1
        assert "Try another --port" in server.log.read_text()
        server.process.send_signal(signal.SIGKILL)
        server.process.wait()
        wait_until(lambda: group_is_gone(server.process))
