from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from intake.reading.findings import Unreadable
from intake.reading.numbers import read_one
from tests.reading import kept, read, said, values, workbook


def column(header, *cells, separator=",", **options):
    rows = [("date", "vehicle", header), *(("2025", "A", f'"{cell}"') for cell in cells)]
    return read("\n".join(map(separator.join, rows)), **options)


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("1,200 L", 1200, "L"),
        ("12㎘", 12, "kl"),
        ("3.5만원", 3.5, "만원"),
        ("3만5천원", 35000, "원"),
        ("1억 2천5백만", 125_000_000, None),
        ("￦83,500", 83500, "₩"),
        ("KRW 5", 5, "KRW"),
        ("(150,000)", -150000, None),
        ("△1,000", -1000, None),
        ("−7", -7, None),
        ("70-", -70, None),
        ("1 234 567.5", 1234567.5, None),
        ("1'234", 1234, None),
        ("1.2E+3", 1200, None),
        (".5", 0.5, None),
        ("１２３", 123, None),
    ],
)
def test_a_number_is_read_as_it_was_meant(text, value, unit):
    assert read_one(text) == (value, unit)


@pytest.mark.parametrize(
    "text",
    [
        "약 100",
        "100~200",
        "1,20",
        "12,34,5",
        "1.2.3",
        "10²",
        "1½",
        "1 2",
        "inf",
        "1e999",
        "5+3",
        "2025-01",
    ],
)
def test_what_is_not_one_number_is_not_guessed(text):
    with pytest.raises(Unreadable):
        read_one(text)


@given(
    st.decimals(-(10**10), 10**10, places=2) | st.integers(0, 10**9).map(Decimal),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("\u00a0", "."), ("'", "."), ("", ",")]),
    st.sampled_from(["{}", "{} km", "₩{}", "{}원"]),
)
def test_any_number_survives_any_spelling(number, marks, shape):
    digits = f"{abs(number):,f}".translate({ord(","): marks[0], ord("."): marks[1]})
    text = shape.format(digits) if number >= 0 else f"({shape.format(digits)})"
    assert read_one(text, marks[1])[0] == float(number)


@given(st.text("0123456789,.-() eE만천₩L#", min_size=1, max_size=8))
def test_any_text_is_a_number_or_unreadable(text):
    try:
        value, _ = read_one(text)
    except Unreadable:
        return
    assert abs(value) < float("inf") and any(character.isdigit() for character in text)


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        (("1,200", "740"), [1200, 740]),
        (("1,200", "7,5"), [1.2, 7.5]),
        (("1.200", "7,5"), [1200, 7.5]),
        (("1.200", "7.5"), [1.2, 7.5]),
        (("1.200", "1.200.000"), [1200, 1200000]),
        (("1.200", "0.125"), [1.2, 0.125]),
    ],
)
def test_the_decimal_mark_is_decided_for_the_whole_column(cells, meant):
    assert values(column("km", *cells), "distance_km") == meant


@pytest.mark.parametrize(("cell", "separator"), [("1.200", ","), ("1,200", ";")])
def test_a_doubtful_decimal_mark_is_asked_about(cell, separator):
    table = column("km", cell, "740", separator=separator)
    assert table.records.is_empty()
    assert "row 2 could be 1.2 or 1200" in said(table)[0][1]
    assert [question.topic for question in table.questions] == ["decimal_mark"]
    answered = column("km", cell, separator=separator, decimal_mark=cell[1])
    assert values(answered, "distance_km") == [1.2]


def test_a_cell_against_its_columns_mark_is_an_error():
    table = column("km", "1.5", "2.5", "3,5")
    assert kept(table, "distance_km") == [1.5, 2.5]
    assert "decimal mark" in said(table)[0][1]


def test_a_workbooks_own_numbers_ignore_the_mark_of_its_text():
    book = workbook(["date", "vehicle", "km"], [2025, "A", 1.234], [2025, "A", "7,5"])
    assert values(read(book), "distance_km") == [1.234, 7.5]


@pytest.mark.parametrize(
    ("header", "cell", "name", "meant"),
    [
        ("주행거리(천km)", "1.5", "distance_km", 1500),
        ("Distance (miles)", "100", "distance_km", 160.9344),
        ("distance_mi", "100", "distance_km", 160.9344),
        ("주행거리km", "500 m", "distance_km", 0.5),
        ("주유량[㎘]", "2", "fuel_l", 2000),
        ("Fuel volume in US gal", "10", "fuel_l", 37.85411784),
        ("연료(L)", "2", "fuel_l", 2),
        ("금액(천원, VAT 포함)", "70", "cost_krw", 70000),
        ("금액(천원)", "3.5만원", "cost_krw", 35000),
    ],
)
def test_units_in_headers_and_cells_are_converted(header, cell, name, meant):
    assert values(column(f'"{header}"', cell), name) == [pytest.approx(meant)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("금액(USD)", "5"),
        ("금액", "$5"),
        ("주유량", "5 kg"),
        ("주유량(gal)", "5"),
        ("주행거리(전년)", "5"),
    ],
)
def test_a_unit_or_a_word_that_changes_the_meaning_stops_the_row(header, cell):
    table = column(header, cell)
    assert table.records.is_empty() and said(table)


def test_a_titles_units_apply_to_the_figures_that_they_fit():
    table = read('"(단위: kL, 천원)"\n일자,연료,사용량,금액,단가\n2025,경유,2,3000,1500')
    assert values(table, "quantity", "unit", "cost_krw", "unit_price_krw") == [(2, "kL", 3e6, 1500)]
    assert "톤" in said(read("(단위: 톤)\n일자,차량번호,주유량\n2025,A,2"))[0][1]


def test_a_quantitys_unit_comes_from_its_cell_its_row_or_its_header():
    table = read(
        "일자,연료,사용량,단위\n2025,경유,2 ㎘,\n2025,경유,3,천리터\n"
        "2025,경유,4 L,kL\n2025,경유,5,말"
    )
    assert kept(table, "quantity", "unit") == [(2, "kL"), (3, "kL")]
    assert [row for row, _ in said(table)] == [4, 5]
    assert values(read("일자,연료,사용량(톤)\n2025,아스팔트,2"), "unit") == ["t"]


def test_a_unit_column_in_a_driving_log_says_which_figure_a_row_has():
    table = read(
        "일자,차량번호,연료,사용량,단위\n2025,A,경유,2,kL\n2025,B,경유,30,km\n2025,C,경유,1,통"
    )
    assert kept(table, "fuel_l", "distance_km") == [(2000, None), (None, 30)]
    assert [row for row, _ in said(table)] == [4]
