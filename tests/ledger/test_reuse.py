"""An edit recalculates only the partitions that it touched, and leaves no figure behind."""

import datetime
import random
from unittest import mock

import pytest
from polars.testing import assert_frame_equal
from pytest import approx

from accounts.models import Site
from combustion.models import Facility, FuelLog
from fleet.models import DrivingLog, Vehicle
from ledger import partitions, planning, runs, services, sharing, stores
from ledger.models import Change, Partition, Plan, ReportingYear
from ledger.results import Figures
from logistics.models import Leg
from tests.logistics import test_pages as freight
from tests.samples import CAR_T_PER_KM, DIESEL_T_PER_L, diesel

CAR = {"vehicle_type": "passenger", "size": "medium", "fuel": "gasoline", "road": "urban"}
PLATES = [f"12가{number}" for number in range(1000, 1004)]


def year_of(number=2025):
    return ReportingYear.objects.get(year=number)


def expected():
    kilometres = sum(log.distance_km for log in DrivingLog.of_year(2025))
    litres = sum(log.quantity for log in FuelLog.of_year(2025))
    return approx(float(kilometres) * CAR_T_PER_KM + float(litres) * DIESEL_T_PER_L, rel=1e-6)


@pytest.fixture
def calculated(monkeypatch):
    """The source of each partition that is calculated from now on."""
    sources, calculate = [], partitions.calculate

    def noting(store, *arguments):
        sources.append(store.source.name)
        return calculate(store, *arguments)

    monkeypatch.setattr(partitions, "calculate", noting)
    return sources


def import_cars_and_boilers(office):
    manager = office.manager
    rows = [
        f"2025-0{month}-01,{plate},Plant,{','.join(CAR.values())},{100 * month + place}"
        for place, plate in enumerate([*PLATES, ""])
        for month in (1, 2)
    ]
    manager.upload("\n".join([f"date,vehicle,site,{','.join(CAR)},distance_km", *rows]))
    manager.upload(diesel(*((f"2025-0{m}", s, 10 * m) for m in (1, 2) for s in ("Plant", "Shop"))))


@pytest.fixture
def year(office, monkeypatch, calculated):
    """Four cars and some records with no plate, and two boilers, in partitions of two records."""
    monkeypatch.setattr(stores, "PARTITION_RECORDS", 2)
    office.once(import_cars_and_boilers)
    calculated.clear()
    return year_of()


def outcome(figures):
    run = figures.run
    return figures.lines().sort("source", "record").collect(), figures.summary, run.assumptions


def assert_as_afresh():
    lines, sums, assumptions = outcome(Figures.of(year := year_of()))
    half_width = year.current_run.uncertainty["half_width_t"]
    afresh = Figures(year, runs.recalculate(year))
    assert_frame_equal(lines, outcome(afresh)[0])
    assert_frame_equal(sums, afresh.summary)
    assert assumptions == [approx(row) for row in afresh.run.assumptions]
    assert half_width == approx(afresh.run.uncertainty["half_width_t"])


def test_one_edit_calculates_one_partition(year, manager, calculated):
    log = DrivingLog.objects.filter(vehicle__plate=PLATES[2]).first()
    log.distance_km += 5000
    log.save()
    assert manager.year(2025)["totals"]["co2e_t"] == expected()
    assert calculated == ["fleet"]
    assert not Change.objects.exists()
    assert_as_afresh()


def test_moving_a_facility_calculates_its_partition_alone(year, manager, calculated):
    boiler = Facility.objects.get(site__name="Shop")
    boiler.name, boiler.site = "Second boiler", Site.objects.get(name="Plant")
    boiler.save()
    assert manager.year(2025)["co2e_t_by_site"] == {"Plant": expected()}
    assert calculated == ["combustion"]


def test_any_series_of_edits_gives_the_figures_of_a_fresh_run(year, manager):
    chance = random.Random(9)

    def any_vehicle():
        if chance.random() < 0.3:
            return Vehicle.objects.create(plate=f"34나{chance.randrange(9999)}", **CAR)
        return chance.choice([None, *Vehicle.objects.all()])

    def add(log):
        log.pk, log._state.adding, log.vehicle = None, True, any_vehicle()
        log.date += datetime.timedelta(days=chance.randrange(1, 20))

    def reassign(log):
        log.vehicle = any_vehicle()

    def move_to_another_year(log):
        log.date = log.date.replace(year=4049 - log.date.year)

    for edits in ([add, add], [reassign, None], [move_to_another_year, reassign], [add, None]):
        for edit in edits:
            log = chance.choice(list(DrivingLog.objects.all()))
            if edit is None:
                log.delete()
                continue
            for name, value in CAR.items():
                setattr(log, name, value)
            edit(log)
            log.save()
        assert manager.year(2025)["totals"]["co2e_t"] == expected()
    assert_as_afresh()


