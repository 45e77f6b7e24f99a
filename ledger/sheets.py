"""Columns that several sources' sheets share, and the checks that go with them."""

import polars as pl

from intake.messages import N_
from intake.problems import Rule
from intake.sheets import ESTIMATE, Column, Kind, Sheet, Term, Vocabulary

DATE = Column(
    "date",
    N_("Date"),
    Kind.DATE,
    (
        *("일자", "날짜", "연월", "년월", "연월일", "기간", "연도", "년도", "보고연도", "사용일자"),
        *("사용월", "기준월", "운행일", "운행일자", "주유일", "주유일자", "구매일", "구매일자"),
        *("승인일", "승인일자", "승인일시", "거래일", "거래일자", "거래일시", "이용일", "이용일자"),
        *("이용일시", "주유일시", "매출일자", "사용일", "입고일", "입고일자", "검침일", "기준일자"),
        *("일시", "기준연월", "기준년월", "사용기간", "기준연도", "년", "월", "월별", "일", "분기"),
        *("transaction date", "purchase date", "invoice date", "delivery date", "trip date"),
        *("month", "period", "year", "day", "quarter", "timestamp", "datetime"),
    ),
    required=True,
)
SITE = Column(
    "site",
    N_("Site"),
    headers=("사업장", "사업장명", "사업소", "공장", "공장명", "site name", "plant", "location"),
    pattern=r"\b[가-힣]{2,} ?(?:공장|사업소|물류센터|본사)\b",
)
DEPARTMENT = Column(
    "department",
    N_("Department"),
    headers=("부서", "부서명", "사용부서", "관리부서", "소속", "팀", "dept", "team"),
)
COST = Column(
    "cost_krw",
    N_("Fuel cost"),
    Kind.NUMBER,
    (
        *(
            "연료비",
            "연료비용",
            "주유금액",
            "주유비",
            "유류비",
            "구매금액",
            "구매비용",
            "금액",
            "비용",
        ),
        *(
            "승인금액",
            "이용금액",
            "결제금액",
            "거래금액",
            "사용금액",
            "매출금액",
            "합계금액",
            "충전금액",
        ),
        *("cost", "spend", "fuel spend", "amount paid", "transaction amount"),
    ),
    unit="KRW",
    summed=True,
)
UNIT_PRICE = Column(
    "unit_price_krw",
    N_("Unit price"),
    Kind.NUMBER,
    (
        "단가",
        "주유단가",
        "구매단가",
        "평균단가",
        "연료가격",
        "리터당 가격",
        "price",
        "price per litre",
    ),
    unit="KRW/L",
)
ESTIMATED = Column(
    ESTIMATE,
    N_("Estimate"),
    Kind.CHOICE,
    ("추정",),
    Vocabulary((Term("gap", N_("Estimated gap"), ("결측 추정", "추정")),)),
)

LARGEST = 1e14
"""Numbers are stored with fifteen whole digits; nothing real comes near."""


def number_rules(sheet: Sheet) -> list[Rule]:
    """No number in an activity record is negative, or beyond what can be stored."""
    rules = []
    for name in (column.name for column in sheet.columns if column.kind is Kind.NUMBER):
        value = {"value": pl.col(name)}
        rules += [
            Rule(name, pl.col(name) < 0, N_("{value!n} is negative. Enter zero or more."), value),
            Rule(name, pl.col(name) >= LARGEST, N_("This number is too large to be right.")),
        ]
    return rules
