import io
import json
import logging

import pytest
from celery.app.trace import trace_task
from django.urls import reverse

from accounts import services, tracing
from accounts.models import Invitation, Role
from accounts.views.users import TokensPage
from config import logs
from config.celery import app
from jobs import services as jobs
from jobs import tasks
from tests.offices import PASSWORD, Person

SECRET = "Zq3-x9_Lk2mN8pR4sT6vW1yB5cD7fG0hJ2kM4nP6qS8"


@pytest.fixture
def log(caplog):
    """The lines that production would write."""
    caplog.set_level(logging.INFO)
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(logs.JsonFormatter())
    logging.root.addHandler(handler)
    yield lambda: [json.loads(line) for line in handler.stream.getvalue().splitlines()]
    logging.root.removeHandler(handler)


def test_a_request_leaves_one_line_under_the_id_of_its_response(manager, log):
    responses = [manager.open("site-list", q="private"), manager.open("api-year", 1999)]
    assert [(line["path"], line["status"], line["user"], line["request_id"]) for line in log()] == [
        ("/o/acme/sites/", 200, manager.user.pk, responses[0]["X-Request-ID"]),
        (
            "/api/v1/organisations/acme/years/1999/",
            404,
            manager.user.pk,
            responses[1]["X-Request-ID"],
        ),
    ]
    assert responses[0]["X-Request-ID"] != responses[1]["X-Request-ID"]


@pytest.mark.parametrize(("given", "kept"), [("abc-12345", True), ('a "b" c d e', False)])
def test_a_proxys_id_is_kept_if_it_looks_like_one(client, given, kept):
    assert (client.get("/livez", headers={"X-Request-ID": given})["X-Request-ID"] == given) is kept


def test_jobs_and_their_follow_ups_log_the_id_of_the_request_that_queued_them(manager, log):
    manager.upload("date,site,fuel,quantity,unit\n2025-01,Plant,diesel,10,L\n")
    [posted] = [line["request_id"] for line in log() if line.get("method") == "POST"]
    of_jobs = {line["job"]: line["request_id"] for line in log() if "job" in line}
    assert list(of_jobs.values()) == [posted, posted]


def test_any_task_runs_under_the_id_of_the_request_that_sent_it(monkeypatch):
    monkeypatch.setattr(jobs, "recover", lambda: seen.append(tracing.current()))
    seen = []
    with app.connection_for_write() as broker, broker.SimpleQueue("traced") as queue:
        with tracing.traced("abc-12345"):
            app.send_task("jobs.tasks.recover", queue="traced", connection=broker)
        headers = queue.get_nowait().headers
    trace_task(tasks.recover, headers["id"], (), {}, headers, app=app)
    assert seen == [{"request_id": "abc-12345"}]


def test_a_crash_is_logged_with_its_traceback_and_the_requests_id(manager, log, monkeypatch):
    monkeypatch.setattr(TokensPage, "get", lambda *args: 1 / 0)
    manager.raise_request_exception = False
    response = manager.get(reverse("tokens"))
    crash, access = log()
    assert "ZeroDivisionError" in crash["exception"]
    assert (access["status"], access["level"]) == (500, "ERROR")
    assert crash["request_id"] == access["request_id"] == response["X-Request-ID"]
    assert response["X-Request-ID"] in response.text


def test_no_secret_of_a_request_reaches_the_log(office, manager, log):
    invitation = Invitation(organisation=office.organisation, role=Role.STAFF).issue()
    reset = services.password_reset_path(manager.user)
    visitor, careless = Person(), Person()
    careless.handler.enforce_csrf_checks = True
    for path in (services.invitation_path(invitation), reset, f"/answer/{SECRET}/"):
        visitor.get(path)
        visitor.get(path.rstrip("/"))  # It matches no route.
        careless.post(path)  # Django itself logs this address.
    visitor.get(f"/accounts/oidc/callback/?code={SECRET}")
    visitor.post(reverse("account_login"), {"login": manager.user.username, "password": PASSWORD})
    manager.open("api-year", 2025)
    written = json.dumps(log())
    token = manager.defaults["HTTP_AUTHORIZATION"].split()[1]
    session = visitor.cookies["sessionid"].value
    for secret in (invitation, reset[-30:-1], SECRET, PASSWORD, token, session):
        assert secret not in written
    assert "CSRF cookie not set.): /invitations/[hidden]/" in written


@pytest.mark.parametrize("formatter", [logs.JsonFormatter, logs.TextFormatter])
@pytest.mark.parametrize(
    "text",
    [
        "cannot reach postgres://jangbu:{}@db/jangbu",
        "cannot reach redis://:{}@redis:6379/0",
        "cannot reach smtp+tls://me@example.org:{}@mail:587",
        "host=db password={} user=jangbu",
        "Authorization: Bearer {}",
        "Cookie: csrftoken=abc; sessionid={}",
        "GET /callback/?state=1&code={}",
        "/accounts/login/?next=%2Finvitations%2F{}%2F",
        "{{'client_secret': '{}'}}",
        '{{"access_token": "{}"}}',
    ],
)
def test_a_secret_in_a_librarys_message_or_traceback_is_hidden(formatter, text):
    error = OSError(text.format(SECRET))
    record = logging.makeLogRecord(
        {"msg": "%s", "args": (error,), "exc_info": (OSError, error, None)}
    )
    line = formatter().format(record)
    assert SECRET not in line
    assert line.count(logs.HIDDEN) >= 2


def test_a_configured_secret_is_hidden_wherever_it_stands(monkeypatch):
    monkeypatch.setenv("JANGBU_SECRET_KEY", SECRET)
    monkeypatch.setenv("EMAIL_URL", "smtp://me:open%20sesame@mail")
    record = logging.makeLogRecord({"msg": f"tried {SECRET} and open sesame"})
    assert logs.JsonFormatter().fields(record)["message"] == "tried [hidden] and [hidden]"


def test_a_line_break_in_a_message_starts_no_new_line():
    record = logging.makeLogRecord({"msg": "GET /a\nERROR b"})
    assert logs.TextFormatter().format(record).endswith("[-] GET /a\\nERROR b")
