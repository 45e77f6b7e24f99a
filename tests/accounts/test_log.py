import csv
import hashlib
import io
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import IntegrityError, connection, transaction

from accounts import log
from accounts.audit import acting_as
from accounts.models import AuditEntry, Department, Site
from config.cli import main
from tests.guards import unguarded
from tests.offices import Office, content_of, text_of


@pytest.fixture
def logged(office):
    """Five entries: the organisation, its manager, and a site that is made, renamed and deleted."""
    with acting_as(office.manager.user):
        site = Site.objects.create(name="=울산 공장")
        site.name = "'Ulsan"
        site.save()
        site.delete()
    AuditEntry.chain(office.organisation.pk)
    return office


@pytest.fixture
def postgresql(transactional_db):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite has one writer at a time")


def exported(office, **filters):
    content = content_of(office.manager.open("audit", export="csv", **filters))
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def in_thread(office, work, *args):
    try:
        with office.scope():
            work(*args)
    finally:
        connection.close()


def test_the_export_can_be_rehashed_by_the_manuals_recipe(logged):
    previous = "0" * 64
    rows = exported(logged)
    for row in rows:
        values = [cell.removeprefix("'") for cell in list(row.values())[:10]]
        values[0], values[2] = int(values[0]), int(values[2]) if values[2] else None
        text = json.dumps(values, separators=(",", ":"), ensure_ascii=False)
        digest = hashlib.sha256(text.encode()).hexdigest()
        previous = hashlib.sha256((previous + digest).encode()).hexdigest()
        assert (row["digest"], row["sha256"]) == (digest, previous)
    assert [row["label"] for row in rows[2:]] == ["'=울산 공장", "''Ulsan", "''Ulsan"]
    page = text_of(logged.manager.open("audit-check"))
    assert "All 5 entries match" in page and previous in page


def test_an_entry_is_chained_as_soon_as_its_change_commits(transactional_db):
    office = Office("acme")
    with office.scope():
        with pytest.raises(ZeroDivisionError), transaction.atomic():
            Site.objects.create(name="Never")
            raise ZeroDivisionError
        Site.objects.create(name="Ulsan")
        assert list(AuditEntry.objects.values_list("number", flat=True)) == [3, 2, 1]


def test_each_organisation_has_a_chain_of_its_own(logged):
    other = Office("other")
    assert log.check(other.organisation.pk).entries == 2
    assert log.check(logged.organisation.pk).entries == 5
    assert log.check(None).entries == 4  # two users, and a token for each


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE accounts_auditentry SET label = 'x' WHERE number = 3",
        "UPDATE accounts_auditentry SET sha256 = 'x' WHERE number = 3",
        "UPDATE accounts_auditentry SET number = NULL WHERE number = 5",
        "UPDATE accounts_auditentry SET label = 'x' WHERE number IS NULL",
        "UPDATE accounts_auditentry SET number = id + 9, actor_name = 'x' WHERE number IS NULL",
        "DELETE FROM accounts_auditentry WHERE number = 5",
        "DELETE FROM accounts_auditentry WHERE number IS NULL",
        {
            "sqlite": "REPLACE INTO accounts_auditentry SELECT * FROM accounts_auditentry",
            "postgresql": "SET CONSTRAINTS ALL IMMEDIATE; TRUNCATE accounts_auditentry",
        },
    ],
)
def test_the_database_refuses_to_rewrite_the_log(logged, statement):
    Site.objects.create(name="Not chained yet")
    with (
        pytest.raises(IntegrityError, match="append-only"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(statement if isinstance(statement, str) else statement[connection.vendor])


@pytest.mark.parametrize(
    "change",
    [
        {"label": "x"},
        {"after": {"name": "x"}},
        {"actor": None},
        {"actor_name": "someone else"},
        {"at": "2020-01-01T00:00:00Z"},
        {"number": 9},
        None,
    ],
)
def test_the_check_names_an_entry_that_was_changed_or_removed(logged, change, capsys):
    assert main(["check-log"]) == 0
    with unguarded():
        entry = AuditEntry.objects.filter(number=4)
        entry.update(**change) if change else entry.delete()
    assert "Entry 4 was changed or removed" in text_of(logged.manager.open("audit-check"))
    assert main(["check-log"]) == 1
    assert "acme: entry 4 was changed or removed" in capsys.readouterr().out


def test_renaming_a_user_leaves_the_log_as_it_was(logged):
    user, name = logged.manager.user, logged.manager.user.username
    user.username = "renamed"
    user.save()
    assert log.check(logged.organisation.pk).broken_at is None
    assert exported(logged)[-1]["actor_name"] == name


def test_filters_narrow_the_list_and_the_export_alike(logged):
    def numbers(**filters):
        shown = logged.manager.open("audit", **filters).context["table"].data
        found = [int(row["number"]) for row in exported(logged, **filters)]
        assert [entry.number for entry in shown] == found[::-1]
        return found

    assert numbers(kind="accounts.site") == [3, 4, 5]
    assert numbers(actor="manager", action="changed") == [4]
    assert numbers(label="울산") == [3]
    assert numbers(sha256=AuditEntry.objects.get(number=2).sha256[:12]) == [2]
    assert numbers(since="2020-01-01", until="2100-01-01") == [1, 2, 3, 4, 5]
    assert numbers(until="2020-01-01") == numbers(since="2100-01-01") == []
    assert numbers(since="yesterday") == []


def test_writers_at_the_same_time_make_one_unbroken_chain(postgresql):
    office, start = Office("acme"), threading.Barrier(4)

    def write(writer):
        start.wait()
        for count in range(15):
            Department.objects.create(name=f"{writer}-{count}")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda writer: in_thread(office, write, writer), range(4)))
    with office.scope():
        assert not AuditEntry.objects.filter(number=None).exists()
    checked = log.check(office.organisation.pk)
    assert (checked.entries, checked.broken_at) == (62, None)


def test_a_long_transaction_holds_up_no_other_writer(postgresql):
    office = Office("acme")
    with office.scope(), ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            Department.objects.create(name="Began first")
            other = pool.submit(in_thread, office, lambda: Site.objects.create(name="Ended first"))
            other.result(timeout=60)
        labels = [entry.label for entry in log.chained(office.organisation.pk)]
    assert labels[2:] == ["Ended first", "Began first"]
    assert log.check(office.organisation.pk).broken_at is None
