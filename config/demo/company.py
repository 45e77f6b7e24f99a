"""An invented manufacturer's files. They are the same on every machine."""

import math
import random
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from intake import workbooks

OFFICE, FIRST_PLANT, SECOND_PLANT = "판교 본사", "청주 공장", "여수 공장"
SITES = {OFFICE: "commercial", FIRST_PLANT: "manufacturing", SECOND_PLANT: "manufacturing"}

# How many; site; department; type; size; fuel; road; ownership; km a month; what is recorded.
_FLEET = (
    (4, OFFICE, "영업팀", "승용차", "중형", "휘발유", "도심", "자가", 1700, "km"),
    (3, OFFICE, "영업팀", "승용차", "중형", "하이브리드", "고속도로", "임차", 2300, "km"),
    (2, OFFICE, "경영지원팀", "승용차", "대형", "휘발유", "도심", "임차", 1300, "KRW"),
    (2, FIRST_PLANT, "경영지원팀", "승용차", "경차", "휘발유", "도심", "자가", 650, "KRW"),
    (2, FIRST_PLANT, "경영지원팀", "승합차", "전세광역", "경유", "도심", "자가", 2600, "km"),
    (3, FIRST_PLANT, "물류팀", "화물차", "소형", "경유", "도심", "자가", 1900, "L"),
    (4, FIRST_PLANT, "물류팀", "화물차", "중형", "경유", "고속도로", "자가", 4300, "km"),
    (2, SECOND_PLANT, "생산팀", "승합차", "소형", "LPG", "도심", "자가", 1100, "L"),
    (3, SECOND_PLANT, "물류팀", "화물차", "대형", "경유", "고속도로", "자가", 6200, "km"),
    (2, SECOND_PLANT, "물류팀", "화물차", "대형", "경유", "고속도로", "위탁운송", 5200, "km"),
)
# Site; facility; fuel; unit; basis; a month's amount; its winter swing; its yearly trend.
_FACILITIES = (
    (FIRST_PLANT, "1호 보일러", "B-C유", "kL", "계측", 11.5, 0.35, 0.9),
    (FIRST_PLANT, "비상발전기", "경유", "L", "구매", 240, 0.0, 1.0),
    (SECOND_PLANT, "건조로", "부생연료유 1호", "L", "계측", 7400, 0.1, 0.97),
    (SECOND_PLANT, "소성로", "석유코크스", "t", "구매", 4.2, 0.0, 1.02),
    (OFFICE, "난방기", "등유", None, None, 520_000, 0.9, 0.95),
)


def table(rows: Sequence[Sequence[Any]], headers: str) -> pl.DataFrame:
    return pl.DataFrame(rows, schema=headers.split(","), orient="row", infer_schema_length=None)


def _vehicles() -> list[tuple[Any, ...]]:
    each = [kind[1:] for kind in _FLEET for _ in range(kind[0])]
    prefixes = {"승용차": 21, "승합차": 72, "화물차": 85}
    return [
        (f"{prefixes[v[2]]}{'가나다라'[n % 4]}{1103 + 211 * n}", *v) for n, v in enumerate(each)
    ]


def _driving(year: int, age: int) -> pl.DataFrame:
    chance, rows = random.Random(age), []
    for month in range(1, 13):
        for plate, *_, usual_km, recorded in _vehicles():
            km = usual_km * 0.98**age * chance.uniform(0.75, 1.25)
            figures = {"km": round(km), "L": round(km / 6.2, 1), "KRW": int(round(km * 160, -3))}
            rows.append(
                (
                    f"{year}-{month:02}",
                    plate,
                    *(v if k == recorded else None for k, v in figures.items()),
                )
            )
    return table(rows, "연월,차량번호,주행거리(km),주유량(L),주유금액(원)")


def _fuel(year: int, age: int) -> pl.DataFrame:
    chance, rows = random.Random(100 + age), []
    for month in range(1, 13):
        winter = math.cos((month - 1) * math.pi / 6)
        for site, facility, fuel, unit, basis, usual, swing, trend in _FACILITIES:
            amount = usual * trend**age * (1 + swing * winter) * chance.uniform(0.92, 1.08)
            figures = (round(amount, 2), None) if unit else (None, int(round(amount, -3)))
            department = "경영지원팀" if site == OFFICE else "생산팀"
            rows.append(
                (f"{year}-{month:02}", site, department, facility, fuel, unit, basis, *figures)
            )
    return table(rows, "연월,사업장,부서,설비,연료,단위,자료구분,사용량,구매금액(원)")


def files(years: Sequence[int]) -> Iterator[tuple[str, bytes]]:
    register = table(
        [v[:8] for v in _vehicles()], "차량번호,사업장,부서,차종,크기,연료,주요 주행도로,소유구분"
    )
    yield "차량대장.xlsx", workbooks.xlsx({"차량": register})
    for age, year in enumerate(years):
        yield f"운행기록_{year}.csv", workbooks.csv(_driving(year, age))
        yield f"연료사용_{year}.xlsx", workbooks.xlsx({"연료": _fuel(year, age)})


def measures(years: Sequence[int]) -> Iterator[tuple[int, str, int, str]]:
    for age, year in enumerate(years):
        yield year, "매출액", 412 + 27 * age, "억 원"
