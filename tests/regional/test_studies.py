"""A study through its pages, from an empty one to a frozen version."""

import io

import openpyxl
import pypdf
import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, transaction
from polars.testing import assert_frame_equal
from pytest import approx

from accounts.models import AuditEntry
from ledger.models import ReportingYear
from regional import runs, services
from regional.models import Study, StudyRun, StudyTable, StudyVersion
from tests.offices import content_of
from tests.regional.studying import flow, frames

SETTINGS = {"region": "공주", "year": 2025, "area_km2": "864.2", "radius_km": "10"} | {
    "weighting": "paper",
    "detour": "1",
    "gwp": "AR5",
}
FILES = {
    "등록.csv": '차종,규모,연료,등록대수,일평균 주행거리\n승용,중형,휘발유,"10,000",30\n',
    "승용차 OD.csv": ",공주,대전,서울\n공주,,1000,500\n대전,800,,70\n서울,0,90,\n",
    "거리.csv": ",공주,대전,서울\n공주,0,20,100\n대전,20,0,140\n서울,100,140,0\n",
    "도로.csv": "도로등급,교통량 비율\n일반국도,100%\n",
    "속도.csv": "도로구분,평균속도\n주간선도로,50\n",
}
INSIDE_KM = 83_950_000 + 25_550_000 * 11 / 30 + 2_920_000


def tonnes(speed):
    co2, ch4, n2o = 1446.3728 * speed**-0.5793, 0.1204 * speed**-1.1138, 0.088 * speed**-1.1179
    return INSIDE_KM * (co2 + 28 * ch4 + 265 * n2o) / 1e6


class Officer:
    def __init__(self, person, **settings):
        self.person = person
        person.submit("study-new", **SETTINGS | settings)
        self.pk = Study.objects.latest("pk").pk

    @property
    def study(self):
        self.person.office.work()
        return Study.objects.get(pk=self.pk)

    @property
    def total(self):
        return self.study.current_run.co2e_t

    def page(self, route="study", *args, **query):
        self.person.office.work()
        return self.person.open(route, self.pk, *args, **query).text

    def upload(self, files):
        uploads = [
            SimpleUploadedFile(name, text.encode("cp949") if isinstance(text, str) else text)
            for name, text in files.items()
        ]
        answer = self.person.submit("study-upload", self.pk, uploads=uploads)
        self.person.office.work()
        return self.person.get(answer.url).text if answer.status_code == 302 else answer.text

    def type(self, table, cells, seen=None):
        seen = runs.table_hashes(Study(pk=self.pk)).get(table, "") if seen is None else seen
        return self.person.submit("study-table-save", self.pk, table, seen=seen, **cells)

    def freeze(self, reason=""):
        run = self.study.current_run.sha256
        return self.person.submit("study-freeze", self.pk, run=run, reason=reason)

    def download(self, kind, **query):
        self.page("study-document", kind, **query)
        self.person.office.work()
        return content_of(self.person.open("study-document", self.pk, kind, download=1, **query))


@pytest.fixture
def officer(manager):
    """With the same figures as `FILES`."""
    made = Officer(manager)
    flows = [flow("공주", "대전", 1000), flow("공주", "서울", 500, 100), flow("대전", "공주", 800)]
    tables = frames(
        flows=flows, distances=[{"origin": "공주", "destination": "대전", "distance_km": 20}]
    )
    filled = {name: rows for name, rows in tables.items() if rows.height}
    services.replace_tables(Study.objects.get(), filled)
    return made


def test_imported_files_give_the_total_on_every_page_and_none_for_the_company(manager):
    officer = Officer(manager)
    assert "This study needs its tables" in officer.page()
    assert "Import finished" in officer.upload(FILES)
    assert officer.total == approx(tonnes(50))
    assert f"{tonnes(50):,.1f}" in officer.page()
    assert "= 9,368,333 km" in officer.page("study-steps")
    inbound = tonnes(50) * 2_920_000 / INSIDE_KM
    assert f"{inbound:,.1f} <small>" in officer.page("study-lines", flow="inbound")
    line = officer.page("study-line", 1)
    assert "83,950,000 km × 149.9916 g/km" in line
    assert "passenger.medium.gasoline.co2" in line
    assert not ReportingYear.objects.exists()


