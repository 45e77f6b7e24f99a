import csv
import datetime
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading import kept, read, said, tables, values, warned, workbook

CARDS = """승인일자,카드번호,가맹점명,업종명,승인금액,승인번호,구분
2025.07.02,****-1111,가나주유소,주유소,"60,000",1,승인
2025.07.03,****-1111,주유소옆식당,한식,"9,000",2,승인
2025.07.04,****-1111,가나주유소,주유소,"100,000",3,승인
2025.07.05,****-1111,가나주유소,주유소,"40,000",3,부분취소
2025.07.06,****-1111,가나주유소,주유소,"7,000",4,승인
2025.07.06,****-1111,가나주유소,주유소,"(7,000)",4,취소
2025.07.09,****-2222,다라충전소,LPG충전소,"30,000",5,승인
2025.07.09,****-2222,다라충전소,LPG충전소,"30,000",6,승인
2025.07.09,****-2222,마바충전소,전기차충전소,"5,000",7,승인
합계,,,,"194,000",,
"""
OWNERS = {"1111": "A", "****-2222": "B"}


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("차량번호,차종,연료,배기량", "vehicles"),
        ("일자,차량번호,차종,연료,주유량", "fleet"),
        ("일자,차량번호,연료,사용량,단위", "fleet"),
        ("DATE,Vehicle Type,Size,Fuel,Cost (KRW)", "fleet"),
        ("일자,사업장,연료,금액", "combustion"),
    ],
)
def test_a_tables_kind_is_told_from_its_headers(header, kind):
    assert read(header).sheet.name == kind


def test_a_log_with_an_unknown_figure_does_not_pass_for_a_register():
    text = "일자,차량번호,차종,연료,달린만큼\n2025-01,A,승용,경유,5\n2025-02,A,승용,경유,6"
    assert "like a log" in said(read(text))[0][1]
    assert values(read(text, columns={"달린만큼": "distance_km"}), "distance_km") == [5, 6]


def test_a_logbook_takes_its_vehicle_from_the_block_above_and_distances_from_readings():
    book = workbook(
        ["운행기록부"],
        ["①차종", "②자동차등록번호", "연료"],
        ["소형승용차", "56다 7890", "디젤"],
        [],
        [
            "③사용일자(요일)",
            "④사용자",
            None,
            "⑤주행 전\n계기판의 거리(㎞)",
            "⑥주행 후\n계기판의 거리(㎞)",
            "⑦주행거리(㎞)",
        ],
        [None, "부서", "성명"],
        ["2025-03-03(월)", "총무팀", "가", 1000, 1040, 40],
        ["2025-03-04(화)", "〃", "나", "1,040", "1,100"],
        ["2025-03-05(수)"],
        [],
        ["⑪총주행 거리(㎞)", None, None, None, None, 100],
        ["작성자: 가 (서명)"],
    )
    table = read(book)
    assert values(table, "vehicle", "size", "fuel", "department", "distance_km") == [
        ("56다 7890", "small", "diesel", "총무팀", distance) for distance in (40, 60)
    ]
    assert table.skipped["row"].to_list() == [9, 11, 12]
    assert "difference" not in warned(table) and "성명" in warned(table)


def test_single_readings_become_distances_and_may_not_run_backwards():
    rows = "3월,A,1500\n1월,A,1000\n2월,A,1200\n1월,B,70\n4월,A,160\n5월,A,1700"
    table = read(f"2025년\n월,차량,누적주행거리\n{rows}")
    assert kept(table, "row", "distance_km") == [(3, 300), (5, 200), (8, 200)]
    assert said(table) == [(7, "The reading goes backwards, from 1,500 to 160.")]
    assert "first reading" in warned(table)


def test_months_across_become_records_under_their_merged_site():
    book = workbook(
        ["2025년 연료 사용"],
        ["사업장", "연료", "단위", "1월", "2월", "3월", "1분기", "합계"],
        ["가", "B-C유", "㎘", 1, "-", 3, 4, 4],
        [None, "경유", "ℓ", None, "1,200", None, 1200, 1300],
        ["나", "등유", "L"],
        merged=["A3:A4"],
    )
    table = read(book)
    assert values(table, "date", "site", "quantity", "unit") == [
        ("2025-01-01", "가", 1, "kL"),
        ("2025-03-01", "가", 3, "kL"),
        ("2025-02-01", "가", 1200, "L"),
    ]
    assert "is 1,300, but the rows add up to 1,200" in dict(said(table, "warning"))[4]


