import datetime
import errno
import hashlib
import json
import shutil
import stat
import zipfile
from decimal import Decimal
from functools import cache

import polars as pl
import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection, transaction

from accounts.models import AuditEntry, Department, Organisation, User
from combustion.models import FuelLog
from intake import hiding
from intake.models import Stage
from keeping import archive, files, restore, rows, schema
from ledger import runs
from reports.models import Recalculation, Scenario
from tests.keeping.calling import STORED, jangbu
from tests.offices import Office
from tests.verification.years import FUEL, stored
from verification import evidence

pytestmark = pytest.mark.django_db
AWKWARD = 'tab\t "quotes" \\N back\\slash\nline\u2028 한글 😀 %s'
_TABLES = cache(schema.tables)


@pytest.fixture(autouse=True)
def _models_built_once(monkeypatch):
    monkeypatch.setattr(schema, "tables", lambda migrations: _TABLES(tuple(migrations)))


def everything():
    models = apps.get_models(include_auto_created=True)
    return {model: list(model._base_manager.order_by("pk").values()) for model in models}


def contents():
    return {name: default_storage.open(name).read() for name in files.stored()}


def saved_and_gone(path, capsys, settings, fill):
    """Back up an installation, and leave an empty one. Gives its rows and its files."""
    with transaction.atomic():
        office = Office("acme")
        with office.scope():
            fill(office)
        assert jangbu(capsys, "backup", path).status == 0
        held = everything(), contents()
        transaction.set_rollback(True)
    shutil.rmtree(settings.MEDIA_ROOT)
    return held


def with_two_files(office):
    for name in ("a/first", "b/second"):
        default_storage.save(name, ContentFile(name.encode()))


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as opened:
        members = {name: opened.read(name) for name in opened.namelist()}
    manifest = json.loads(members.pop(archive.MANIFEST))
    change(members, manifest)
    with zipfile.ZipFile(target, "w") as opened:
        for name, content in (members | {archive.MANIFEST: json.dumps(manifest)}).items():
            opened.writestr(name, content)
    return target


def assert_refused(outcome, words):
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1), outcome
    assert words in outcome.err


def test_every_value_file_and_sequence_comes_back(tmp_path, capsys, settings):
    def fill(office):
        office.manager.upload(FUEL)
        FuelLog.objects.filter(quantity=10000).update(quantity=Decimal("123456.123456789"))
        Organisation.objects.update(boundary=AWKWARD)
        User.objects.update(last_login=datetime.datetime(2025, 1, 1, 0, 0, 0, 7, datetime.UTC))
        Recalculation.objects.create(year=2024, run_sha256="", key="", table=bytes(range(256)))
        Scenario.objects.create(name="Tiny", year=2024, carbon_price_krw_per_t=Decimal("1E-2"))
        stored().log("changed", {}, {"json": [0.1, 1e-7, 2.0, None, "1e+22", AWKWARD]})
        gone = Department.objects.create(name="Gone")
        given.append(gone.pk)
        gone.delete()
        default_storage.save("named/by/no row", ContentFile(b""))
        AuditEntry.chain(office.organisation.pk)

    path, given = tmp_path / "backup.zip", []
    (settings.DATA_DIR / "secret-key").write_text(key := settings.SECRET_KEY)
    (settings.DATA_DIR / "demo-accounts.json").write_text("{}")
    held = saved_and_gone(path, capsys, settings, fill)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    settings.DATA_DIR, settings.SECRET_KEY = tmp_path, "the new installation's own"
    settings.OLD_SECRET_KEYS = []
    rows.continue_after(Department, 0)
    outcome = jangbu(capsys, "restore", path)
    assert (outcome.status, outcome.err) == (0, "")
    assert (everything(), contents()) == held
    assert (tmp_path / "secret-key").read_text() == key == settings.SECRET_KEY
    assert stat.S_IMODE((tmp_path / "demo-accounts.json").stat().st_mode) == 0o600
    assert jangbu(capsys, "check-log").status == 0
    new = Department(organisation=Organisation.objects.get(), name="New")
    assert Department._base_manager.bulk_create([new])[0].pk == given[0] + 1
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        AuditEntry._base_manager.update(label="")
    assert_refused(jangbu(capsys, "restore", path), "is not empty")