def test_one_wrong_file_keeps_the_whole_upload_out(officer):
    wrong = {"a.csv": "도로구분,평균속도\n주간선도로,30\n", "b.csv": "차종,등록대수\n승용,-4\n"}
    page = officer.upload(wrong | {"c.csv": "가,나\n1,2\n"})
    assert "Nothing was imported" in page
    assert "-4 is negative" in page
    assert "No rows of a study" in page
    assert officer.total == approx(tonnes(50))


def test_flows_replace_only_their_own_class(officer):
    officer.upload({"택시.csv": ",공주,대전\n공주,0,7\n대전,0,0\n"})
    officer.upload({"승용차.csv": ",공주,대전\n공주,0,9\n대전,0,0\n"})
    flows = services.table(officer.study, "flows").select("traffic_class", "trips_per_day")
    assert flows.rows() == [("taxi", 7), ("car", 9)]


def test_a_problem_names_the_file_and_row_that_it_came_from(officer):
    officer.upload({"shares.csv": "road,share\nnational,0.8\n"})
    page = officer.page()
    assert "sum to 0.8" in page
    assert "shares.csv, row 2" in page
    assert officer.total is None


def test_typing_changes_the_result_and_is_logged(officer):
    officer.type("speeds", {"1-speed_kmh": "30 km/h"})
    assert officer.total == approx(tonnes(30))
    assert AuditEntry.of(StudyTable.objects.get(name="speeds")).first().action == "changed"
    assert StudyRun.objects.count() == 1


def test_rows_are_added_in_either_language_and_removed_by_emptying_them(officer):
    emptied = {"1-road": "", "1-share": ""}
    added = {"2-road": "Main arterial", "2-share": "60%", "3-road": "국도", "3-share": "0.4"}
    officer.type("road_shares", emptied | added)
    rows = services.table(officer.study, "road_shares").select("record", "road", "share").rows()
    assert rows == [(1, "main_arterial", 0.6), (2, "national", 0.4)]


def test_a_wrong_cell_saves_nothing_and_keeps_what_was_typed(officer):
    cells = {"1-speed_kmh": "300", "2-speed_class": "주간선돌", "2-speed_kmh": "1,5"}
    page = officer.type("speeds", cells).text
    for text in ("300 is outside 5–130", "Did you mean Main arterial", 'value="1,5"'):
        assert text in page
    assert officer.total == approx(tonnes(50))


def test_an_edit_of_an_older_table_is_refused(officer):
    assert officer.type("speeds", {"1-speed_kmh": "30"}, seen="older").status_code == 409
    assert officer.total == approx(tonnes(50))


def test_suggested_matches_count_only_once_they_are_accepted(officer):
    officer.type("registrations", {"1-size": "Small", "1-fuel": "Hybrid"})
    assert "Small · Hybrid → Passenger car · Medium · Hybrid" in officer.page()
    assert officer.total is None
    officer.person.submit("study-suggestions", officer.pk)
    assert "was matched to the nearest" in officer.page()
    assert officer.total == approx(INSIDE_KM * 211.9807 * 50**-0.1884 / 1e6, rel=0.01)


def test_a_frozen_study_refuses_every_change(officer):
    officer.freeze()
    editions = {f"edition_{family}": slug for family, slug in officer.study.editions.items()}
    edit = officer.person.submit("study-edit", officer.pk, **SETTINGS | editions | {"gwp": "SAR"})
    assert edit.status_code == officer.type("speeds", {"1-speed_kmh": "30"}).status_code == 409
    assert "is frozen" in officer.upload({"속도.csv": FILES["속도.csv"]})
    assert "is kept" in officer.person.submit("study-delete", officer.pk).text
    assert officer.study.gwp == "AR5"
    for model, change in (
        (Study, {"gwp": "SAR"}),
        (StudyTable, {"rows": 0}),
        (StudyRun, {"co2e_t": 0}),
        (StudyVersion, {"number": 7}),
    ):
        with pytest.raises(DatabaseError, match="frozen"), transaction.atomic():
            model.objects.update(**change)


def test_a_version_outlives_later_edits_and_can_be_calculated_again(officer):
    officer.freeze()
    officer.person.submit("study-reopen", officer.pk)
    officer.type("speeds", {"1-speed_kmh": "30"})
    assert f"{tonnes(50):,.1f}" in officer.page(version=1)
    assert 'value="50"' in officer.page("study-table", "speeds", version=1)
    assert "gave the same figures" in officer.page("study-versions", version=1, recompute="")
    assert "Say why the study needs a new version" in officer.freeze().text
    officer.freeze("A newer speed survey")
    assert f"{tonnes(30):,.1f}" in officer.page(version=2)


