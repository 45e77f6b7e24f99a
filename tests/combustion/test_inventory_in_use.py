"""Bills, holdings and the K-ETS statement through files, forms, the grid and the command line."""

import datetime
import json

import fastexcel
import pytest
from django.db import IntegrityError, transaction
from pytest import approx

from accounts.models import Membership, Role, Site
from combustion.grids import FuelGrid
from combustion.models import Facility, FuelLog
from config import cli
from intake.messages import Refusal
from ledger import estimates
from ledger.models import Holding, ReportingYear
from tests.offices import content_of, text_of

# Tonnes of CO2e for each MWh, under AR5.
IN_2024, IN_2025 = 0.4517 + 0.0001344 + 0.002226, 0.4307 + 0.0001596 + 0.002173
BILL = (
    '사용기간,사업장,설비,에너지원,사용량(kWh)\n2024.12.15~2025.01.14,울산,계량기,전기,"31,000"\n'
)
HELD = "사업장,운영통제,재무통제,지분율(%),시작일,시작사유\n울산,예,아니오,40,2025-01-08,인수\n"
PLANTS = """date,site,facility,fuel,quantity,unit,tier
2025,A,Boiler,diesel,5000,kL,1
2025,A,Meter,electricity,100,MWh,
2025,B,Kiln,diesel,5000,kL,2
2025,B,Chiller,R-134a,100,kg,
"""
# Diesel's CH4 and N2O under SAR come to 176 TJ × (3 × 21 + 0.6 × 310) kg/TJ = 43.824 t.
STATED = {"A": 13_041.6 + 43.824 + 45.94106, "B": 12_754.368 + 43.824}


@pytest.fixture
def calculate(tmp_path, capsys):
    def run(*texts, flags=()):
        paths = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        cli.main(["calculate", *map(str, paths), "--format", "json", *flags])
        return json.loads(capsys.readouterr().out)

    return run


def tonnes(manager, year):
    return manager.year(year)["totals"]["co2e_t"]


@pytest.mark.parametrize(
    "text",
    [
        BILL,
        "청구월,시작일,종료일,전력 사용량(MWh),단가(원/kWh)\n"
        "2025-02,2024년 12월 15일,20250114,31,160\n",
        "date,end_date,fuel,quantity,unit\n15/12/2024,14/01/2025,electricity,31,MWh\n",
        "청구월,사용기간,연료,사용량,단위\n2025년 2월,2024-12-15 ~ 01-14,전력,31000,kWh\n",
    ],
)
def test_a_bill_over_new_year_is_split_by_days_however_it_is_written(calculate, text):
    result = calculate(text)
    assert result["problems"] == []
    assert [line["co2e_t"] for line in result["lines"]] == approx([17 * IN_2024, 14 * IN_2025])


def test_thousands_of_cubic_metres_of_gas_stay_gas(calculate):
    result = calculate("연월,도시가스(LNG)(천m3),도시가스(LPG)(천Nm3)\n2025-01,2,3\n")
    assert [line["gross_energy_tj"] for line in result["lines"]] == approx([0.0854, 0.1902])


def test_the_command_line_applies_a_file_of_holdings(calculate):
    result = calculate(BILL, HELD, flags=["--set", "boundary=equity_share"])
    assert [line["co2e_t"] for line in result["lines"]] == approx([0, 7 * 0.4 * IN_2025])
    assert result["lines"][1]["entity"] == "investee"


def test_the_statement_truncates_each_site_and_the_bridge_explains_the_difference(calculate):
    vehicles = (
        "date,site,vehicle_type,size,fuel,ownership,fuel_l\n"
        "2025,C,truck,medium,diesel,owned,1000\n2025,C,truck,medium,diesel,leased,1000\n"
    )
    usual = calculate(PLANTS, vehicles)
    stated = calculate(PLANTS, vehicles, flags=["--set", "regime=k_ets"])["k_ets"]["2025"]
    assert {s["site"]: s["total_co2e_t"] for s in stated["sites"]} == {
        "A": 13_131,
        "B": 12_798,
        "C": 2,
    }
    assert stated["totals"]["energy_tj"] == approx(2 * 189 + 0.96 + 0.0378)
    *steps, total = stated["bridge"].values()
    assert sum(steps) == approx(total) and total == 25_931
    bridge = stated["bridge"]
    assert bridge["ghg_protocol"] == approx(usual["totals"]["co2e_t"])
    assert bridge["scope_3"] == approx(-usual["co2e_t_by_scope"]["3"])
    assert bridge["refrigerants"] == approx(-130)
    assert bridge["electricity_factors"] == approx(
        45.94106 - (43.07 + 0.00057 * 21 + 0.00082 * 310)
    )
    assert bridge["fleet_method"] == approx(2.600316 - 0.965520, abs=0.05)


