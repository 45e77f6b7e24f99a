import io
import json

import openpyxl
import pytest

from accounts.models import AuditEntry, Role, Site
from combustion.models import FuelLog
from config.cli import main
from fleet.models import DrivingLog
from intake import workbooks
from intake.models import SavedMapping
from intake.reading import limits
from tests.importing import REGISTER, Wizard, stored
from tests.offices import content_of, text_of

STRANGE = "언제,기름,얼마\n2025-{:02},중유,2\n"
ANSWERS = {
    "query": "?sheet=combustion",
    "column__0": "date",
    "column__1": "fuel",
    "column__2": "quantity",
    "unit__2": "kL",
    "constant__site": "평택",
}
BAD = "일자,연료,사용량(L),메모\n2025-01,경유,10,\n2025-02,경유,이십,=1+1\n2025-03,경유,-5,\n"


def map_and_import(office):
    manager = office.manager
    wizard = Wizard(manager, STRANGE.format(1))
    assert "holds no table of a known kind" in wizard.page
    wizard.send("import-mapping", 1, **ANSWERS)
    assert "“중유” could be any of" in wizard.page
    wizard.send("import-mapping", 1, value__0="bunker_c")
    return wizard.confirm()


@pytest.fixture
def mapped(office):
    return office.once(map_and_import)


def test_an_unknown_table_is_mapped_settled_and_imported(office, mapped):
    assert stored(office, FuelLog, "site__name", "fuel", "quantity", "unit", "row") == [
        ("평택", "bunker_c", 2, "kL", 2)
    ]


def test_the_next_file_of_that_layout_needs_no_answers_but_names_the_constants(
    office, manager, mapped
):
    job = manager.upload(STRANGE.format(2))
    assert job["state"] == "done"
    assert "gives “Site” as 평택" in job["problems"][0]["message"]
    assert stored(office, FuelLog, "fuel") == ["bunker_c"] * 2


def test_a_forgotten_mapping_is_not_used_and_a_downloaded_one_is(
    office, manager, mapped, tmp_path, capsys
):
    (pk,) = stored(office, SavedMapping, "pk")
    saved = text_of(manager.open("saved-mapping", pk))
    manager.submit("saved-mapping", pk)
    assert manager.upload(STRANGE.format(2))["state"] == "failed"
    assert manager.upload(STRANGE.format(2), mapping=saved)["state"] == "done"
    (tmp_path / "a.csv").write_text(STRANGE.format(2), "utf-8")
    (tmp_path / "a.json").write_text(saved, "utf-8")
    call = ["calculate", str(tmp_path / "a.csv"), "--mapping", str(tmp_path / "a.json")]
    assert main([*call, "--format", "json"]) == 0
    total = json.loads(capsys.readouterr().out)["totals"]["co2e_t"]
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(2 * total)


def test_a_mapping_belongs_to_its_organisation_and_not_to_staff_of_one_site(office, mapped):
    with office.scope():
        local = office.hire(Role.STAFF, [Site.objects.get()])
    assert local.upload(STRANGE.format(2))["state"] == "failed"


def test_a_wrong_mapping_is_a_bad_request(manager):
    answer = manager.submit("api-imports", file=io.BytesIO(b"a"), mapping='{"colour": 1}')
    assert answer.status_code == 400 and "colour" in answer.json()["detail"]


def test_a_constant_date_is_not_remembered(manager):
    wizard = Wizard(manager, "연료,사용량(L)\n경유,5")
    assert "is not a date" in text_of(wizard.send("import-mapping", 1, constant__date="지난달"))
    wizard.send("import-mapping", 1, constant__date="2025-01")
    wizard.confirm()
    assert "no dates" in manager.upload("연료,사용량(L)\n경유,6")["problems"][0]["message"]


def test_doubtful_dates_and_numbers_are_asked_about(office, manager):
    wizard = Wizard(manager, "date;fuel;quantity;unit\n03/04/2025;diesel;1,200;L")
    page = text_of(manager.open("import-mapping", wizard.pk, 1))
    assert "Which order is “03/04/2025” in?" in page and "given “1,200”" in page
    wizard.send("import-mapping", 1, date_order="dmy", decimal_mark=",")
    wizard.confirm()
    assert stored(office, FuelLog, "date__month") == [4]
    assert float(stored(office, FuelLog, "quantity")[0]) == 1.2


def test_of_two_columns_for_one_figure_the_second_is_read_only_on_request(office, manager):
    wizard = Wizard(manager, "일자,연료,사용량(L),사용량(L)\n2025,경유,1,2")
    wizard.send("import-mapping", 1)
    wizard.confirm()
    assert stored(office, FuelLog, "quantity") == [1]