@pytest.mark.parametrize(
    "text",
    [
        "2025년\n차량번호,1월,,2월,\n,주행거리,주유량,주행거리,주유량\nA,100,8,200,9",
        "2025년\n차량번호,주행거리(km),,주유량(L),\n,1월,2월,1월,2월\nA,100,200,8,9",
        "차량번호,2025-01 distance,2025-01 litres,2025-02 distance,2025-02 litres\nA,100,8,200,9",
        "연도,차량번호,구분,1월,2월\n2025,A,주행거리,100,200\n2025,A,주유량(L),8,9",
        "2025년\n차량번호,단위,Jan,Feb\nA,km,100,200\nA,L,8,9",
    ],
)
def test_the_figure_under_a_month_may_be_named_anywhere(text):
    table = read(text)
    sums = table.records["date", "distance_km", "fuel_l"].group_by("date").sum().sort("date")
    assert said(table) == []
    assert sums.rows() == [
        (datetime.date(2025, 1, 1), 100, 8),
        (datetime.date(2025, 2, 1), 200, 9),
    ]


def test_a_title_names_the_figure_and_a_business_year_runs_on():
    text = "차량번호,11월,12월,1월\nA,1,2,3"
    table = read(f"월별 주유량 (2024.11~2025.01)\n{text}")
    assert values(table, "date", "fuel_l")[1:] == [("2024-12-01", 2), ("2025-01-01", 3)]
    assert "past December" in said(read(f"2025년 주유량\n{text}"))[0][1]


def test_fuels_across_become_records():
    table = read("2025년 평택 공장\n구분,경유(L),B-C유 사용량(kL)\n1월,5,\n2월,6,7")
    assert values(table, "date", "site", "fuel", "quantity", "unit") == [
        ("2025-01-01", "평택 공장", "diesel", 5, "L"),
        ("2025-02-01", "평택 공장", "diesel", 6, "L"),
        ("2025-02-01", "평택 공장", "bunker_c", 7, "kL"),
    ]


def test_a_merged_figure_counts_once():
    rows = [[2025, "A", 5, 1], [None, "B", None, 2]]
    table = read(workbook(["연도", "차량", "금액", "km"], *rows, merged=["A2:A3", "C2:C3"]))
    assert values(table, "date", "cost_krw") == [("2025-01-01", 5), ("2025-01-01", None)]


def test_a_bare_quotation_mark_is_a_ditto_mark():
    table = read('date,vehicle,km\n2025-01,A,1\n",",2\n2025-02,",3')
    assert values(table, "date", "vehicle") == [("2025-01-01", "A")] * 2 + [("2025-02-01", "A")]


def test_subtotals_are_reconciled_and_never_imported():
    rows = "2025,기계,1\n2025,Total Co,2\n2025,기계 소계,3\n2025,B,4\n소 계,,4\n합계,,9"
    table = read(f"date,vehicle,km\n{rows}")
    assert values(table, "distance_km") == [1, 2, 4]
    assert [row for row, text in said(table, "warning") if "difference of 2" in text] == [7]


def test_a_last_row_of_sums_is_a_total_without_its_label():
    table = read("date,vehicle,km\n2025,A,1\n2025,B,2\n,,3", fill_down=["date"])
    assert values(table, "distance_km") == [1, 2]
    assert said(read("date,vehicle,km\n2025,A,1\n2025,B,2\n,,4")) == [(4, "“Date” is empty.")]


def test_tables_under_each_other_keep_their_own_titles_and_headers():
    text = "차량번호: A\n일자,km\n2025-01,1\n2025-02,2\n\n"
    text += "차량번호: B\nkm,일자\n3,2025-01\nkm,일자\n4,2025-02"
    assert [values(table, "vehicle", "distance_km") for table in tables(text)] == [
        [("A", 1), ("A", 2)],
        [("B", 3), ("B", 4)],
    ]


