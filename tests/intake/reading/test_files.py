import io
import unicodedata
import zipfile

import pytest

from intake.messages import Refusal
from intake.reading import limits
from tests.reading import kept, read, said, tables, values, warned, workbook

LOG = "일자,차량번호,주행거리(km)\n2025-01,12가3456,1200\n2025-02,34나5678,80.5\n"
RECORDS = [("2025-01-01", "12가3456", 1200), ("2025-02-01", "34나5678", 80.5)]
COLUMNS = ("date", "vehicle", "distance_km")
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


def archive(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp949", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_every_usual_encoding_gives_the_same_records(encoding):
    assert values(read(LOG.encode(encoding)), *COLUMNS) == RECORDS


@pytest.mark.parametrize("separator", ";\t|")
@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_separators_and_line_ends_do_not_matter(separator, end):
    table = read(LOG.replace(",", separator).replace("\n", end))
    assert values(table, *COLUMNS) == RECORDS
    assert kept(table, "row") == [2, 3]


def test_hangul_from_a_mac_is_composed():
    assert values(read(unicodedata.normalize("NFD", LOG)), *COLUMNS) == RECORDS


def test_western_text_is_not_taken_for_korean():
    table = read("date,site,fuel,quantity,unit\n2025,Zürich Süd,diesel,5,L\n".encode("cp1252"))
    assert values(table, "site") == ["Zürich Süd"]
    assert "Western" in warned(table)


def test_another_script_is_refused_until_its_encoding_is_named():
    data = "date,site,fuel,quantity,unit\n2025,Новосибирск,diesel,5,L\n".encode("cp1251")
    with pytest.raises(Refusal, match="encoding"):
        read(data)
    assert values(read(data, encoding="cp1251"), "site") == ["Новосибирск"]


def test_a_file_that_mixes_encodings_is_refused_with_its_line():
    with pytest.raises(Refusal, match="Line 4"):
        read(LOG.encode() + "2025-03,12가3456,5\n".encode("cp949"))


def test_an_unclosed_quotation_mark_does_not_swallow_rows():
    with pytest.raises(Refusal, match=r"Row 2 .* never closed"):
        read(LOG.replace(",12가", ',"12가'))


@pytest.mark.parametrize("rows", [1, 4000])
def test_an_unquoted_thousands_separator_is_an_error_in_files_of_any_size(rows):
    text = (
        "date,vehicle,distance_km,fuel_l\n" + "2025-01,12가3456,7,\n" * rows + "2025-02,A,1,200,\n"
    )
    table = read(text)
    assert [row for row, _ in said(table)] == [rows + 2]
    assert kept(table, "distance_km") == [7] * rows


def test_a_large_file_keeps_its_row_numbers_and_its_quoted_lines():
    text = "date,vehicle,distance_km,site\n" + '2025-01,A,"1,200",B\n' * 4000
    assert values(read(text), "row", "distance_km")[-1] == (4001, 1200)
    assert values(read(text + '\n2025-02,A,5,"B\nC"\n'), "row", "site")[-1] == (4003, "B C")


def test_an_html_table_named_xls_is_read_with_its_spans():
    page = (
        "<html><head><meta charset=euc-kr><style>td{}</style></head><h1>2025년</h1><table>"
        "<tr><th>차량번호<th>일자<th>주행거리<br>(km)"
        "<tr><td rowspan=2>12가3456<td>1월<td>1,200&nbsp;<tr><td>2월<td>80.5</table>"
    )
    table = read(page.encode("cp949"), name="a.xls")
    assert values(table, *COLUMNS) == [RECORDS[0], ("2025-02-01", "12가3456", 80.5)]


def test_the_xml_of_excel_2003_is_read():
    def row(*cells):
        return "<Row>" + "".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in cells) + "</Row>"

    last = '<Cell ss:Index="4"><Data ss:Type="Number">1.234</Data></Cell></Row>'
    rows = row("date", "vehicle", "fuel_l", "km") + row("2025", "A").replace("</Row>", last)
    xml = f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="S"><Table>{rows}</Table></Worksheet>'
    assert values(read(xml), "fuel_l", "distance_km") == [(None, 1.234)]


def test_an_opendocument_sheet_is_read():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, line.split(',')))}</table:table-row>"
        for line in LOG.splitlines()
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:spreadsheet><table:table table:name="S">{rows}</table:table>'
        "</office:spreadsheet>",
    }
    assert values(read(archive(members)), *COLUMNS) == RECORDS


def test_a_table_away_from_the_corner_keeps_excels_rows_and_letters():
    book = workbook([], [], [None, None, "date", "vehicle", "km"], [None, None, 2025, "A", 1.234])
    table = read(book, cells={"D4": "B"})
    assert values(table, "row", "vehicle", "distance_km") == [(4, "B", 1.234)]


def test_error_values_and_uncalculated_formulas_are_not_empty_cells():
    header = ["date", "vehicle", "km", "fuel_l"]
    table = read(workbook(header, [2025, "A", "#DIV/0!", 5], [2025, "B", "=1+2", 5]))
    assert said(table) == [
        (2, "The cell holds Excel's error #DIV/0!."),
        (3, "This formula has no saved result. Open the file in Excel and save it again."),
    ]


def test_a_cell_formatted_as_a_percentage_is_not_divided_twice():
    book = workbook(
        ["연도", "연료", "사용량(L)", "산화율(%)"], [2025, "경유", 5, 0.99], [2025, "등유", 5, 98]
    )
    book.active["D2"].number_format = "0.0%"
    assert values(read(book), "oxidation") == [0.99, 0.98]


def test_every_worksheet_is_read_or_named():
    book = workbook(["date", "vehicle", "km"], [2025, "A", 5])
    book.create_sheet("메모").append(["전화", "주소"])
    hidden = book.create_sheet("옛날")
    hidden.sheet_state = "hidden"
    for sheet, distance in ((hidden, 6), (book.create_sheet("둘째"), 7)):
        sheet.append(["date", "vehicle", "km"])
        sheet.append([2025, "A", distance])
    first, second = tables(book)
    assert kept(first, "distance_km") + kept(second, "distance_km") == [5, 7]
    assert "메모" in warned(first) and "옛날" in warned(first)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n,,\n", "is empty"),
        (b"%PDF-1.7\n", "PDF"),
        (b"Dear all,\nthe figures follow.\n", "no table of a known kind"),
        (b"<html><p>Sign in</p></html>", "no table in it"),
        (b"SCDSA002" + bytes(range(256)), r"\(DRM\).*plain XLSX or CSV"),
        (bytes(range(1, 256)) * 4, "neither a workbook nor text"),
        (OLE + "EncryptedPackage".encode("utf-16-le"), "password"),
        (OLE, "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (archive({"word/document.xml": ""}), "Word"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused_by_name(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content, name="a.xlsx")


def test_an_archive_that_expands_absurdly_is_refused():
    with pytest.raises(Refusal, match="expands to 60 MB"):
        read(archive({"xl/workbook.xml": bytes(60 * 1024**2)}))


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_the_memory():
    book = workbook(["date", "vehicle", "km"])
    book.active["XFD1048576"] = 1
    with pytest.raises(Refusal, match="16,384 columns"):
        read(book)


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_ROWS", "than 2 rows"), ("MAX_BYTES", "limit is")]
)
def test_a_file_beyond_a_limit_is_refused(monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(Refusal, match=cause):
        read(LOG)