def test_cards_are_assigned_to_vehicles(office, manager):
    office.given(REGISTER)
    rows = "2025-07-01,1111,가주유소,500\n2025-07-02,2222,가주유소,600\n2025-07-03,1111,셀프,700"
    wizard = Wizard(manager, f"이용일,카드번호,가맹점,이용금액\n{rows}")
    assert '<option value="34나5678">' in text_of(manager.open("import-mapping", wizard.pk, 1))
    wizard.send("import-mapping", 1, card__0="12가 3456", no__card__1="on", merchant__0="on")
    wizard.confirm()
    assert stored(office, DrivingLog, "vehicle__plate", "cost_krw") == [
        ("12가3456", 500),
        ("12가3456", 700),
    ]


def test_bad_rows_are_mended_or_left_out_on_the_record(office, manager):
    wizard = Wizard(manager, BAD)
    assert wizard.batch.state == "refused" and stored(office, FuelLog, "pk") == []
    wizard.send("import-rows", 1, C3="20", leave="4")
    wizard.confirm()
    assert stored(office, FuelLog, "row", "quantity") == [(2, 10), (3, 20)]
    assert "left out by choice" in wizard.page
    assert "<del>이십</del> <ins>20</ins>" in text_of(manager.open("import-row", wizard.pk, 3))
    assert text_of(manager.open("import-file", wizard.pk)) == BAD
    with office.scope():
        entry = AuditEntry.of(wizard.batch).filter(after__has_key="mappings").first()
    assert entry.actor == manager.user and entry.after["mappings"][0]["left_out"] == [4]
    assert stored(office, SavedMapping, "pk") == []


def test_all_bad_rows_are_left_out_at_once_and_can_be_taken_back(manager):
    wizard = Wizard(manager, BAD)
    wizard.send("import-rows", 1, leave_all="")
    assert (wizard.batch.state, wizard.batch.rows) == ("ready", 1)
    wizard.send("import-rows", 1, take_back="")
    assert wizard.batch.state == "refused"


def test_bad_rows_are_downloaded_with_their_causes_and_no_formula(office, manager):
    wizard = Wizard(manager, BAD)
    book = content_of(manager.open("import-rows", wizard.pk, 1, export="xlsx"))
    _, first, second = openpyxl.load_workbook(io.BytesIO(book)).active.rows
    assert [cell.value for cell in first][2:] == ["이십", "=1+1", "3", "“이십” is not a number."]
    assert first[3].data_type == "s" and "negative" in second[5].value
    text = text_of(manager.open("import-rows", wizard.pk, 1, export="csv"))
    assert ",'=1+1," in text
    assert manager.upload(text.replace("이십", "20").replace("'-5", "5"))["state"] == "done"
    assert stored(office, FuelLog, "quantity") == [20, 5]


@pytest.mark.parametrize("file_format", workbooks.FORMATS)
def test_exported_text_stays_text_and_imports_as_it_was(office, manager, file_format):
    names = ["=A1", "+B", "-C", "@D", "{=E1}"]
    manager.upload(
        "date,facility,fuel,quantity,unit\n" + "".join(f"2025,{n},diesel,1,L\n" for n in names)
    )
    exported = content_of(manager.open("fuel-list", export=file_format))
    if file_format == "xlsx":
        cells = [
            cell for row in openpyxl.load_workbook(io.BytesIO(exported)).active for cell in row
        ]
        assert {
            cell.value: cell.data_type for cell in cells if cell.value in names
        } == dict.fromkeys(names, "s")
    else:
        assert all(f",'{name}," in exported.decode() for name in names[:4])
    assert manager.upload(exported)["state"] == "done"
    assert stored(office, FuelLog, "facility__name") == names


def test_an_imported_file_cannot_be_mapped_again(mapped):
    assert mapped.send("import-mapping", 1).status_code == 409


def test_a_file_beyond_the_limit_is_refused_at_the_upload(manager, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 3)
    assert "the limit is 300 MB" in text_of(manager.submit("imports", uploads=io.BytesIO(b"abcd")))


@pytest.mark.parametrize("months", [2, 12])
def test_a_preview_says_when_it_shows_only_some_rows(manager, months):
    rows = "".join(f"2025-{month + 1:02},경유,10\n" for month in range(months))
    page = Wizard(manager, "일자,연료,사용량(L)\n" + rows).page
    assert "This file on its own" in page and "not the change in the year" in page
    assert (f"These are the first 8 of {months}." in page) == (months > 8)