def test_two_columns_for_one_figure_must_agree():
    assert "Two columns" in said(read("date,vehicle,km,km\n2025,A,1,2"))[0][1]
    both = {"km": "distance_km", "km#2": "distance_km"}
    assert values(read("date,vehicle,km,km\n2025,A,1,2", columns=both), "distance_km") == [3]


def test_a_summary_worksheet_is_not_counted_beside_its_months():
    book = workbook(["연도", "차량", "km"], [2025, "A", 30], title="요약")
    for month in (1, 2):
        sheet = book.create_sheet(f"2025년 {month}월")
        sheet.append(["차량", "km"])
        sheet.append(["A", month * 10])
    summary, *months = tables(book)
    assert summary.records.is_empty() and "summary" in said(summary)[0][1]
    assert [values(table, "date") for table in months] == [["2025-01-01"], ["2025-02-01"]]


def test_a_card_statement_keeps_fuel_and_nets_off_cancellations():
    table = read(CARDS, cards=OWNERS)
    assert values(table, "vehicle", "cost_krw") == [("A", 60000)] * 2 + [("B", 30000)] * 2
    assert table.skipped["row"].to_list() == [3, 5, 6, 7, 10, 11]
    assert "difference" not in warned(table)


def test_cards_are_asked_about_once_each():
    table = read(CARDS)
    assert table.records.is_empty()
    asked = [(each.value, each.rows) for each in table.questions if each.topic == "cards"]
    assert asked == [("****-1111", 2), ("****-2222", 2)]


def test_the_user_overrules_a_merchant_and_leaves_out_a_card():
    table = read(CARDS, cards={"1111": "A", "2222": ""}, merchants={"주유소옆식당": True})
    assert values(table, "cost_krw") == [60000, 9000, 60000]


def test_a_cancellation_finds_its_purchase_by_amount_or_is_an_error():
    rows = "".join(f"2025-07-01,1111,가나주유소,{won}\n" for won in (500, 500, -500, -70))
    table = read(f"이용일,카드번호,가맹점,이용금액\n{rows}", cards=OWNERS)
    assert kept(table, "cost_krw") == [500]
    assert [row for row, _ in said(table)] == [5]


@settings(max_examples=25)
@given(
    records=st.lists(
        st.tuples(
            st.dates(datetime.date(2020, 1, 1), datetime.date(2026, 1, 1)),
            st.sampled_from(["12가3456", "서울80바1234"]),
            st.integers(0, 10**7).map(lambda tenths: tenths / 10),
        ),
        min_size=1,
        max_size=8,
    ),
    header=st.sampled_from(
        [("일자", "차량 번호", "주행거리(㎞)"), ("DATE", "Plate", "distance_km")]
    ),
    order=st.permutations(range(3)),
    title=st.sampled_from([[], [["운행 현황"], []], [["작성일", "2026-01-05"]]]),
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "cp949", "utf-16"]),
    date=st.sampled_from(["%Y-%m-%d", "%Y. %m. %d.", "%Y%m%d", "%d-%b-%y"]),
    marks=st.sampled_from([",.", ".,"]),
    total=st.booleans(),
)
def test_any_table_survives_any_way_of_saving_it(
    records, header, order, title, separator, encoding, date, marks, total
):
    def number(value):
        return f"{value:,.1f}".translate(str.maketrans(",.", marks))

    rows = [header, *((day.strftime(date), plate, number(km)) for day, plate, km in records)]
    rows += [("", "", ""), ("합계", "", number(sum(km for *_, km in records)))] * total
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        title + [[row[i] for i in order] for row in rows]
    )
    table = read(text.getvalue().encode(encoding))
    assert table.records.select("date", "vehicle", "distance_km").rows() == records
    assert table.problems.is_empty()


def test_a_row_of_units_under_the_header_is_part_of_it():
    table = read("date,vehicle,distance,cost\n-,,mi,-\n2025,A,100,5")
    assert values(table, "distance_km", "cost_krw") == [(160.9344, 5)]
