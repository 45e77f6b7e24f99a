"""Files become records, through the API and through the pages."""

import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Department, Role, Site
from combustion.models import Facility, FuelLog
from fleet.models import DrivingLog, Vehicle
from intake import importer
from ledger.models import ReportingYear
from tests.offices import Office, content_of, text_of
from tests.samples import CAR_CO2E_T, DIESEL_T_PER_L, REGISTER, diesel, driving


def errors(job):
    return [(p["row"], p["column"]) for p in job["problems"] if p["severity"] == "error"]


def test_an_import_creates_the_sites_departments_and_years_that_it_names(manager):
    assert manager.upload(REGISTER)["state"] == "done"
    job = manager.upload(driving("2024,12가3456,15000,,", "2025,34나 5678,30000,,"))
    assert (job["state"], job["progress"], job["problems"]) == ("done", 1, [])
    assert [site.name for site in Site.objects.all()] == ["Office", "Plant"]
    assert Department.objects.get().name == "Sales"
    assert [year.year for year in ReportingYear.objects.all()] == [2025, 2024]
    assert manager.year(2024)["co2e_t_by_site"] == {"Plant": pytest.approx(CAR_CO2E_T, abs=1e-6)}
    assert manager.year(2025)["co2e_t_by_scope"] == {"3": pytest.approx(2 * CAR_CO2E_T, abs=1e-6)}


def test_a_bad_row_is_named_and_nothing_of_its_file_is_saved(manager):
    job = manager.upload(
        "date,site,fuel,quantity,unit\n2025-01,Plant,diesel,10,L\n2025-02,Plant,중유,10,L\n"
        "2025-03,Plant,asphalt,10,L\n2025-04,Plant,diesel,-1,L\n"
    )
    assert job["state"] == "failed"
    assert errors(job) == [(3, "fuel"), (4, "unit"), (5, "quantity")]
    assert not (FuelLog.objects.exists() or Site.objects.exists() or ReportingYear.objects.exists())


def test_a_log_of_unknown_plates_asks_for_the_register_and_imports_after_it(manager):
    log = driving("2025,12가3456,15000,,")
    assert "Add the register first" in manager.upload(log)["problems"][0]["message"]
    manager.upload(REGISTER)
    assert manager.upload(log)["state"] == "done"
    assert DrivingLog.objects.count() == 1


def test_the_same_file_twice_adds_nothing(manager):
    file = diesel(("2025-01", "Plant", 100))
    manager.upload(file, "first.csv")
    again = manager.upload(file, "renamed.csv")
    assert again["state"] == "done"
    assert "already" in again["problems"][0]["message"]
    assert FuelLog.objects.count() == 1


def test_another_organisations_identical_file_is_no_duplicate(manager):
    file = diesel(("2025-01", "Plant", 100))
    Office("other").manager.upload(file)
    manager.upload(file)
    assert FuelLog.objects.count() == 1


def test_a_site_and_a_facility_are_recognised_however_they_are_spaced(manager):
    manager.upload(diesel(("2025-01", "평택 공장", 100)))
    manager.upload(diesel(("2025-02", "평택공장", 100)).replace("Boiler", "BOILER"))
    assert (Site.objects.count(), Facility.objects.count()) == (1, 1)
    assert manager.year(2025)["co2e_t_by_site"] == {
        "평택 공장": pytest.approx(200 * DIESEL_T_PER_L)
    }


def test_a_record_with_no_factor_is_saved_and_counted_as_a_problem(manager):
    job = manager.upload(
        "date,vehicle_type,size,fuel,distance_km\n2025,passenger,mini,diesel,100\n"
    )
    assert (job["state"], job["problems"][0]["severity"]) == ("done", "no_factor")
    assert manager.year(2025)["problem_count"] == 1
    assert "totals are incomplete" in text_of(manager.open("dashboard", 2025))
    assert "has no curve" in text_of(manager.open("problems", 2025))


@pytest.mark.parametrize("content", [b"", b"\x89PNG\r\n\x1a\n\0\0", b"just,some\nwords,here\n"])
def test_what_is_no_table_fails_with_a_cause(manager, content):
    job = manager.upload(content)
    assert job["state"] == "failed"
    assert "unexpectedly" not in job["problems"][0]["message"]


def test_text_that_is_too_long_to_store_is_a_bad_row(manager):
    assert errors(manager.upload(diesel(("2025-01", "x" * 201, 1)))) == [(2, "site")]


def test_limited_staff_import_only_for_their_own_sites(office, manager):
    office.given(REGISTER)
    staff = office.hire(Role.STAFF, [Site.objects.get(name="Plant")])
    assert errors(staff.upload(driving("2025,12가3456,1,,", "2025,34나5678,1,,"))) == [(3, "site")]
    assert errors(staff.upload(REGISTER.replace("Office", "Plant"))) == [(3, "site")]
    assert errors(staff.upload(diesel(("2025", "New", 1)))) == [(2, "site")]
    assert staff.upload(driving("2025,12가3456,1,,"))["state"] == "done"


def test_files_in_any_order_are_previewed_and_saved_only_when_confirmed(office, manager):
    files = {"log.csv": driving("2025,12가3456,15000,,"), "register.csv": REGISTER}
    uploads = [SimpleUploadedFile(name, text.encode("cp949")) for name, text in files.items()]
    page = manager.submit("imports", uploads=uploads).url
    assert "<progress" in text_of(manager.get(page))
    office.work()
    assert "2.255" in text_of(manager.get(page))
    assert not Vehicle.objects.exists()
    manager.post(page)
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(CAR_CO2E_T, abs=1e-6)


@pytest.mark.parametrize("language", ["ko", "en"])
@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_imports_elsewhere_as_the_same_emissions(office, manager, language, file_format):
    office.given(REGISTER)
    office.given(
        driving("2025,12가3456,15000,,", "2025-03-04,34나5678,,40.5,", "2025-04,34나5678,,,90000")
    )
    office.given(diesel(("2025-01", "Plant", 1234.5678)))
    other = Office("other").manager
    for route in ("vehicle-list", "driving-list", "fuel-list"):
        export = manager.get(
            office.url(route), {"export": file_format}, headers={"Accept-Language": language}
        )
        assert other.upload(content_of(export))["problems"] == []
    for name in ("totals", "co2e_t_by_site", "co2e_t_by_scope", "co2e_t_by_data_quality"):
        assert other.year(2025)[name] == pytest.approx(manager.year(2025)[name], rel=1e-12)


@pytest.mark.parametrize("language", ["ko", "en"])
def test_a_filled_in_template_imports(office, manager, language):
    def template(name):
        response = manager.get(
            office.url("import-template", name), headers={"Accept-Language": language}
        )
        return openpyxl.load_workbook(io.BytesIO(content_of(response)))

    sheets = {sheet.name: sheet for sheet in importer.current().sheets()}
    assert all(template(name).active.max_row == 1 for name in sheets)
    workbook, filled = template("combustion"), io.BytesIO()
    row = {"date": "2025-01", "fuel": "경유", "quantity": 5, "unit": "kL"}
    workbook.active.append([row.get(column.name) for column in sheets["combustion"].columns])
    workbook.save(filled)
    assert manager.upload(filled.getvalue())["problems"] == []
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(5000 * DIESEL_T_PER_L)


def test_a_problem_is_listed_with_its_records_date(office, manager):
    log = "date,facility,fuel,quantity,unit\n2024-03,Kiln,diesel,9,L\n2024-03-05,Kiln,diesel,4,L\n"
    assert manager.upload(log)["state"] == "done"
    office.work()
    assert ">2024-03<" in text_of(manager.open("problems", 2024))