def test_a_change_that_names_no_marks_calculates_everything(year, manager, calculated):
    DrivingLog.objects.update(distance_km=7)
    services.mark_changed([2025])
    FuelLog.objects.first().delete()
    assert manager.year(2025)["totals"]["co2e_t"] == expected()
    assert len(calculated) == Partition.objects.count()


def test_nothing_is_reused_under_other_settings_or_on_request(year, office, manager, calculated):
    ReportingYear.objects.update(options={"gwp": "SAR"})
    FuelLog.objects.first().delete()
    office.work()
    assert len(calculated) == Partition.objects.count()
    calculated.clear()
    manager.submit("api-recalculate", 2025)
    office.work()
    assert len(calculated) == Partition.objects.count()


def test_damaged_sums_are_made_again(year, manager, settings):
    sums = Partition.objects.filter(source="fleet").last().outcome["sums"]
    (settings.MEDIA_ROOT / year.shelf.folder / f"{sums}.parquet").write_bytes(b"x")
    FuelLog.objects.first().delete()
    assert manager.year(2025)["totals"]["co2e_t"] == expected()


def test_a_category_follows_the_fuel_that_it_draws_on_and_the_legs_that_join_it(manager):
    freight.imported(manager, freight.FLEET, freight.OWN_TOC, freight.OWN_LEGS)
    freight.imported(manager, freight.HEAD + freight.TRUCK)

    def tonnes():
        manager.office.work()
        lines = Figures.of(year_of(2024)).lines_of("freight").collect()
        return lines.sort("record")["wtw_t"].to_list()

    log = DrivingLog.objects.get()
    log.fuel_l = 400
    log.save()
    hundred = 100 * freight.DIESEL_T_PER_L
    assert tonnes() == approx([hundred, 3 * hundred, 0.4636], rel=1e-4)
    leg = Leg.objects.get(category="")
    leg.category = "Trunk"
    leg.save()
    assert tonnes() == approx([hundred / 2, 1.5 * hundred, 2 * hundred])
    leg.category = ""
    leg.save()
    assert tonnes() == approx([hundred, 3 * hundred, 0.4636], rel=1e-4)


def test_a_helper_takes_partitions_and_one_that_dies_is_done_without(year, manager, monkeypatch):
    monkeypatch.setattr(sharing, "LEAST_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(sharing, "HELP_SECONDS", 0)
    steps, alone = [], year.current_run.sha256

    def meanwhile(done):
        if not steps:
            plan = Plan.objects.get(run=None)
            sharing._take(plan)
            for _ in range(3):
                sharing.help_with(plan.pk)
        steps.append(done)

    run = runs.recalculate(year, meanwhile)
    assert len(steps) == Partition.objects.count() - 4
    assert run.sha256 == alone
    assert manager.year(2025)["totals"]["co2e_t"] == expected()


@pytest.mark.parametrize(("most", "asked"), [(2, True), (100, False)])
def test_help_is_asked_for_only_if_a_source_had_to_be_cut(year, monkeypatch, most, asked):
    monkeypatch.setattr(stores, "PARTITION_RECORDS", most)
    with mock.patch.object(sharing, "current_app") as queue:
        runs.recalculate(year)
    assert queue.send_task.called == asked


def test_a_helper_goes_on_only_while_no_job_is_waiting(year, calculated):
    plan = planning.begin(year, runs.context_of(year), lambda plan: None, reuse=False)
    waiting = services.request_recalculation(services.open_year(2024))
    sharing.help_with(plan.pk)
    assert len(calculated) == 1
    waiting.delete()
    sharing.help_with(plan.pk)
    assert len(calculated) > 2


def test_a_run_that_was_overtaken_does_not_become_current(year, manager):
    newer = []

    def overtake(done):
        if not newer:
            newer.append(runs.recalculate(year_of()))

    with pytest.raises(runs.Refusal, match="newer recalculation"):
        runs.recalculate(year, overtake)
    assert year_of().current_run == newer[0]
    assert manager.open("lines", 2025).status_code == 200
