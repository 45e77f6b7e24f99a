"""A year's runs: when they are made, what they keep, and what becomes of them."""

import hashlib

import pytest
from django.core.files.storage import default_storage
from django.utils import timezone

from accounts.models import Site
from combustion.models import FuelLog
from jobs.models import Job
from ledger import runs, stores, tasks
from ledger.models import ReportingYear, Run
from ledger.results import Figures
from tests.offices import text_of
from tests.samples import CAR_T_PER_KM, DIESEL_T_PER_L, REGISTER, diesel, driving


def year_of(number=2025):
    return ReportingYear.objects.get(year=number)


def configure(manager, year=2025, **changes):
    form = manager.open("year-settings", year).context["form"]
    values = {field.name: field.value() or "" for field in form}
    assert manager.submit("year-settings", year, **values | changes).status_code == 302


@pytest.fixture
def boiler(manager):
    manager.office.given(diesel(("2025-01", "Plant", 1000)))
    return FuelLog.objects.get()


def test_a_burst_of_edits_shows_as_stale_and_starts_one_run(manager, boiler):
    for boiler.quantity in (2000, 3000):
        boiler.save()
    assert Job.objects.filter(state="queued").count() == 1
    assert manager.open("api-year", 2025).json()["up_to_date"] is False
    assert "The data has changed since" in text_of(manager.open("dashboard", 2025))
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(3000 * DIESEL_T_PER_L)
    assert "The data has changed since" not in text_of(manager.open("dashboard", 2025))


def test_moving_a_record_to_another_year_recalculates_both(manager, boiler):
    boiler.date = boiler.date.replace(year=2024)
    boiler.save()
    assert manager.year(2025)["totals"]["co2e_t"] == 0
    assert manager.year(2024)["totals"]["co2e_t"] == pytest.approx(1000 * DIESEL_T_PER_L)


def test_an_edit_made_during_a_run_leaves_that_run_stale(boiler):
    def edit(progress):
        boiler.quantity += 1
        boiler.save()

    runs.recalculate(year_of(), edit)
    assert not year_of().is_current


def test_a_sites_sector_and_name_reach_the_figures(manager, boiler):
    site = Site.objects.get()
    site.name, site.sector = "Shop", "commercial"
    site.save()
    figures = manager.year(2025)
    assert list(figures["co2e_t_by_site"]) == ["Shop"]
    assert figures["totals"]["ch4_t"] == pytest.approx(1000 * 35.3e-6 * 10 / 1000)


def test_the_organisations_price_replaces_the_national_one(manager):
    manager.upload("date,fuel,cost_krw\n2025-01,diesel,1000000\n")
    manager.submit(
        "price-new", fuel="diesel", month="2025.1", price_krw_per_l="1,250", source="Contract"
    )
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(800 * DIESEL_T_PER_L)
    assert "Contract" in text_of(manager.open("line", 2025, "combustion", FuelLog.objects.get().pk))


def test_settings_change_the_year_and_are_inherited_by_the_next(manager, boiler):
    configure(manager, gwp="SAR")
    manager.upload(diesel(("2026-01", "Plant", 1000)))
    for year in (2025, 2026):
        expected = (13_001.578 + 0.5295 * 21 + 0.1059 * 310) / 5000
        assert manager.year(year)["totals"]["co2e_t"] == pytest.approx(expected)


def test_each_year_takes_its_own_edition_and_one_before_them_all_has_none(manager):
    manager.upload(diesel(("2021", "Plant", 1000), ("2016", "Plant", 1000)))
    assert manager.year(2021)["totals"]["co2_t"] == pytest.approx(35.2e-3 * 20.111 * 44 / 12)
    assert manager.year(2016)["problem_count"] == 1


def test_a_run_can_be_recomputed_from_its_own_files(manager, boiler):
    figures = Figures.of(year_of())
    (part,) = figures.run.manifest["parts"]
    shelf = figures.year.shelf
    with default_storage.open(f"{shelf.folder}/{part['lines']}.parquet") as file:
        assert hashlib.sha256(file.read()).hexdigest() == part["lines"]
    tables = {name: shelf.get(sha256).collect() for name, sha256 in part["inputs"].items()}
    factors = {name: figures.factor_table(name) for name in figures.run.manifest["factors"]}
    again = stores.STORES["combustion"].source.calculate(
        tables, runs.Context(2025, figures.options, factors)
    )
    assert again.lines.equals(shelf.get(part["lines"]).collect())
    with pytest.raises(ValueError, match="immutable"):
        figures.run.save()


def test_a_superseded_draft_is_deleted_with_its_files(office, boiler):
    old = year_of().current_run.manifest["parts"][0]["lines"]
    boiler.quantity = 5
    boiler.save()
    office.work()
    assert Run.objects.count() == 1
    assert not default_storage.exists(f"{year_of().shelf.folder}/{old}.parquet")


def test_a_damaged_file_is_never_shown_and_a_recalculation_mends_it(
    office, manager, boiler, settings
):
    name = year_of().current_run.manifest["parts"][0]["lines"]
    path = settings.MEDIA_ROOT / year_of().shelf.folder / f"{name}.parquet"
    path.write_bytes(path.read_bytes()[:-1] + b"x")
    response = manager.open("lines", 2025)
    assert (response.status_code, "missing or damaged" in text_of(response)) == (409, True)
    manager.submit("recalculate", 2025)
    office.work()
    assert manager.open("lines", 2025).status_code == 200


def test_a_failed_run_leaves_the_last_good_one_current(office, manager, boiler, monkeypatch):
    good = year_of().current_run
    monkeypatch.setattr(default_storage, "save", lambda *args: 1 / 0)
    boiler.quantity = 5
    boiler.save()
    office.work()
    assert year_of().current_run == good
    assert "The last recalculation failed" in text_of(manager.open("dashboard", 2025))
    assert manager.open("api-disclosure", 2025).status_code == 409


def test_partitions_never_split_an_asset(office, manager, monkeypatch):
    monkeypatch.setattr(stores, "PARTITION_RECORDS", 2)
    manager.upload(REGISTER)
    each = ("2025-01,{},1000,,", "2025-01,{},,100,", "2025-02,{},500,,")
    manager.upload(
        driving(*(row.format(plate) for row in each for plate in ("12가3456", "34나5678")))
    )
    manager.upload(
        "date,vehicle_type,size,fuel,distance_km\n" + "2025,passenger,medium,gasoline,100\n" * 5
    )
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(3500 * CAR_T_PER_KM)
    assert len(year_of().current_run.manifest["parts"]) > 2


def test_the_schedule_opens_the_new_year_and_catches_up_a_stale_one(office, boiler):
    Job.objects.all().delete()
    ReportingYear.objects.update(revision=99)
    tasks.keep_years_current()
    office.work()
    assert year_of().is_current
    assert year_of(timezone.localdate().year).is_current


@pytest.mark.parametrize("route", ["dashboard", "lines", "api-year"])
def test_a_reader_whose_run_is_replaced_meanwhile_gets_the_new_one(
    manager, boiler, monkeypatch, route
):
    of = Figures.of

    def overtaken(*arguments):
        monkeypatch.undo()
        FuelLog.objects.update(quantity=5_000)
        runs.recalculate(year_of())
        return of(*arguments)

    monkeypatch.setattr(Figures, "of", overtaken)
    response = manager.open(route, 2025)
    assert (response.status_code, "13.044" in text_of(response)) == (200, True)
