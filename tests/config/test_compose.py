"""The compose file and the image's recipe, as far as they can be tried without Docker."""

import io
import re
import secrets
import tomllib

import pytest
import requests
from pypdf import PdfReader

from tests.config.composing import SERVICES, Project, UnsetError, instruction, variables
from tests.servers import ROOT, wait_until

HOST = "jangbu.example.org"
DOTENV = {
    "POSTGRES_PASSWORD": secrets.token_hex(16),
    "JANGBU_SECRET_KEY": secrets.token_hex(32),
    "JANGBU_ALLOWED_HOSTS": HOST,
}
OURS = [name for name, service in SERVICES.items() if "build" in service]


class Visitor:
    """A browser, as the web server sees it through a reverse proxy that ends TLS."""

    def __init__(self, url):
        self.url, self.cookies, self.session = url, {}, requests.Session()
        self.session.trust_env = False
        self.session.headers.update(
            {"Host": HOST, "Origin": f"https://{HOST}", "X-Forwarded-Proto": "https"}
        )

    def ask(self, method, path, **options):
        response = self.session.request(
            method, self.url + path, cookies=self.cookies, allow_redirects=False, **options
        )
        self.cookies |= response.cookies.get_dict()
        return response

    def submit(self, path, **values):
        token = re.search('name="csrfmiddlewaretoken" value="(.*?)"', self.ask("GET", path).text)
        return self.ask("POST", path, data=values | {"csrfmiddlewaretoken": token[1]})


def first_admin_with_a_token(project):
    admin, password = Visitor(project.url), secrets.token_hex(8)
    link = re.search(rf"https://{HOST}(/invitations/\S+)", project.log("migrate"))[1]
    account = {"username": "first", "email": "first@example.org"}
    assert admin.submit(link, **account, password1=password, password2=password).status_code == 302
    assert admin.ask("GET", link).status_code == 404
    founded = admin.submit("/installation/organisations/new/", name="한빛", slug="hanbit")
    assert founded.status_code == 302
    page = admin.submit("/accounts/tokens/", name="test", scope="write").text
    token = re.search('id="secret"[^>]* value="(.*?)"', page)[1]
    admin.session.headers["Authorization"] = f"Bearer {token}"
    return admin


@pytest.mark.process
def test_the_services_go_from_the_first_admins_link_to_a_pdf(tmp_path):
    with Project(tmp_path, DOTENV) as project:
        project.up()
        admin, base = first_admin_with_a_token(project), "/api/v1/organisations/hanbit"
        plain = admin.ask("GET", "/", headers={"X-Forwarded-Proto": None})
        assert plain.headers["Location"] == f"https://{HOST}/"
        assert admin.ask("GET", "/static/icons.svg").status_code == 200

        file = ("boilers.csv", (ROOT / "examples" / "boilers.csv").read_bytes())
        job = admin.ask("POST", f"{base}/imports/", files={"file": file}).json()["job"]

        def state():
            return admin.ask("GET", f"/api/v1/jobs/{job}/").json()["state"]

        wait_until(lambda: state() in ("done", "failed"))
        assert state() == "done"
        totals = admin.ask("GET", f"{base}/years/2025/").json()["totals"]
        assert totals["co2_t"] == pytest.approx(13.001578 + 1.876192, abs=1e-5)  # as published

        def pdf():
            response = admin.ask("GET", f"{base}/years/2025/report.pdf?lang=ko")
            return response.status_code != 202 and response.content

        text = "".join(page.extract_text() for page in PdfReader(io.BytesIO(wait_until(pdf))).pages)
        assert "한빛" in text
        assert f"{totals['co2e_t']:.3f}" in text
        assert not [name for name in OURS if "Traceback" in project.log(name)]

        # Each health check can fail, and each service leaves when Docker tells it to.
        assert project.stop("beat") == project.stop("worker") == 0
        wait_until(lambda: not project.is_healthy("worker"))
        assert project.is_healthy("web")
        project.stop("redis")
        assert not project.is_healthy("redis")
        assert not project.is_healthy("web")
        assert project.stop("web") == project.stop("postgres") == 0
        assert not project.is_healthy("postgres")


@pytest.mark.process
@pytest.mark.parametrize("name", OURS)
def test_no_service_starts_with_a_weak_secret_key(tmp_path, name):
    with Project(tmp_path, DOTENV | {"JANGBU_SECRET_KEY": "changeme"}) as project:
        assert project.start(name).wait(120) == 1
        assert "JANGBU_SECRET_KEY of 50 or more" in project.log(name)


@pytest.mark.parametrize("missing", DOTENV)
def test_compose_refuses_without_each_required_variable(missing):
    for name in OURS:
        with pytest.raises(UnsetError, match=missing):
            variables(name, DOTENV | {missing: ""})


def test_only_the_web_server_is_published_and_only_on_loopback():
    published = {name: each["ports"] for name, each in SERVICES.items() if "ports" in each}
    assert published == {"web": [f"127.0.0.1:8000:{instruction('EXPOSE').strip()}"]}


def test_the_image_is_given_all_that_the_wheel_is_built_from_and_nothing_else():
    rules = (ROOT / ".dockerignore").read_text().splitlines()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    others = {"README.md", "constraints.txt", "pyproject.toml"}
    others |= {"examples", "locale", "static", "templates"}
    assert "*" in rules
    assert {rule[1:] for rule in rules if rule.startswith("!")} == {*packages, *others}
