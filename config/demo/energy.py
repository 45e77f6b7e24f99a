"""The invented manufacturer's energy bills, refrigerants, electric cars and holdings."""

import datetime
import math
import random
from collections.abc import Iterator, Sequence
from typing import Any

from config.demo.company import FIRST_PLANT, OFFICE, SECOND_PLANT, table
from intake import workbooks

VENTURE = "군산 합작공장"
# Site; facility; energy; unit; a month's amount; its winter swing; its yearly trend; tier.
_METERS = (
    (OFFICE, "본사 수전설비", "전력", "kWh", 21_000, -0.15, 0.98, None),
    (OFFICE, "지역난방", "열", "Gcal", 9, 0.9, 0.97, None),
    (FIRST_PLANT, "수전설비", "전력", "MWh", 118, -0.08, 0.97, None),
    (SECOND_PLANT, "수전설비", "전력", "MWh", 86, -0.05, 1.01, None),
    (SECOND_PLANT, "펠릿 보일러", "목재펠릿", "t", 6, 0.5, 1.15, None),
    (SECOND_PLANT, "용해로", "도시가스", "Nm3", 9500, 0.1, 0.98, "Tier 2"),
)
_CARS = (("31마4021", "사업장 내"), ("31마4022", "외부"))


def _meters(year: int, age: int) -> list[tuple[Any, ...]]:
    chance, rows = random.Random(200 + age), []
    for month in range(1, 13):
        winter = math.cos((month - 1) * math.pi / 6)
        for site, facility, energy, unit, usual, swing, trend, tier in _METERS:
            amount = round(
                usual * trend**age * (1 + swing * winter) * chance.uniform(0.94, 1.06), 1
            )
            rows.append((f"{year}-{month:02}", site, facility, energy, amount, unit, "계측", tier))
    return [
        *rows,
        (f"{year}-06", FIRST_PLANT, "1호 냉동기", "R-134a", 24 - 3 * age, "kg", "구매", None),
        (f"{year}-07", OFFICE, "시스템 에어컨", "R-410A", 5, "kg", "구매", None),
        (f"{year}-07", SECOND_PLANT, "구형 냉동기", "R-22", 9 - 3 * age, "kg", "구매", None),
    ]


def _gas_bills(years: Sequence[int]) -> Iterator[tuple[Any, ...]]:
    """Read on the 15th, so that each December's bill runs into the next year."""
    starts = [datetime.date(year, month, 15) for year in years for month in range(1, 13)]
    first, last = datetime.date(years[0], 1, 1), datetime.date(years[-1], 12, 31)
    ends = [*(start - datetime.timedelta(days=1) for start in starts), last]
    for start, end in zip([first, *starts], ends, strict=True):
        daily_mj = 6000 * (1 + 0.6 * math.cos((start.month - 1) * math.pi / 6))
        megajoules = round(daily_mj * ((end - start).days + 1))
        period = f"{start:%Y.%m.%d}~{end:%Y.%m.%d}"
        yield period, FIRST_PLANT, "2호 보일러", "도시가스", megajoules, megajoules * 21


def files(years: Sequence[int]) -> Iterator[tuple[str, bytes]]:
    last = years[-1]
    used = [row for age, year in enumerate(years) for row in _meters(year, age)]
    used += [
        (f"{last}-{m:02}", VENTURE, "수전설비", "전력", 14 + m % 3, "MWh", "계측", None)
        for m in range(1, 13)
    ]
    yield (
        "에너지사용.csv",
        workbooks.csv(table(used, "연월,사업장,설비,에너지원,사용량,단위,자료구분,산정등급")),
    )
    bills = table(
        list(_gas_bills(years)), "사용기간,사업장,설비,에너지원,사용열량(MJ),청구금액(원)"
    )
    yield "도시가스_고지서.csv", workbooks.csv(bills)
    bought = [
        (str(y), FIRST_PLANT, "수전설비", "전력", "REC", 150 * n) for n, y in enumerate(years) if n
    ]
    yield (
        "재생에너지_조달.csv",
        workbooks.csv(table(bought, "연도,사업장,설비,에너지원,조달수단,조달량(MWh)")),
    )
    charged = [
        (
            f"{last}-{month:02}",
            plate,
            OFFICE,
            "영업팀",
            "승용차",
            "전기",
            "자가",
            where,
            300 + 7 * month,
        )
        for plate, where in _CARS
        for month in range(1, 13)
    ]
    headers = "연월,차량번호,사업장,부서,차종,연료,소유구분,충전장소,충전전력량(kWh)"
    yield "전기차_충전.csv", workbooks.csv(table(charged, headers))
    held = [(VENTURE, "예", "아니오", 40, "기타 피투자자", f"{last}-04-16", "인수")]
    yield (
        "조직경계.csv",
        workbooks.csv(table(held, "사업장,운영통제,재무통제,지분율(%),연결구분,시작일,시작사유")),
    )