def test_the_hidden_rows_of_an_import_under_way_do_not_come_to_count(tmp_path, capsys, settings):
    def fill(office):
        office.manager.upload(FUEL)
        hidden = FuelLog.objects.exclude(quantity=20000).values_list("pk", flat=True)
        hiding.hide(Stage.objects.create(), FuelLog, pl.Series(list(hidden)))

    saved_and_gone(tmp_path / "backup.zip", capsys, settings, fill)
    assert jangbu(capsys, "restore", tmp_path / "backup.zip").status == 0
    assert [log.quantity for log in FuelLog._base_manager.all()] == [20000]


def test_values_from_the_other_database_keep_their_meaning(office):
    """A float is SQLite's decimal, and a text PostgreSQL's."""
    office.manager.upload(FUEL)
    given = list(rows.read(FuelLog))
    quantity = rows.columns_of(FuelLog).index("quantity")
    values = (123456789.12300001, "0.000000001", "120000000000000.000000000")
    for row, value in zip(given, values, strict=True):
        row[quantity] = value
    rows.replace(FuelLog, given)
    expected = [Decimal("0.000000001"), Decimal("123456789.123"), Decimal(12 * 10**13)]
    assert sorted(FuelLog.objects.values_list("quantity", flat=True)) == expected
    text = '{"a": 1.5e+22, "b": "1e+22"}'
    with connection.cursor() as cursor:
        cast = "CAST(%s AS jsonb)" if connection.vendor == "postgresql" else "%s"
        cursor.execute(f"SELECT {cast}", [rows._floats_kept(text)])
        assert json.dumps(json.loads(cursor.fetchone()[0])) == text


@pytest.mark.parametrize(
    ("vendor", "fitting", "rounded"),
    [
        ("sqlite", "123456.123456789", "1234567.123456789"),
        ("sqlite", "120000000000000.000000000", "120000000000000.100000000"),
        ("postgresql", 123456789.12300001, 0.1234567891),
    ],
)
def test_a_decimal_that_the_other_database_rounds_is_noticed(vendor, fitting, rounded):
    field = FuelLog._meta.get_field("quantity")
    assert rows.FITS[vendor](fitting, field) and not rows.FITS[vendor](rounded, field)


def test_every_kind_of_column_is_one_that_a_backup_knows():
    plain = {"Boolean", "Char", "File", "Float", "JSON", "Slug", "Text", "Auto", "Integer"}
    models = apps.get_models(include_auto_created=True)
    kinds = {rows.kind_of(field) for model in models for field in rows.fields_of(model)}
    endings = tuple(f"{kind}Field" for kind in plain)
    assert {kind for kind in kinds if not kind.endswith(endings)} <= rows._OUT.keys()


def _with(name):
    def change(members, manifest):
        members[name], manifest["members"][name] = b"", hashlib.sha256().hexdigest()

    return change


USERS = archive.table_member("accounts_user")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda members, _: members.update({USERS: b"[]"}), "does not match its SHA-256"),
        (lambda members, _: members.pop(USERS), f"{USERS} is missing"),
        (lambda members, _: members.update({"files/more": b""}), "is not in its manifest"),
        (_with("files/../secret-key"), "leads out of its folder"),
        (_with("files//absolute"), "leads out of its folder"),
        (lambda _, manifest: manifest["tables"].popitem(), "not as its migrations make it"),
        (lambda _, manifest: manifest.update(format=2), "newer Jangbu"),
        (lambda _, manifest: manifest["migrations"].append("ledger.9999_next"), "newer Jangbu"),
        (lambda _, manifest: manifest.pop("tables"), "is not a backup"),
    ],
)
def test_a_damaged_or_newer_archive_is_refused(change, words, tmp_path, capsys):
    path = rewritten(STORED, tmp_path / "changed.zip", change)
    assert_refused(jangbu(capsys, "restore", path), words)
    assert not User.objects.exists() and not contents()


