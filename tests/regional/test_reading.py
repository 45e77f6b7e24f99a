import openpyxl
import pytest

from regional.reading import read_study_file
from regional.sheets import SHEETS
from tests.reading import said, values, warned

FLOW = ("origin", "destination", "traffic_class", "trips_per_day")
CARS = {("공주", "대전", "car", 9000), ("대전", "공주", "car", 1200), ("공주", "공주", "car", 50)}
MATRIX = 'O/D,공주,대전\n공주,50,"9,000"\n대전,"1,200",-\n'


@pytest.fixture
def read(tmp_path):
    def tables(content, name="file.csv", holds=""):
        path = tmp_path / name
        if isinstance(content, str):
            path.write_bytes(content.encode("cp949"))
        else:
            content.save(path)
        return read_study_file(path, list(SHEETS.values()), name, holds)[0]

    return tables


@pytest.mark.parametrize(
    ("text", "name", "holds"),
    [
        (MATRIX, "od.csv", "car"),
        (MATRIX, "2023_승용차OD.csv", ""),
        ("승용차 통행량 (단위: 대/일)\n\n" + MATRIX, "od.csv", "bus"),
        ("Cars (vehicles/day)\n" + MATRIX.replace("O/D", ""), "od.csv", ""),
        ("승용차 (단위: 천대/일)\n,공주,대전\n공주,0.05,9\n대전,1.2,0\n", "od.csv", ""),
        (
            ",공주,대전,합계\n공주,50,9000,9050\n대전,1200,,1200\n계,1250,9000,10250\n",
            "car.csv",
            "",
        ),
        (
            "출발존,도착존,차종,통행량(대/일)\n공주,대전,승용차,9000\n대전,공주,승용,1200\n"
            "공주,공주,car,50\n",
            "od.csv",
            "",
        ),
        ("기점,종점,승용차,버스\n공주,대전,9000,\n대전,공주,1200,\n공주,공주,50,\n", "od.csv", ""),
    ],
)
def test_flows_are_the_same_as_a_matrix_or_a_list(read, text, name, holds):
    (table,) = read(text, name, holds)
    assert set(values(table, *FLOW)) == CARS
    assert warned(table) == ""


def test_a_list_of_numbered_zones_is_no_matrix(read):
    (table,) = read("O,D,승용차,버스\n1,2,3,4\n2,1,3,3\n3,1,2,2\n4,1,2,2\n")
    assert values(table, *FLOW)[:2] == [("1", "2", "car", 3), ("1", "2", "bus", 4)]


def test_a_workbook_holds_a_matrix_for_each_class_and_one_of_distances(read):
    book = openpyxl.Workbook()
    for title, figure in (("화물차(소형)", 7.5), ("버스", 3), ("존간 거리", 35)):
        worksheet = book.create_sheet(title)
        for row in ([None, "존명", 1, 2], [1, "공주", 0, figure], [2, "대전", None, 0]):
            worksheet.append(row)
    trucks, buses, distances = read(book, "od.xlsx")
    assert values(trucks, *FLOW) + values(buses, *FLOW) == [
        ("1", "2", "truck_small", 7.5),
        ("1", "2", "bus", 3),
    ]
    assert values(distances, "origin", "destination", "distance_km") == [("1", "2", 35)]


def test_matrices_may_stand_one_under_another(read):
    cars, buses = read(f"승용차\n{MATRIX}\n버스\n{MATRIX}")
    assert set(values(cars, *FLOW)) == CARS
    assert values(buses, "traffic_class") == ["bus"] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX, "does not say what it holds"),
        ("버스 (단위: 인/일)\n" + MATRIX, "does not count vehicles"),
        ("O,D,차종,통행량(명/일)\n가,나,버스,90\n", "does not count vehicles"),
        ("버스 (단위: 톤/년)\n" + MATRIX, "“톤/년” cannot be converted to veh/day"),
        ("버스,중구,중구,동구\n중구,1,2,3\n중구,1,2,3\n동구,1,2,3\n", "중구 more than once"),
        ("버스\n" + MATRIX.replace("50", "오십"), "“오십” is not a number"),
        ("버스\n" + MATRIX + ",5,5\n", "names no origin"),
    ],
)
def test_flows_in_doubt_are_refused_with_the_cause(read, text, message):
    (table,) = read(text)
    assert table.records.is_empty()
    assert message in said(table)[0][1]


def test_yearly_flows_become_daily_and_trips_that_may_be_persons_are_warned_of(read):
    (table,) = read("버스 (단위: 통행/년)\n,가,나\n가,0,730\n나,0,0\n")
    assert values(table, "trips_per_day") == [pytest.approx(2)]
    assert "If they are persons" in warned(table)


def test_a_total_that_differs_is_warned_of(read):
    (table,) = read("버스,가,나,합계\n가,1,2,30\n나,3,4,7\n")
    assert warned(table) == "The matrix's total for 가 is 30, but its cells add up to 3."


@pytest.mark.parametrize(
    ("text", "sheet", "rows"),
    [
        (
            '차종,등록대수(대)\n중형 승용,"52,000"\n특수(대형),40\n합계,"52,040"\n',
            "registrations",
            [("passenger", "medium", None, 52000), ("special", "large", None, 40)],
        ),
        (
            "차종,규모,휘발유,전기\n승용,소형,10,2\n",
            "registrations",
            [("passenger", "small", "gasoline", 10), ("passenger", "small", "electric", 2)],
        ),
        (
            "차종,연료,일평균 주행거리(km),비율(%)\n승용,LPG,95,100\n",
            "mileage",
            [("passenger", None, "lpg", 95, 1)],
        ),
        ("도로등급,교통량 비율\n고속국도,35%\n", "road_shares", [("expressway", None, 0.35)]),
        ("도로구분,평균속도(km/h)\n주간선도로,24.5\n", "speeds", [("main_arterial", 24.5)]),
        ("유종,판매량(천배럴)\n경유,2\n", "fuel_sales", [("diesel", 317_974.589856, "L")]),
        ("존번호,시군구,시도\n1,종로구,서울\n", "zones", [("1", "종로구", "서울")]),
    ],
)
def test_each_kind_of_table_is_told_from_its_korean_headers(read, text, sheet, rows):
    (table,) = read(text)
    assert table.sheet.name == sheet
    names = [column.name for column in table.sheet.columns][: len(rows[0])]
    assert values(table, *names) == rows
