"""The stationary fuel log, as a table."""

from factors.fuels import LIQUID_FUELS
from factors.units import UNITS
from intake.messages import N_
from intake.sheets import Column, Kind, Sheet, Term, Vocabulary
from ledger.sheets import COST, DATE, DEPARTMENT, SITE, UNIT_PRICE

BASES = Vocabulary(
    (
        Term(
            "metered",
            N_("Metered"),
            ("계측", "계측량", "실측", "측정", "계량", "사용량", "measured"),
        ),
        Term(
            "purchased", N_("Purchased"), ("구매", "구매량", "구입", "입고", "purchase", "invoice")
        ),
        Term("cost", N_("From cost"), ("비용", "구매비용", "금액", "구매금액")),
    )
)
SECTORS = Vocabulary(
    (
        Term(
            "manufacturing",
            N_("Manufacturing and construction"),
            ("제조업·건설업", "제조업", "건설업"),
        ),
        Term("energy", N_("Energy industries"), ("에너지산업", "에너지", "발전")),
        Term("commercial", N_("Commercial and institutional"), ("상업·공공", "상업", "공공")),
        Term("residential", N_("Residential and other"), ("가정·기타", "가정")),
    )
)

COMBUSTION = Sheet(
    "combustion",
    N_("Stationary fuel log"),
    (
        DATE,
        SITE,
        DEPARTMENT,
        Column(
            "facility",
            N_("Facility"),
            headers=("설비", "설비명", "시설", "시설명", "배출시설", "배출시설명", "equipment"),
        ),
        Column(
            "fuel",
            N_("Fuel"),
            Kind.CHOICE,
            ("연료", "연료명", "연료종류", "유종", "사용연료", "에너지원", "품명", "fuel type"),
            LIQUID_FUELS,
            required=True,
            across=True,
        ),
        Column(
            "quantity",
            N_("Quantity"),
            Kind.NUMBER,
            (
                *(
                    "사용량",
                    "연료사용량",
                    "소비량",
                    "연료소비량",
                    "계측량",
                    "수량",
                    "구매량",
                    "구입량",
                ),
                *(
                    "입고량",
                    "qty",
                    "consumption",
                    "usage",
                    "fuel consumption",
                    "fuel used",
                    "volume",
                ),
            ),
            unit_column="unit",
            summed=True,
        ),
        Column("unit", N_("Unit"), Kind.CHOICE, ("단위", "units", "uom"), UNITS),
        Column(
            "basis",
            N_("Basis"),
            Kind.CHOICE,
            ("자료구분", "자료유형", "산정근거", "측정방법", "data basis"),
            BASES,
        ),
        COST,
        UNIT_PRICE,
        Column(
            "oxidation",
            N_("Oxidation factor"),
            Kind.NUMBER,
            ("산화계수", "산화율", "oxidation_factor"),
        ),
        Column("sector", N_("Sector"), Kind.CHOICE, ("업종", "부문"), SECTORS),
    ),
    signature=(("fuel",), ("quantity", "cost_krw")),
)
