"""The demo company's base year, targets, scenario and report text."""

from collections.abc import Sequence

from accounts.models import Site
from config.demo import company
from reports.models import BaseYear, Measure, Narrative, Scenario, Target

_TEXT = {
    "ko": {
        "foreword": (
            "장부데모산업은 기능을 보여 드리기 위해 만든 가상의 회사입니다.\n\n"
            "우리는 Scope 1·2 배출량을 기준연도보다 30% 줄이기로 했습니다. "
            "이 보고서는 우리가 지금 어디에 있는지, 그리고 그 숫자를 얼마나 믿을 수 있는지를 "
            "있는 그대로 담았습니다."
        ),
        "company": "판교 본사와 청주·여수의 두 공장에서 산업용 소재를 만듭니다.",
        "exclusions": "구매한 제품과 임직원 출장은 아직 자료가 없어 제외했습니다.",
        "actions": "청주 공장 보일러의 도시가스 전환과 영업용 차량의 전기차 교체를 검토 중입니다.",
        "controls": "각 사업장이 매월 자료를 입력하고, 경영지원팀이 청구서와 대조합니다.",
    },
    "en": {
        "foreword": (
            "This company is invented, to show what Jangbu does.\n\n"
            "We have set out to cut our Scope 1 and 2 emissions by 30% from the base year. "
            "This report says where we stand, and how far the figures can be trusted."
        ),
        "company": "We make industrial materials at two plants, and have one head office.",
        "exclusions": "Purchased goods and business travel are left out, for want of data.",
        "actions": "We are assessing city gas for the Cheongju boiler, and electric sales cars.",
        "controls": "Each site enters its data monthly, and the head office checks it with bills.",
    },
}
_MEASURES = {
    "switch_fuel": {"fuel": "bunker_c", "new_fuel": "city_gas", "price": 900.0, "new_price": 950.0},
    "replace_vehicles": {
        "vehicle_type": "passenger",
        "fuel": "gasoline",
        "new_fuel": "electricity",
        "new_economy_km_per_kwh": 5.2,
        "new_price": 330.0,
    },
    "fill_trucks": {"load_now_pct": 60.0, "load_new_pct": 70.0, "extra_fuel_pct": 3.0},
}


def add(years: Sequence[int]) -> None:
    BaseYear.objects.create(year=years[0])
    until = max(2030, years[-1] + 5)
    Target.objects.create(name=f"Scope 1·2 {until}", target_year=until, reduction_pct=30)
    Target.objects.create(
        name=f"{company.FIRST_PLANT} Scope 1",
        target_year=years[-1] + 3,
        reduction_pct=25,
        scopes=Target.Scopes.DIRECT,
        site=Site.objects.get(name=company.FIRST_PLANT),
    )
    Target.objects.create(
        name="매출액 원단위",
        target_year=until,
        reduction_pct=45,
        kind=Target.Kind.PER_MEASURE,
        measure="매출액",
    )
    scenario = Scenario.objects.create(
        name="연료 전환과 전기차", year=years[-1], carbon_price_krw_per_t=50_000
    )
    for lever, values in _MEASURES.items():
        Measure.objects.create(scenario=scenario, lever=lever, values=values)
    for year in years:
        for language, text in _TEXT.items():
            Narrative.objects.create(year=year, language=language, **text)
