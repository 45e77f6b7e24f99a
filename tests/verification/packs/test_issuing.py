import os
import shutil
from importlib import metadata

import polars as pl
import pytest

from combustion.models import FuelLog
from config.sources import SOURCES
from factors.models import OwnPrice
from jobs.models import Document
from ledger import services, stores
from tests.offices import content_of, text_of
from tests.verification.packs.forging import STORED, Pack, verified
from tests.verification.years import filled, stored, submitted
from verification import submissions
from verification.models import Evidence

MORE = {
    "costs": "date,site,facility,fuel,cost_krw\n2024-05,=남부 공장,'난방기,kerosene,1000000\n",
    "refills": "date,vehicle,fuel_l\n2024-03,12가3456,95.5\n2024-01,12가3456,88\n",
}


def downloaded(person, **query):
    if person.open("api-audit-pack", 2024, **query).status_code == 202:
        person.office.work()
    return content_of(person.open("api-audit-pack", 2024, **query))


def with_every_source(office):
    filled(office)
    OwnPrice.objects.create(fuel="kerosene", month="2024-05", price_krw_per_l=1300, source="Bill")
    for name, content in MORE.items():
        job = office.manager.upload(content, f"{name}.csv")
        assert job["state"] == "done", job


def attach_evidence(office, version):
    record = FuelLog.objects.get(quantity=70000)
    Evidence.objects.create(
        target_model=record._meta.label_lower,
        target_id=record.pk,
        target_label=str(record),
        name="계량 일지.pdf",
        sha256="ab" * 32,
        size=1234,
        user=office.manager.user,
    ).versions.add(version)


def test_a_submitted_years_pack_holds_every_source_and_verifies(office, manager, tmp_path, capsys):
    with_every_source(office)
    version = submitted(office)
    attach_evidence(office, version)
    assert office.url("audit-pack", 2024) in text_of(manager.open("dashboard", 2024))
    assert manager.open("api-audit-pack", 2024).status_code == 202
    path = tmp_path / "pack.zip"
    path.write_bytes(downloaded(manager))
    assert content_of(manager.open("audit-pack", 2024, download=1)) == path.read_bytes()

    status, said = verified(path, capsys, "--expect", version.sha256)
    assert status == 0, said
    assert f"{manager.year(2024)['totals']['co2e_t']:,.3f} t CO2e" in said
    pack = Pack(path.read_bytes())
    assert set(pack.run["methods"]) == {source.name for source in SOURCES}
    assert pack.table("evidence").select("name", "sha256").rows() == [("계량 일지.pdf", "ab" * 32)]
    assert "'=남부 공장" in pack.files["totals.csv"].decode()
    assert pack.table("log")["model"][-1] == "verification.submission"
    if os.environ.get("JANGBU_STORE_PACK"):
        shutil.copy(path, STORED / f"{metadata.version('jangbu')}.zip")


@pytest.mark.parametrize(
    "chosen",
    [
        {"gwp": "AR6", "fleet_method": "fuel", "boundary": "equity_share", "sector": "energy"},
    ],
)
def test_other_settings_and_several_partitions_verify(
    office, manager, chosen, monkeypatch, tmp_path, capsys
):
    monkeypatch.setattr(stores, "PARTITION_RECORDS", 2)
    with_every_source(office)
    services.configure(stored(), chosen, stored().editions)
    submitted(office)
    (tmp_path / "pack.zip").write_bytes(content := downloaded(manager))
    assert len(Pack(content).run["parts"]) > len(SOURCES)
    assert Pack(content).run["options"].items() >= chosen.items()
    status, said = verified(tmp_path / "pack.zip", capsys)
    assert status == 0, said


def test_an_earlier_versions_pack_stays_the_same_after_a_correction(office, manager):
    filled(office)
    refusal = manager.open("api-audit-pack", 2024)
    assert refusal.status_code == 409 and "has not been submitted" in refusal.json()["detail"]
    submitted(office)
    first = downloaded(manager)
    submissions.reopen(stored(), "A reading was wrong.")
    FuelLog.objects.get(quantity=70000).delete()
    assert downloaded(manager) == first
    submitted(office)
    assert Pack(downloaded(manager)).manifest["version"]["number"] == 2
    Document.objects.all().delete()
    assert downloaded(manager, version=1) == first
    assert manager.open("api-audit-pack", 2024, version=3).status_code == 409


def test_the_log_withholds_other_years_entries_and_still_chains(office, manager, tmp_path, capsys):
    filled(office)
    manager.upload("date,site,facility,fuel,quantity,unit\n2023-01,North,Old,diesel,1,L\n")
    for year, quantity in ((2023, 987654), (2024, 123456)):
        record = FuelLog.of_year(year).first()
        record.quantity = quantity
        record.save()
    submitted(office)
    (tmp_path / "pack.zip").write_bytes(content := downloaded(manager))
    pack = Pack(content)
    assert b"123456" in pack.files["log.csv"] and b"987654" not in pack.files["log.csv"]
    # The year 2023 itself, and the change to its record.
    assert pack.table("log").filter(pl.col("model").is_null()).height == 2
    assert verified(tmp_path / "pack.zip", capsys)[0] == 0
