import csv
import hashlib
import io
import zipfile
from decimal import Decimal

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.test import TestCase

from accounts import hashing
from accounts.models import ApiToken, AuditEntry, Invitation, Role, Site, TenantModel
from exchange.models import Client, Host
from factors.models import OwnPrice
from intake import importer
from keeping.exporting import records, tables
from keeping.models import Export
from ledger import stores
from tests.offices import Office, content_of, text_of
from tests.verification.packs.making import with_every_source
from tests.verification.years import FUEL, stored
from verification import evidence


def exported(person):
    assert person.submit("api-export").status_code == 202
    person.office.work()
    with zipfile.ZipFile(io.BytesIO(content_of(person.open("api-export-file")))) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def read(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_no_table_of_an_organisation_and_no_sheet_is_left_out(manager):
    members = exported(manager)
    models = apps.get_models(include_auto_created=True)
    linked = {model for model in models if issubclass(model, TenantModel)}
    for _ in range(3):
        ours = {*linked, apps.get_model("accounts.Organisation")}
        linked |= {m for m in models if any(f.related_model in ours for f in m._meta.fields)}
    left_out = {m.__name__ for m in linked if f"tables/{m._meta.db_table}.csv" not in members}
    # The log has a file of its own, and the others are a user's or the installation's.
    assert left_out <= {"AuditEntry", "ApiToken", "Departure", "Notification", "HiddenSpan"}
    logs = (log for store in stores.STORES.values() for log in store.logs)
    sheets = {each.sheet.name for each in (*records.REGISTERS, *logs)}
    assert sheets == {sheet.name for sheet in importer.current().sheets()}


@pytest.mark.any_database
def test_it_holds_all_of_ours_and_no_secret_and_imports_again(office, manager, monkeypatch):
    other = Office("other")
    with other.scope():
        Site.objects.create(name="theirs-only")
        other.hire(Role.STAFF, Site.objects.all())
        evidence.attach(Site.objects.get(), ContentFile(b"theirs-only", "bill"), other.manager.user)
    with_every_source(office)
    item = evidence.attach(stored(), ContentFile(b"an invoice", "bill.pdf"), manager.user)
    office.hire(Role.STAFF, Site.objects.filter(name="North"))
    Host.objects.create(carrier="Carrier", url="x", client_id="id", client_secret="hush-hush")
    Client(customer="Customer").issue()
    Invitation(organisation=office.organisation, email="new@example.org").issue()
    digests = [model.objects.first().digest for model in (Client, Invitation, ApiToken)]
    with monkeypatch.context() as small:
        small.setattr(tables, "ROWS_AT_ONCE", 2)
        small.setattr(stores, "PARTITION_RECORDS", 2)
        members = exported(manager)

    whole = b"".join([*members.values(), *map(str.encode, members)])
    for word in ("theirs-only", "other-", "hush-hush", manager.user.password, *digests):
        assert word.encode() not in whole
    assert members[f"files/{item.path}"] == b"an invoice"
    assert {row["path"]: row["sha256"] for row in read(members["files.csv"])} == {
        name: hashlib.sha256(content).hexdigest()
        for name, content in members.items()
        if name.startswith("files/")
    }
    fuel = read(members["tables/combustion_fuellog.csv"])
    assert [Decimal(row["quantity"]) for row in fuel[:3]] == [10000, 20000, 70000]
    assert len(fuel) == 7 and len(read(members["tables/accounts_membership_sites.csv"])) == 1
    assert "'=남부 공장" in {row["name"] for row in read(members["tables/accounts_site.csv"])}
    assert manager.user.username == read(members["tables/accounts_user.csv"])[0]["username"]
    log = [
        (int(row["number"]), row["digest"], row["sha256"]) for row in read(members["audit-log.csv"])
    ]
    assert hashing.check(log).entries == AuditEntry.objects.count() > 10

    expected = manager.year(2024)
    with other.scope():
        OwnPrice.objects.create(fuel="kerosene", month="2024-05", price_krw_per_l=1300, source="B")
        again = [
            ContentFile(members[name], name) for name in members if name.startswith("records/")
        ]
        assert other.manager.submit("api-imports", file=again).status_code == 202
        found = other.manager.year(2024)
    for name in ("totals", "co2e_t_by_scope", "co2e_t_by_source", "co2e_t_by_data_quality"):
        assert found[name] == pytest.approx(expected[name], rel=1e-12)


def test_the_page_makes_one_at_a_time_keeps_the_last_and_names_lost_files(office, manager):
    assert manager.open("api-export-file").status_code == 409
    manager.submit("export")
    manager.submit("export")
    assert manager.open("api-export-file").status_code == 202
    assert "Gathering" in text_of(manager.open("export"))
    office.work()
    first = Export.objects.get()
    assert AuditEntry.of(first).get().actor == manager.user
    assert first.filename in text_of(manager.open("export"))
    assert content_of(manager.open("export", download=1)).startswith(b"PK")

    manager.upload(FUEL)
    lost = evidence.attach(stored(), ContentFile(b"lost", "bill"), manager.user).path
    default_storage.delete(lost)
    with TestCase.captureOnCommitCallbacks(execute=True):
        listed = read(exported(manager)["files.csv"])
    assert {"path": f"files/{lost}", "sha256": "", "state": "missing"} in listed
    assert f"{lost} is missing or damaged" in text_of(manager.open("export"))
    assert not default_storage.exists(first.file.name)
    with default_storage.open(Export.objects.get().file.name, "wb") as file:
        file.write(b"PK")
    assert "Start a new export" in manager.open("api-export-file").json()["detail"]
