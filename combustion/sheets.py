"""The log of what sites burn, buy and leak, as a table."""

from dataclasses import replace

from factors.fuels import SITE_FUELS
from factors.units import UNITS
from intake.messages import N_
from intake.sheets import Column, Kind, Sheet, Term, Vocabulary
from ledger.sheets import COST, DATE, DEPARTMENT, ESTIMATED, SITE, UNIT_PRICE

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
TIERS = Vocabulary(
    (
        Term("1", N_("Tier 1"), ("Tier 1", "T1", "티어 1")),
        Term("2", N_("Tier 2"), ("Tier 2", "T2", "티어 2")),
        Term("3", N_("Tier 3"), ("Tier 3", "T3", "티어 3")),
    )
)
INSTRUMENTS = Vocabulary(
    (
        Term(
            "ppa",
            N_("Power purchase agreement (PPA)"),
            ("PPA", "직접 PPA", "제3자 PPA", "전력구매계약"),
        ),
        Term(
            "rec",
            N_("Renewable energy certificates (REC)"),
            ("REC", "REC 구매", "인증서", "인증서 구매", "공급인증서", "I-REC", "certificate"),
        ),
        Term("green_premium", N_("Green premium"), ("녹색프리미엄", "녹색요금제", "green tariff")),
        Term("supplier", N_("Supplier's own factor"), ("공급자계수", "공급자 계약", "contract")),
    )
)
# Where a file has both, the days of use count, and not the month in which they were billed.
_USED = (
    *("사용기간", "청구기간", "검침기간", "사용시작일", "시작일", "시작일자", "검침시작일"),
    *("billing period", "service period", "start date", "period start", "from"),
)
_BILLED = ("청구월", "청구년월", "청구연월", "고지월", "billing month")
_CHARGES = ("청구금액", "요금", "청구요금", "사용요금", "납부금액", "가스요금", "billed amount")


def _own_factor(gas: str, label: str) -> Column:
    headers = (f"{whose} {gas} 배출계수" for whose in ("고유", "실측", "공급자"))
    return Column(f"own_{gas.lower()}_kg_per_tj", label, Kind.NUMBER, tuple(headers), unit="kg/TJ")


COMBUSTION = Sheet(
    "combustion",
    N_("Fuel and energy log"),
    (
        replace(DATE, headers=(DATE.headers[0], *_USED, *DATE.headers[1:], *_BILLED)),
        Column(
            "end_date",
            N_("Last day of the bill"),
            Kind.LAST_DAY,
            ("종료일", "사용종료일", "종료일자", "검침종료일", "period end", "to", "until"),
        ),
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
            (
                "연료",
                "연료명",
                "연료종류",
                "유종",
                "사용연료",
                "에너지원",
                "품명",
                "fuel type",
                "냉매",
                "냉매종류",
                "에너지종류",
                "energy source",
                "refrigerant",
            ),
            SITE_FUELS,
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
                    "사용열량",
                    "보충량",
                    "냉매보충량",
                    "top-up",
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
        replace(COST, headers=(*COST.headers, *_CHARGES)),
        UNIT_PRICE,
        Column(
            "oxidation",
            N_("Oxidation factor"),
            Kind.NUMBER,
            ("산화계수", "산화율", "oxidation_factor"),
        ),
        Column("sector", N_("Sector"), Kind.CHOICE, ("업종", "부문"), SECTORS),
        Column("tier", N_("K-ETS tier"), Kind.CHOICE, ("산정등급", "적용 Tier", "티어"), TIERS),
        Column(
            "own_ncv_mj_per_unit",
            N_("Measured net calorific value (MJ per L, kg or Nm3)"),
            Kind.NUMBER,
            ("실측 순발열량", "고유 순발열량", "measured NCV"),
        ),
        _own_factor("CO2", N_("Measured or supplier's CO2 factor")),
        _own_factor("CH4", N_("Measured or supplier's CH4 factor")),
        _own_factor("N2O", N_("Measured or supplier's N2O factor")),
        Column(
            "biogenic_pct",
            N_("Biogenic share of the carbon"),
            Kind.NUMBER,
            ("바이오매스 비율", "바이오 함량", "biogenic share"),
            unit="%",
        ),
        Column(
            "instrument",
            N_("Contract or certificate"),
            Kind.CHOICE,
            ("조달수단", "이행수단", "재생에너지 조달수단"),
            INSTRUMENTS,
        ),
        Column(
            "covered_kwh",
            N_("Electricity that it covers"),
            Kind.NUMBER,
            ("조달량", "재생에너지 조달량", "재생에너지 사용량", "인증량", "covered"),
            unit="kWh",
            summed=True,
        ),
        Column(
            "contract_kg_co2e_per_kwh",
            N_("The contract's CO2e factor"),
            Kind.NUMBER,
            ("계약 배출계수", "contract factor"),
            unit="kg/kWh",
        ),
        ESTIMATED,
    ),
    signature=(("fuel",), ("quantity", "cost_krw", "covered_kwh")),
    identity={"facility": "", "site": "", "fuel": "", "basis": "purchased", "instrument": "-"},
)
