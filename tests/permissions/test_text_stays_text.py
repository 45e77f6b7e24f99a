"""Markup and a formula in every name and note, followed into every page, download and mail."""

import csv
import io
import zipfile
from html.parser import HTMLParser
from types import SimpleNamespace

import openpyxl
import pytest
from django.db import models
from django.db.models.signals import pre_save

from accounts.models import Audited, Organisation, Role, User
from ledger import pdf
from reports.models import Narrative
from tests.offices import Office, Person, content_of
from tests.permissions.test_matrix import APPS, ROUTES, address

pytestmark = pytest.mark.any_database
MARK = "=x9(1)\"' x9=1><x9>"
NOTE = f"{MARK}\r\nBcc: x9@example.org\n</textarea></title><script>x9()</script>{{0}} %s {{{{7}}}}"
QUERIES = ("export=csv", "export=xlsx")


class Page(HTMLParser):
    """Fails on what the mark would become if it were not escaped, and on anything inline."""

    def __init__(self, html):
        super().__init__()
        self.text = ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        names = dict(attributes)
        assert tag not in ("x9", "style", "iframe", "object")
        assert tag != "script" or names["src"].startswith("/static/")
        assert not [name for name in names if name in ("x9", "style") or name.startswith("on")]

    def handle_data(self, data):
        self.text += data


def text_of_csv(content):
    cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
    assert not [cell for cell in cells if cell.startswith("=")]
    return " ".join(cells)


def text_of_workbook(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]
    formulas = [getattr(cell.value, "text", cell.value) for cell in cells if cell.data_type == "f"]
    assert not [formula for formula in formulas if "x9" in formula]
    return "\n".join(str(cell.value) for cell in cells)


def text_of_archive(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert not [name for name in archive.namelist() if {*'<>"\\'} & {*name} or ".." in name]
    return " ".join(text_of_csv(archive.read(n)) for n in archive.namelist() if n.endswith(".csv"))


def read(response):
    """Which kind of output it is, and its text."""
    content, kind = content_of(response), response["Content-Type"].partition(";")[0]
    policy = response["Content-Security-Policy"]
    assert "default-src" in policy
    assert "unsafe" not in policy
    assert response["X-Content-Type-Options"] == "nosniff"
    if response.streaming:
        assert response["Content-Disposition"].startswith("attachment; filename")
    if kind in ("text/html", "application/pdf"):
        return kind, Page(content.decode()).text
    if kind == "text/csv":
        return kind, text_of_csv(content)
    if "spreadsheetml" in kind:
        return "workbook", text_of_workbook(content)
    return (kind, text_of_archive(content)) if kind == "application/zip" else (kind, "")


def fill_notes(instance, **kwargs):
    for field in instance._meta.fields if isinstance(instance, Audited) else ():
        if (
            isinstance(field, models.TextField)
            and field.blank
            and not field.value_from_object(instance)
        ):
            setattr(instance, field.name, NOTE)


@pytest.fixture
def things(db, settings, monkeypatch):
    settings.EMAIL_URL = "smtp://mail.invalid"
    # What the renderer would be given stands in for the PDF, which takes seconds to lay out.
    given = lambda string, **kwargs: SimpleNamespace(write_pdf=string.encode)  # noqa: E731
    monkeypatch.setattr(pdf, "_weasyprint", lambda: SimpleNamespace(HTML=given))
    monkeypatch.setattr(pdf, "_static_files_only", lambda weasyprint: None)
    pre_save.connect(fill_notes)
    try:
        office = Office("acme")
        Organisation.objects.update(name=NOTE)
        office.organisation.refresh_from_db()
        made = SimpleNamespace(office=office, mark=MARK, far_mark=f"{MARK}far")
        with office.scope():
            for language in ("ko", "en"):
                Narrative.objects.create(year=2025, language=language)
            for app in APPS:
                getattr(app, "populate", lambda office, things: None)(office, made)
        office.work()
        yield made
    finally:
        pre_save.disconnect(fill_notes)


def test_every_output_shows_it_as_text(things, mailoutbox, subtests):
    office, manager = things.office, things.office.manager
    admin = User.objects.create_user("admin", is_superuser=True, is_factor_admin=True)
    people = things.people | dict.fromkeys(("admin", "factor_admin"), Person(admin))
    shown = set()
    for name, route in ROUTES.items():
        if not (allowed := route.by_method.get("get")):
            continue
        person, url = (
            people["manager" if "manager" in allowed else min(allowed)],
            address(name, things),
        )
        with subtests.test(name):
            first = person.get(url)
            queries = [
                query for query in QUERIES if query.encode() in getattr(first, "content", b"")
            ]
            responses = [first, *(person.get(f"{url}?{query}") for query in queries)]
            if first.status_code == 202 or "jobs/document.html" in [
                t.name for t in first.templates
            ]:
                office.work()
                responses.append(person.get(f"{url}?download"))
            shown |= {kind for kind, text in map(read, responses) if MARK in text}
    assert shown == {"text/html", "application/pdf", "text/csv", "workbook", "application/zip"}

    manager.submit("member-invite", email="new@example.org", role=Role.STAFF)
    assert len({mail.subject for mail in mailoutbox if MARK in mail.subject + mail.body}) > 1
    for mail in mailoutbox:
        message = mail.message()
        assert (message["Bcc"], message.get_content_type()) == (None, "text/plain")


@pytest.mark.parametrize("route", ["api-workbook", "api-k-ets", "fuel-list"])
def test_names_that_the_workbook_library_would_interpret_stay_text(office, manager, route):
    names = ["{=x9(1)}", "<r></r></is><f>x9(1)</f><is><r></r>", "<r><t>x9 & y</t></r>"]
    rows = "".join(f"2025-01,{name},{name},diesel,10,L\n" for name in names)
    manager.upload(f"date,site,facility,fuel,quantity,unit\n{rows}")
    manager.patch(
        office.url("api-year-settings", 2025), {"regime": "k_ets"}, content_type="application/json"
    )
    arguments = (2025,) if route.startswith("api-") else ()
    for _ in range(2):
        office.work()
        response = manager.open(route, *arguments, export="xlsx")
    assert set(names) <= set(text_of_workbook(content_of(response)).splitlines())
