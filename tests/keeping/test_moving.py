"""From SQLite and a folder to PostgreSQL and a bucket, where nothing shares a disk, and back."""

import hashlib
import os
from contextlib import ExitStack

import pytest
import requests

from tests.keeping.calling import STORED, TOKEN, USERNAME, VERSION_SHA256, YEARS, jangbu
from tests.offices import PASSWORD
from tests.servers import Server, own_database, wait_until

pytestmark = [
    pytest.mark.process,
    pytest.mark.skipif(
        not (os.environ.get("DATABASE_URL") and os.environ.get("REDIS_URL")),
        reason="needs DATABASE_URL and REDIS_URL",
    ),
]
FUEL = "date,site,facility,fuel,quantity,unit\n2023-01,North,Boiler,diesel,1000,L\n"


def machine(folder, environment):
    folder.mkdir()
    return Server(folder, environment)


def ran(server, *arguments):
    server.log.write_text("")
    assert server.spawn(*map(str, arguments)).wait(600) == 0, server.log.read_text()
    return server.log.read_text()


class Manager(requests.Session):
    def __init__(self, url):
        super().__init__()
        self.url, self.trust_env = url, False
        self.headers["Authorization"] = f"Bearer {TOKEN}"

    def api(self, method, path, **options):
        answer = self.request(method, f"{self.url}/api/v1/organisations/acme/{path}", **options)
        assert answer.ok, answer.text
        return answer

    def document(self, path):
        return wait_until(lambda: (got := self.api("GET", path)).status_code == 200 and got.content)

    def form(self, path, values, **options):
        self.get(self.url + path)
        values = values | {"csrfmiddlewaretoken": self.cookies["csrftoken"]}
        answer = self.post(self.url + path, values, allow_redirects=False, **options)
        assert answer.status_code == 302, answer.text

    def finish(self, answer):
        address = f"{self.url}/api/v1/jobs/{answer.json()['job']}/"
        wait_until(lambda: self.get(address).json()["state"] in ("done", "failed"))
        assert self.get(address).json()["state"] == "done", self.get(address).text


def test_an_installation_moves_works_there_and_moves_back(tmp_path, capsys):
    from tests.keeping.buckets import bucket

    key, backup = {"JANGBU_SECRET_KEY": "the-stored-data-sets-key"}, tmp_path / "backup.zip"
    with ExitStack() as running:
        large = key | running.enter_context(own_database())
        large["JANGBU_STORAGE_URL"] = running.enter_context(bucket())
        admin, web, worker = (machine(tmp_path / n, large) for n in ("admin", "web", "worker"))
        assert "Warning" not in ran(admin, "restore", STORED)
        web.process = web.spawn("web", "--port", str(web.port))
        for process in (web.process, worker.spawn("worker")):
            running.callback(process.wait)
            running.callback(process.kill)
        wait_until(web._healthy)

        manager = running.enter_context(Manager(web.url))
        for year, expected in YEARS.items():
            totals = manager.api("GET", f"years/{year}/").json()["totals"]
            assert totals == pytest.approx(expected["totals"], rel=1e-12)
        manager.finish(manager.api("POST", "imports/", files={"file": ("fuel.csv", FUEL)}))
        manager.form("/accounts/login/", {"login": USERNAME, "password": PASSWORD})
        manager.form("/o/acme/evidence/ledger.reportingyear/3/", {}, files={"uploads": b"a bill"})
        assert manager.get(f"{web.url}/o/acme/evidence/2/").content == b"a bill"
        manager.finish(manager.api("POST", "export/"))
        assert hashlib.sha256(b"a bill").hexdigest().encode() in manager.document("export.zip")
        version = manager.api("POST", "years/2023/submit/", json={"reason": "Known."}).json()["run"]
        assert manager.document("years/2023/report.pdf?lang=en").startswith(b"%PDF")
        packs = {
            sha256: manager.document(f"years/{year}/audit-pack.zip")
            for year, sha256 in ((2023, version), (2024, VERSION_SHA256))
        }
        ran(admin, "backup", backup)
        assert not list(tmp_path.glob("*/data/files"))

    small = machine(tmp_path / "small", key | {"DATABASE_URL": "", "REDIS_URL": ""})
    assert "Warning" not in ran(small, "restore", backup)
    assert ran(small, "check-log").count("intact") == 2
    moved = {path.read_bytes(): path for path in small.folder.glob("data/files/documents/*/*/*")}
    for sha256, pack in packs.items():
        assert jangbu(capsys, "verify", moved[pack], "--expect", sha256).status == 0
