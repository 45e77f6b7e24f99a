import os
import shutil
from importlib import metadata

import polars as pl
import pytest

from combustion.models import FuelLog
from config.sources import SOURCES
from jobs.models import Document
from ledger import services, stores
from tests.offices import content_of, text_of
from tests.verification.packs.forging import STORED, Pack, verified
from tests.verification.packs.making import downloaded, with_every_source
from tests.verification.years import filled, stored, submitted
from verification import submissions


def test_a_submitted_years_pack_holds_every_source_and_verifies(issued, capsys):
    status, said = verified(issued.path, capsys, "--expect", issued.sha256)
    assert status == 0, said
    assert f"{issued.co2e_t:,.3f} t CO2e" in said
    pack = Pack(issued.path.read_bytes())
    assert set(pack.run["methods"]) == {source.name for source in SOURCES}
    assert pack.table("evidence").select("name", "sha256").rows() == [("계량 일지.pdf", "ab" * 32)]
    assert "'=남부 공장" in pack.files["totals.csv"].decode()
    assert pack.table("log")["model"][-1] == "verification.submission"
    if os.environ.get("JANGBU_STORE_PACK"):
        STORED.mkdir(exist_ok=True)
        shutil.copy(issued.path, STORED / f"{metadata.version('jangbu')}.zip")


@pytest.mark.parametrize(
    "chosen",
    [
        {"gwp": "AR6", "fleet_method": "fuel", "boundary": "equity_share", "sector": "energy"},
        {"regime": "k_ets"},
    ],
)
@pytest.mark.any_database
def test_other_settings_and_several_partitions_verify(
    office, manager, chosen, monkeypatch, tmp_path, capsys
):
    office.once(with_every_source)
    monkeypatch.setattr(stores, "PARTITION_RECORDS", 2)
    services.configure(stored(), chosen, stored().editions)
    submitted(office)
    (tmp_path / "pack.zip").write_bytes(content := downloaded(manager))
    assert len(Pack(content).run["parts"]) > len(SOURCES)
    assert Pack(content).run["options"].items() >= chosen.items()
    status, said = verified(tmp_path / "pack.zip", capsys)
    assert status == 0, said


def test_an_earlier_versions_pack_stays_the_same_after_a_correction(office, manager):
    office.once(filled)
    refusal = manager.open("api-audit-pack", 2024)
    assert refusal.status_code == 409 and "has not been submitted" in refusal.json()["detail"]
    submitted(office)
    assert office.url("audit-pack", 2024) in text_of(manager.open("dashboard", 2024))
    assert manager.open("api-audit-pack", 2024).status_code == 202
    first = downloaded(manager)
    assert content_of(manager.open("audit-pack", 2024, download=1)) == first
    submissions.reopen(stored(), "A reading was wrong.")
    FuelLog.objects.get(quantity=70000).delete()
    assert downloaded(manager) == first
    submitted(office)
    assert Pack(downloaded(manager)).manifest["version"]["number"] == 2
    Document.objects.all().delete()
    assert downloaded(manager, version=1) == first
    assert manager.open("api-audit-pack", 2024, version=3).status_code == 409


def test_the_log_withholds_other_years_entries_and_still_chains(office, manager, tmp_path, capsys):
    office.once(filled)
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
