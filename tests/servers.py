"""A real `jangbu serve` for the tests that need processes.

It runs on SQLite and the embedded broker, unless `DATABASE_URL` and `REDIS_URL` are set: then it
gets a PostgreSQL database of its own. `JANGBU_COMMAND` names another installation's `jangbu`.
"""

import atexit
import json
import os
import random
import secrets
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, nullcontext
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

ROOT = Path(__file__).parent.parent
COMMAND = [os.environ["JANGBU_COMMAND"]] if "JANGBU_COMMAND" in os.environ else None


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.1)
    return result


def free_port():
    """A port that stays free until its server has started, which can take a minute.

    It lies below those that the system gives to outgoing connections. Other test processes pass
    it over, because this one keeps the UDP port of the same number.
    """
    for port in random.sample(range(20_000, 32_000), 100):
        claim = socket.socket(type=socket.SOCK_DGRAM)
        try:
            claim.bind(("127.0.0.1", port))
            socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            claim.close()
        else:
            atexit.register(claim.close)
            return port
    raise AssertionError("No port is free.")


@contextmanager
def own_database():
    """The environment that points a server at an empty database."""
    if not (url := os.environ.get("DATABASE_URL")):
        yield {}
        return
    name = f"jangbu_{secrets.token_hex(4)}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield {"DATABASE_URL": urlsplit(url)._replace(path=name).geturl()}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Server:
    def __init__(self, folder, environment):
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder / "server.log"
        inherited = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
        self.environment = inherited | {"JANGBU_DATA_DIR": str(folder / "data")} | environment
        if COMMAND is None:
            self.environment["PYTHONPATH"] = str(ROOT)

    def spawn(self, *arguments):
        with self.log.open("ab") as log:
            return subprocess.Popen(
                [*(COMMAND or [sys.executable, "-m", "config"]), *arguments],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def start(self, *flags):
        self.process = self.spawn("serve", "--port", str(self.port), *flags)
        wait_until(self._healthy)

    def _healthy(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return self.call("GET", "/healthz")[0] == 200
        except OSError:
            return False

    def stop(self):
        self.process.terminate()
        return self.process.wait(30)

    @property
    def accounts(self):
        return json.loads((self.folder / "data" / "demo-accounts.json").read_text())

    def call(self, method, path, account=None, file=None):
        """The status and the body, which is parsed if it is JSON."""
        headers, body = {}, None
        if account:
            headers["Authorization"] = f"Bearer {self.accounts[account]['token']}"
        if file:
            headers["Content-Type"] = "multipart/form-data; boundary=the-boundary"
            part = f'Content-Disposition: form-data; name="file"; filename="{file.name}"'
            body = (
                f"--the-boundary\r\n{part}\r\n\r\n".encode()
                + file.read_bytes()
                + b"\r\n--the-boundary--\r\n"
            )
        request = urllib.request.Request(self.url + path, body, headers, method=method)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request, timeout=60
            )
        except urllib.error.HTTPError as error:
            response = error
        with response:
            content = response.read()
            is_json = response.headers.get_content_type() == "application/json"
            return response.status, json.loads(content) if is_json else content

    def finished_job(self, job, account):
        def ask():
            state = self.call("GET", f"/api/v1/jobs/{job}/", account)[1]
            return state if state["state"] in ("done", "failed") else None

        return wait_until(ask)


@contextmanager
def serving(folder, *flags, embedded=False):
    no_services = nullcontext({"DATABASE_URL": "", "REDIS_URL": ""})
    with no_services if embedded else own_database() as environment:
        server = Server(folder, environment)
        try:
            server.start(*flags)
            yield server
        finally:
            server.stop()