def test_calculating_again_notices_an_altered_run(officer):
    study = officer.study
    results = runs.Results(study, study.current_run)
    results.manifest["settings"]["gwp"] = "SAR"
    assert {"manifest", "lines"} <= set(results.differences())
    name = f"{study.run_shelf.folder}/{results.manifest['steps']['lines']}.parquet"
    default_storage.delete(name)
    assert "missing or damaged" in officer.page()


def test_errors_and_unanswered_warnings_stop_a_freeze(officer):
    officer.upload({"car.csv": ",공주,대전\n공주,0,9\n대전,0,0\n"})
    assert "The study has warnings" in officer.freeze().text
    officer.type("road_shares", {"1-share": "0.5"})
    assert "cannot be frozen" in officer.freeze("Anyway").text


def test_years_are_compared_and_a_change_of_method_is_named(officer):
    later = Officer(officer.person, year=2026, copy_of=officer.pk, detour="1.2")
    later.type("speeds", {"1-speed_kmh": "30"})
    page = later.page("study-years")
    assert f"+{tonnes(30) / tonnes(50) - 1:.1%}" in page
    assert "differ in: Detour factor" in page


def test_a_draft_studys_settings_can_be_changed_and_it_can_be_deleted(officer):
    editions = {f"edition_{family}": slug for family, slug in officer.study.editions.items()}
    officer.person.submit(
        "study-edit", officer.pk, **SETTINGS | editions | {"weighting": "geometric"}
    )
    assert officer.total == approx(tonnes(50) * (83_950_000 + 5_475_000 + 2_920_000) / INSIDE_KM)
    officer.person.submit("study-delete", officer.study.pk)
    assert not Study.objects.exists()


def test_the_workbook_holds_the_lines_unrounded(officer):
    book = openpyxl.load_workbook(io.BytesIO(officer.download("results")))
    head, *rows = book["Lines of the study"].values
    assert sum(row[head.index("CO2e (t)")] for row in rows) == approx(tonnes(50), rel=1e-12)
    total = dict(book["Summary"].values)["Road emissions inside the boundary"]
    assert total == f"{tonnes(50):,.3f} t CO2e"
    korean = openpyxl.load_workbook(io.BytesIO(officer.download("results", lang="ko")))
    assert korean["세부 산정 내역"]["B2"].value == "내부 통행"


@pytest.fixture
def seoul(manager):
    officer = Officer(manager)
    manager.submit("study-example")
    officer.pk = Study.objects.get(year=2010).pk
    return officer


def test_tables_exported_in_korean_import_as_they_were(seoul):
    seoul.upload(
        {
            "zones.csv": "zone,name,region,lat,lon\n서울,a,b,37,127\n서울 외,c,d,36,127\n",
            "distances.csv": "origin,destination,distance_km\n서울,서울 외,30\n",
            "links.csv": "link,road,vehicles_per_day,length_km,speed_kmh\na,national,9,2,40\n",
            "sales.csv": "fuel,quantity,unit\nlpg,5,t\ncng,7,Nm3\n",
            "starts.csv": "vehicle_type,starts_per_day,co2_g_per_start,ch4_g_per_start,"
            "n2o_g_per_start\npassenger,2,90,0.03,0\n",
        }
    )
    copy = Officer(seoul.person, region="Copy")
    page = copy.upload({"tables.xlsx": seoul.download("tables", lang="ko")})
    assert "Import finished" in page
    ours, theirs = services.tables_of(seoul.study), services.tables_of(copy.study)
    assert len(ours) == 14
    for name, table in ours.items():
        assert_frame_equal(table.drop(*runs.PLACE), theirs[name].drop(*runs.PLACE))


@pytest.mark.any_database
def test_the_examples_report_states_its_assumptions_and_its_distance_from_the_paper(seoul):
    pages = pypdf.PdfReader(io.BytesIO(seoul.download("report", lang="en"))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    results = runs.Results(seoul.study, seoul.study.current_run)
    distance = results.step("lines")["co2_t"].sum() / 9_836_100 - 1
    for stated in (f"{distance:+.1%}", "16,766,271,517", "The mean speeds are not printed"):
        assert stated in text
    assert "DRAFT" in text.replace(" ", "")