def test_what_is_no_whole_archive_is_refused(tmp_path, capsys):
    path, whole = tmp_path / "backup.zip", STORED.read_bytes()
    assert_refused(jangbu(capsys, "restore", path), "No such file")
    path.write_bytes(whole[:-1000])
    assert_refused(jangbu(capsys, "restore", path), "cut short")
    path.write_bytes(whole[:5000] + bytes(100) + whole[5100:])
    assert_refused(jangbu(capsys, "restore", path), "is damaged")


def no_space(*arguments):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_restore_that_fails_leaves_nothing(tmp_path, capsys, settings, monkeypatch):
    path = tmp_path / "backup.zip"
    saved_and_gone(path, capsys, settings, with_two_files)
    empty, save = everything(), default_storage.save
    with monkeypatch.context() as full:
        full.setattr(
            default_storage, "save", lambda n, file: no_space() if "second" in n else save(n, file)
        )
        assert_refused(jangbu(capsys, "restore", path), "No space left on device")
    assert (everything(), contents()) == (empty, {})

    def miscount(members, manifest):
        manifest["tables"]["accounts_membership"]["rows"] = 2

    miscounted = rewritten(path, tmp_path / "miscounted.zip", miscount)
    assert_refused(jangbu(capsys, "restore", miscounted), "has 1 rows in place of 2")
    assert (everything(), contents()) == (empty, {})

    default_storage.save("a/first", ContentFile(b"another installation's"))
    assert_refused(jangbu(capsys, "restore", path), "another file called a/first")
    default_storage.delete("a/first")
    default_storage.save("a/first", ContentFile(b"a/first"))
    with archive.reading(path) as backup:
        assert restore._files_to_add(backup) == ["b/second"]


def test_a_backup_that_fails_leaves_the_earlier_one(tmp_path, capsys, monkeypatch):
    (folder := tmp_path / "backups").mkdir()
    path = folder / "backup.zip"
    assert_refused(jangbu(capsys, "backup", folder / "no" / "backup.zip"), "there is no folder")
    path.write_text("a letter")
    assert_refused(jangbu(capsys, "backup", path), "is not an earlier backup")
    shutil.copy(STORED, path)
    monkeypatch.setattr(archive.Writer, "add_manifest", no_space)
    assert_refused(jangbu(capsys, "backup", path), "No space left on device")
    assert list(folder.iterdir()) == [path] and path.read_bytes() == STORED.read_bytes()


def test_lost_files_are_named_and_superseded_ones_are_not(office, tmp_path, capsys, monkeypatch):
    office.manager.upload(FUEL)
    lost, damaged = (
        evidence.attach(stored(), ContentFile(content, "bill"), office.manager.user).path
        for content in (b"lost", b"damaged")
    )
    default_storage.delete(lost)
    with default_storage.open(damaged, "wb") as file:
        file.write(b"dam")
    copy, superseded = files.copy, stored().current_run

    def copy_after_a_recalculation(*arguments):
        if stored().current_run == superseded:
            FuelLog.objects.get(quantity=70000).delete()
            office.work()
        return copy(*arguments)

    monkeypatch.setattr(files, "copy", copy_after_a_recalculation)
    outcome = jangbu(capsys, "backup", tmp_path / "backup.zip")
    assert outcome.status == 1
    assert f"{lost} is missing" in outcome.err and f"{damaged} is damaged" in outcome.err
    with archive.reading(tmp_path / "backup.zip") as backup:
        assert backup.manifest["lacking"] == {lost: "missing", damaged: "damaged"}
        (manifest,) = (json.loads(row[0]) for row in backup.rows("ledger_run", ["manifest"]))
        assert manifest == stored().current_run.manifest != superseded.manifest
        assert set(runs.files_of(stored().current_run)) <= {*backup.under(archive.FILES).values()}
