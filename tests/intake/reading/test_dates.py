import contextlib
import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from intake.reading.dates import read_date, read_span
from intake.reading.findings import Unreadable
from tests.reading import kept, read, said, values, warned, workbook


def column(*cells, title="", header="date", **options):
    rows = "".join(f'"{cell}",A,300\n' for cell in cells)
    return read(f"{title}\n{header},vehicle,km\n{rows}", **options)


@pytest.mark.parametrize(
    ("texts", "first", "months"),
    [
        ("2025.3.4|2025. 3. 4.|20250304|250304|45720|4-Mar-25|25.03.04|'25.3.4", "2025-03-04", 0),
        (
            "2025년 3월 4일 화요일|2025-03-04(화)|Tue, March 4th, 2025|2025년03월04일",
            "2025-03-04",
            0,
        ),
        ("2025-03-04T09:30:00+09:00|2025/3/4 오후 2:10|20250304093000|45720.5", "2025-03-04", 0),
        ("25년 3월|2025-03|202503|Mar-25|March 2025|3/2025|25.03|2025.3.1~3.31", "2025-03-01", 1),
        ("2025년 2분기|2025-Q2|Q2 2025|2Q25|2025년 2/4분기|2025년 4~6월", "2025-04-01", 3),
        ("2025년 하반기|2025 H2", "2025-07-01", 6),
        ("2025|2025년도|25년|2025.01.01 ~ 2025.12.31", "2025-01-01", 12),
    ],
)
def test_a_date_is_read_as_it_was_meant(texts, first, months):
    meant = (datetime.date.fromisoformat(first), months)
    assert {text: read_span(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), meant
    )


@pytest.mark.parametrize(
    "text",
    ["2025-02-30", "2025-13", "1899-12-31", "7", "1234", "어제", "2025.1.15~2025.2.14", "3월"],
)
def test_what_is_no_date_is_not_guessed(text):
    with pytest.raises(Unreadable):
        read_span(text)


@given(
    st.dates(datetime.date(2010, 1, 1), datetime.date(2026, 12, 31)),
    st.sampled_from(
        [
            *(("ymd", each) for each in ("%Y-%m-%d", "%Y%m%d", "%y.%m.%d", "%Y년 %m월 %d일")),
            *(("dmy", each) for each in ("%d/%m/%Y", "%d.%m.%y", "%d-%b-%y", "%d %B %Y")),
            *(("mdy", each) for each in ("%m/%d/%Y", "%m/%d/%y %H:%M", "%a, %b %d, %Y")),
        ]
    ),
)
def test_any_day_survives_any_spelling(day, spelling):
    order, pattern = spelling
    assert read_span(day.strftime(pattern), order) == (day, 0)


@given(st.text("0123456789./- ~년월일분기Q", max_size=12))
def test_any_text_is_a_plausible_date_or_unreadable(text):
    with contextlib.suppress(Unreadable):
        assert 1980 < read_span(text).first.year <= 2100


def test_one_date_settles_the_order_for_its_column():
    assert values(column("03/04/2025", "25/04/2025"), "date") == ["2025-04-03", "2025-04-25"]
    assert values(column("03/04/2025", "04/25/2025"), "date") == ["2025-03-04", "2025-04-25"]
    assert values(column("03/04/2025", title="April 2025"), "date") == ["2025-04-03"]


@pytest.mark.parametrize("others", [(), ("13/04/2025", "04/13/2025")])
def test_a_doubtful_order_is_asked_about(others):
    table = column("03/04/2025", *others)
    assert table.records.is_empty() and "either way round" in said(table)[0][1]
    assert kept(column("03/04/2025", *others, date_order="dmy"), "date")[0] == "2025-04-03"


def test_a_korean_table_puts_the_year_first_and_says_so():
    table = column("25.03.24", header="일자")
    assert values(table, "date") == ["2025-03-24"]
    assert "2025-03-24" in warned(table)


def test_a_missing_year_comes_from_the_user_the_title_the_name_or_the_caller():
    assert values(column("3월 4일", title="2023년 일지", year=2025), "date") == ["2023-03-04"]
    assert values(column("3월 4일", name="일지_2024.csv", year=2025), "date") == ["2024-03-04"]
    assert values(column("3월 4일", title="출력일: 2026년 1월", year=2025), "date") == [
        "2025-03-04"
    ]
    assert "no year" in said(column("3월 4일", name="일지_20260105.csv"))[0][1]


def test_a_statement_may_spill_over_new_year():
    table = column("12/30", "1/2", title="2025년 1월 명세", header="일자")
    assert values(table, "date") == ["2024-12-30", "2025-01-02"]


def test_a_date_split_over_columns_is_joined():
    assert values(read("연도,월,일,차량,km\n2025,3,4,A,1\n2025,3,,A,1"), "date", "period") == [
        ("2025-03-04", "day"),
        ("2025-03-01", "month"),
    ]


def test_a_quarter_is_shared_among_its_months():
    table = read("date,vehicle,km,price\n2025-Q4,A,300,1500")
    assert values(table, "date", "distance_km", "unit_price_krw", "row") == [
        (f"2025-{month}-01", 100, 1500, 2) for month in (10, 11, 12)
    ]
    assert "shared equally" in warned(table)


def test_october_is_not_january_because_excel_dropped_its_zero():
    def months(*cells):
        return read(workbook(["연월", "차량", "km"], *([cell, "A", 1] for cell in cells)))

    assert values(months(2025.09, 2025.1), "date") == ["2025-09-01", "2025-10-01"]
    assert "January or October" in said(months(2025.1, 2025.2))[0][1]


def test_a_form_takes_only_a_date_that_leaves_no_doubt():
    assert read_date("25년 3월") == (datetime.date(2025, 3, 1), "month")
    assert [read_date(text) for text in ("03/04/2025", "2025-Q1", "3월")] == [None] * 3
