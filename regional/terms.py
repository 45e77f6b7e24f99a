"""The classes of vehicle, road and traffic that Korea's transport statistics use."""

from factors.fuels import ENGINE_FUELS
from fleet import sheets as fleet
from intake.messages import N_
from intake.sheets import Term, Vocabulary

FACTOR_TYPES = fleet.VEHICLE_TYPES
SIZES = fleet.SIZES
VEHICLE_TYPES = Vocabulary(
    (
        *FACTOR_TYPES.terms,
        Term("special", N_("Special vehicle"), ("특수차", "특수", "특수자동차", "특수차량")),
        Term("motorcycle", N_("Motorcycle"), ("이륜차", "이륜", "이륜자동차", "two-wheeler")),
    )
)
NO_EXHAUST = ("electric", "hydrogen")
FUELS = Vocabulary(
    (
        *ENGINE_FUELS.terms,
        Term("electric", N_("Electric"), ("전기", "전기차", "EV", "BEV", "electricity")),
        Term("hydrogen", N_("Hydrogen"), ("수소", "수소차", "수소전기", "FCEV")),
        Term("other", N_("Other fuel"), ("기타", "기타연료")),
    )
)
SOLD_FUELS = ENGINE_FUELS.only("gasoline", "diesel", "lpg", "cng")
SALES_UNITS = Vocabulary(
    (
        Term("L", N_("L"), ("리터", "litres", "liters")),
        Term("kL", N_("kL"), ("킬로리터",)),
        Term("bbl", N_("barrels"), ("배럴", "barrel")),
        Term("kg", N_("kg"), ("킬로그램",)),
        Term("t", N_("t"), ("톤", "tonnes", "ton")),
        Term("Nm3", N_("Nm3")),
    )
)


def _truck(korean: str, english: str) -> tuple[str, ...]:
    forms = ("화물차({})", "화물({})", "{} 화물차", "{} 화물", "{} 트럭")
    return (*(form.format(korean) for form in forms), f"{english} duty", f"{english} truck")


TRAFFIC_CLASSES = Vocabulary(
    (
        Term("car", N_("Cars"), ("승용차", "승용", "auto", "passenger", "passenger car")),
        Term("taxi", N_("Taxis"), ("택시",)),
        Term("bus", N_("Buses"), ("버스", "고속버스", "coach")),
        Term("truck_small", N_("Small trucks"), (*_truck("소형", "light"), "small truck")),
        Term("truck_medium", N_("Medium trucks"), (*_truck("중형", "normal"), "medium truck")),
        Term("truck_large", N_("Large trucks"), (*_truck("대형", "heavy"), "large truck")),
        Term("truck", N_("Trucks of all sizes"), ("화물차", "화물", "트럭", "trucks")),
    )
)
ROADS = Vocabulary(
    (
        Term("expressway", N_("National expressway"), ("고속국도", "고속도로", "motorway")),
        Term("national", N_("National highway"), ("일반국도", "국도")),
        Term("funded_provincial", N_("State-funded provincial road"), ("국지도", "국가지원지방도")),
        Term("provincial", N_("Provincial road"), ("지방도", "지방도로")),
        Term("metropolitan", N_("Metropolitan road"), ("특별·광역시도", "특별시도", "광역시도")),
        Term(
            "municipal", N_("City, county or district road"), ("시군구도", "시도", "군도", "구도")
        ),
        Term("urban_expressway", N_("Urban expressway"), ("도시고속도로", "도시고속")),
        Term("main_arterial", N_("Main arterial"), ("주간선도로", "주간선")),
        Term("minor_arterial", N_("Minor arterial"), ("보조간선도로", "보조간선")),
        Term("street", N_("Local street"), ("이면도로", "국지도로", "집산도로", "기타도로")),
    )
)

INTERNAL, OUTBOUND, INBOUND, COLD_START = "internal", "outbound", "inbound", "cold_start"
FLOWS = Vocabulary(
    (
        Term(INTERNAL, N_("Internal traffic"), ("내부", "내부교통", "내부 통행")),
        Term(OUTBOUND, N_("Outbound traffic")),
        Term(INBOUND, N_("Inbound traffic")),
        Term(COLD_START, N_("Cold starts")),
    )
)
CROSSING = "crossing"
TRIPS = Vocabulary(
    (
        FLOWS.terms[0],
        Term(CROSSING, N_("Outbound and inbound traffic"), ("유출입", "유출입 통행", "outside")),
    )
)
APPROACHES = Vocabulary(
    (
        Term("study", N_("Mileage inside the boundary (Tier 3)"), ("본 연구", "this study")),
        Term("fuel_sales", N_("Fuel sales (Tier 1)"), ("연료 판매량", "Tier 1")),
        Term("fuel_use", N_("Fuel use by class (Tier 2)"), ("차종별 연료 사용량", "Tier 2")),
        Term("road_links", N_("Traffic × road length"), ("교통량×도로연장",)),
        Term("registered", N_("Mileage × registrations"), ("주행거리×등록대수",)),
    )
)
WEIGHTINGS = Vocabulary(
    (
        Term("paper", N_("By trips (Bae and Kim's equations 4 and 5)")),
        Term("geometric", N_("Geometric (each trip drives at most the radius inside)")),
    )
)
DISTANCE_BASES = Vocabulary(
    (
        Term("given", N_("Given with the flow")),
        Term("table", N_("Distance table")),
        Term("centres", N_("Between zone centres")),
    )
)
