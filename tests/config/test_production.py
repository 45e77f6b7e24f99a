import http.client
import json
import os
import subprocess
import sys
from contextlib import closing

import pytest

from config import environment
from tests.servers import ROOT, Server, wait_until

KEY = "0123456789abcdef" * 4
PRODUCTION = {"JANGBU_SECRET_KEY": KEY, "JANGBU_ALLOWED_HOSTS": "jangbu.example.org"}


@pytest.fixture
def given(monkeypatch):
    for name in [name for name in os.environ if name.startswith("JANGBU_")]:
        monkeypatch.delenv(name)

    def set_all(variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)

    return set_all


def run(folder, variables, *arguments):
    settings = {"DJANGO_SETTINGS_MODULE": "config.settings", "JANGBU_DATA_DIR": str(folder)}
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=ROOT,
        env=os.environ | settings | variables,
        capture_output=True,
        text=True,
        timeout=240,
    )


@pytest.mark.parametrize(
    ("variables", "production"),
    [
        ({}, False),
        ({"DATABASE_URL": "postgres://db/jangbu", "REDIS_URL": "redis://redis"}, False),
        ({"JANGBU_URL": "http://localhost:9", "JANGBU_ALLOWED_HOSTS": "localhost,[::1]"}, False),
        ({"JANGBU_PRODUCTION": "1"}, True),
        ({"JANGBU_URL": "https://jangbu.example.org"}, True),
        ({"JANGBU_URL": "http://127.0.0.1.example.org"}, True),
        ({"JANGBU_ALLOWED_HOSTS": "localhost, jangbu.example.org"}, True),
        ({"JANGBU_ALLOWED_HOSTS": "*"}, True),
        ({environment.LISTENING: "0.0.0.0:8000"}, True),
        ({environment.LISTENING: ":8000"}, True),
        ({environment.LISTENING: "0.0.0.0:8000", "JANGBU_PRODUCTION": ""}, True),
        ({environment.LISTENING: "0.0.0.0:8000", "JANGBU_PRODUCTION": "0"}, False),
    ],
)
def test_any_address_beyond_loopback_means_production(given, variables, production):
    given(variables)
    assert environment.is_production() is production


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("JANGBU_SECRET_KEY", ""),
        ("JANGBU_SECRET_KEY", KEY[:49]),
        ("JANGBU_SECRET_KEY", "ab" * 40),
        ("JANGBU_ALLOWED_HOSTS", ""),
        ("JANGBU_ALLOWED_HOSTS", "jangbu.example.org,*"),
        ("JANGBU_ALLOWED_HOSTS", "https://jangbu.example.org"),
        ("JANGBU_URL", "http://jangbu.example.org"),
        ("JANGBU_URL", "jangbu.example.org"),
        ("JANGBU_DEBUG", "1"),
    ],
)
def test_production_names_the_one_setting_that_is_wrong(given, name, value):
    given(PRODUCTION)
    environment.check_production()
    given({name: value})
    with pytest.raises(SystemExit, match=name) as refusal:
        environment.check_production()
    assert str(refusal.value).count("JANGBU_") == 1


def test_a_mistyped_switch_does_not_turn_production_off(given):
    given({"JANGBU_PRODUCTION": "ture"})
    with pytest.raises(SystemExit, match="JANGBU_PRODUCTION must be 1 or 0"):
        environment.is_production()


def test_production_refuses_to_start_in_one_line(tmp_path):
    ended = run(tmp_path, {"JANGBU_PRODUCTION": "1"}, "-m", "config", "web")
    [line] = ended.stderr.splitlines()
    assert ended.returncode == 1
    assert "JANGBU_SECRET_KEY" in line
    assert "JANGBU_ALLOWED_HOSTS" in line
    assert not list(tmp_path.iterdir())


@pytest.mark.process
def test_production_passes_the_deployment_check(tmp_path):
    ended = run(tmp_path, PRODUCTION, "manage.py", "check", "--deploy")
    assert ended.stdout + ended.stderr == "System check identified no issues (0 silenced).\n"


@pytest.mark.process
def test_behind_a_proxy_pages_need_https_and_probes_do_not(tmp_path):
    server = Server(tmp_path, PRODUCTION | {"DATABASE_URL": "", "REDIS_URL": ""})

    def get(path, **headers):
        with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)) as link:
            try:
                link.request("GET", path, headers=headers)
            except ConnectionRefusedError:
                assert process.poll() is None, server.log.read_text()
                return None
            response = link.getresponse()
            response.body = response.read()
            return response

    process = server.spawn("web", "--port", str(server.port))
    try:
        assert wait_until(lambda: get("/livez")).status == 200
        unready = get("/readyz")
        assert (unready.status, json.loads(unready.body)["migrations"]) == (503, False)
        plain = get("/accounts/login/", Host="jangbu.example.org")
        assert plain.headers["Location"] == "https://jangbu.example.org/accounts/login/"
        proxied = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1, 198.51.100.7"}
        page = get("/accounts/password/reset/", Host="jangbu.example.org", **proxied)
        assert page.status == 200
        assert page.headers["Strict-Transport-Security"].startswith("max-age=31536000")
        assert "Secure" in page.headers["Set-Cookie"]
        assert get("/accounts/login/", Host="other.example.org", **proxied).status == 400
    finally:
        process.terminate()
        process.wait(30)
    lines = [json.loads(line) for line in server.log.read_text().splitlines()]
    assert [line.get("status") for line in lines[:2]] == [301, 200]
    # The first address is only what the client claimed.
    assert lines[1]["client"] == "198.51.100.7"
    assert lines[1]["request_id"] == page.headers["X-Request-ID"]