def test_an_imported_bill_bears_on_both_years_until_it_is_deleted(office, manager):
    assert manager.upload(BILL)["state"] == "done"
    assert [tonnes(manager, 2024), tonnes(manager, 2025)] == approx([17 * IN_2024, 14 * IN_2025])
    with office.scope():
        number = FuelLog.objects.get().pk
    assert "31,000 × 14 ÷ 31 = 14,000 kWh" in text_of(
        manager.open("line", 2025, "combustion", number)
    )
    assert "2025-01-14" in text_of(manager.open("fuel-list", export="csv"))
    manager.submit("fuel-delete", number)
    assert [tonnes(manager, 2024), tonnes(manager, 2025)] == [0, 0]


def test_a_bill_is_frozen_with_the_year_that_it_runs_into(office, manager):
    office.given(BILL)
    with office.scope():
        ReportingYear.objects.filter(year=2025).update(status="submitted")
        with pytest.raises(Refusal, match="2025 has been submitted"):
            FuelLog.objects.get().delete()
        with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
            FuelLog.objects.update(quantity=1)
    assert manager.upload(BILL.replace("계량기", "다른 계량기"))["state"] == "failed"


def test_a_bill_and_a_grid_of_electricity_can_be_typed(office, manager):
    manager.submit("facility-new", name="Meter", fuel="electricity")
    with office.scope():
        meter = Facility.objects.get().pk
    typed = {"facility": meter, "fuel": "electricity", "quantity": "31,000", "unit": "kWh"}
    manager.submit("fuel-new", when="2024.12.15", end_date="2025.1.14", **typed)
    cell = f"{meter}-electricity-3"
    manager.post(office.url("fuel-grid") + "?year=2025", {f"is-{cell}": "6,000", f"was-{cell}": ""})
    assert tonnes(manager, 2025) == approx(20 * IN_2025)


def test_a_years_certificates_do_not_pass_for_its_meter_readings(office, manager):
    manager.upload("연도,설비,에너지원,조달수단,조달량(MWh)\n2025,계량기,전력,REC,30\n")
    with office.scope():
        grid = FuelGrid(Membership.objects.get(), 2025, "metered")
        (meter,) = estimates.coverage(grid, list(grid.assets()))
        states = {month.state for month in meter.months(datetime.date(2026, 6, 1))}
    assert states == {estimates.MISSING}


def test_holdings_are_imported_and_edited_and_may_not_overlap(office, manager):
    office.given(BILL)
    assert manager.upload(HELD)["state"] == "done"
    assert [tonnes(manager, 2024), tonnes(manager, 2025)] == approx([0, 7 * IN_2025])
    with office.scope():
        site, holding = Site.objects.get(), Holding.objects.get()
    whole = {
        "site": site.pk,
        "operational_control": "yes",
        "financial_control": "yes",
        "equity_pct": 100,
    }
    assert "another holding" in text_of(manager.submit("holding-new", **whole))
    assert office.hire(Role.STAFF, [site]).upload(HELD.replace("40", "50"))["state"] == "failed"
    assert "2025-01-08" in text_of(manager.open("holding-list", export="csv"))
    manager.submit("holding-edit", holding.pk, **whole)
    assert tonnes(manager, 2025) == approx(14 * IN_2025)


def test_the_statements_page_and_workbook_show_the_same_figures(office, manager):
    manager.upload(PLANTS)
    assert manager.open("api-k-ets", 2025, lang="en").status_code == 202
    office.work()
    book = fastexcel.read_excel(content_of(manager.open("api-k-ets", 2025, lang="en")))
    assert "not the official form" in book.load_sheet(0, header_row=None).to_polars()[1, 0]
    sites = book.load_sheet("By site", header_row=4).to_polars()
    assert sites["Total, cut to whole tonnes"].to_list() == [13_131, 12_798, 25_929]
    assert sites["Scope 1 (t CO2e)"][1] == approx(STATED["B"])
    activities = book.load_sheet("By facility and activity", header_row=4).to_polars()
    assert activities["Quantity"].to_list() == [5000, 100, 5000]
    page = text_of(manager.open("k-ets", 2025))
    assert all(words in page for words in ("25,929", "12,798.192", "not the official form"))
