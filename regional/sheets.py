"""A study's tables: its statistics, its matching tables, and what it is compared with."""

from dataclasses import replace

from factors.fuels import ENGINE_FUELS
from intake.columns import choice, figure, number, required
from intake.messages import N_
from intake.sheets import Column, Kind, Sheet
from regional import terms


def _count(name: str, label: str, unit: str, *headers: str) -> Column:
    return required(figure(name, label, unit, *headers))


def _across(column: Column) -> Column:
    return replace(column, across=True)


TYPE = choice("vehicle_type", N_("Vehicle type"), terms.VEHICLE_TYPES, "차종", "차량종류", "type")
CLASS = replace(TYPE, required=True, carries=("size", "fuel"))
SIZE = choice("size", N_("Size class"), terms.SIZES, "규모", "크기", "차급")
FUEL = choice("fuel", N_("Fuel"), terms.FUELS, "연료", "연료종류", "유종", "사용연료", "fuel type")
TRAFFIC_CLASS = choice(
    "traffic_class",
    N_("Traffic class"),
    terms.TRAFFIC_CLASSES,
    *("통행 차종", "차종", "수단", "교통수단", "class", "vehicle class", "vehicle type", "mode"),
)
ROAD = choice("road", N_("Road type"), terms.ROADS, "도로유형", "도로등급", "도로종류", "도로구분")
SPEED_CLASS = choice("speed_class", N_("Speed class"), terms.ROADS, "속도 구분", "도로기능")
SPEED = number("speed_kmh", N_("Mean speed"), "km/h", "평균속도", "통행속도", "속도", "speed")
DAILY_KM = number(
    "daily_km",
    N_("Daily mileage per vehicle"),
    "km/day",
    *("일평균 주행거리", "1일 평균주행거리", "평균주행거리", "daily mileage", "km per day"),
    *("일평균 주행거리(km/대)", "일평균 주행거리(km/대·일)", "1일 평균주행거리(km/대)"),
)
ORIGIN = Column(
    "origin",
    N_("Origin zone"),
    headers=("출발존", "출발지", "기점", "출발", "from", "O"),
    required=True,
)
DESTINATION = Column(
    "destination",
    N_("Destination zone"),
    headers=("도착존", "도착지", "종점", "도착", "to", "D"),
    required=True,
)
DISTANCE = number(
    "distance_km", N_("Distance between zones"), "km", "거리", "존간거리", "지역간거리"
)
ASSUMPTION = Column("assumption", N_("Assumption"), headers=("가정", "가정사항"))
"""What in the row is assumed and not taken from a statistic. Results list these."""

REGISTRATIONS = Sheet(
    "registrations",
    N_("Registered vehicles"),
    (
        CLASS,
        _across(SIZE),
        _across(FUEL),
        _count("vehicles", N_("Vehicles"), "", "등록대수", "차량등록대수", "대수", "registrations"),
        DAILY_KM,
        ASSUMPTION,
    ),
    signature=(("vehicle_type",), ("vehicles",)),
)
MILEAGE = Sheet(
    "mileage",
    N_("Daily mileage and fuel shares"),
    (
        CLASS,
        SIZE,
        required(FUEL),
        required(DAILY_KM),
        number("fuel_share", N_("Fuel share"), "", "연료 비율", "점유비율", "비율", "share"),
        number("economy_km_per_l", N_("Fuel economy"), "km/L", "연비"),
        ASSUMPTION,
    ),
    signature=(("vehicle_type",), ("fuel",), ("daily_km",)),
)
FLOWS = Sheet(
    "flows",
    N_("Origin–destination flows"),
    (
        ORIGIN,
        DESTINATION,
        _across(required(TRAFFIC_CLASS)),
        _count(
            "trips_per_day",
            N_("Vehicle trips"),
            "veh/day",
            *("통행량", "교통량", "일통행량", "trips", "volume"),
        ),
        DISTANCE,
        ASSUMPTION,
    ),
    signature=(("origin",), ("destination",), ("trips_per_day",)),
)
DISTANCES = Sheet(
    "distances",
    N_("Distances between zones"),
    (ORIGIN, DESTINATION, required(DISTANCE), ASSUMPTION),
    signature=(("origin",), ("destination",), ("distance_km",)),
)
ZONES = Sheet(
    "zones",
    N_("Zones"),
    (
        Column("zone", N_("Zone"), headers=("존", "존번호", "존코드", "zone id"), required=True),
        Column("name", N_("Zone name"), headers=("존 이름", "존명", "시군구", "지역명")),
        Column("region", N_("Part of"), headers=("소속 지역", "시도", "권역", "province")),
        number("latitude", N_("Latitude"), "", "위도", "lat"),
        number("longitude", N_("Longitude"), "", "경도", "lon", "lng"),
        ASSUMPTION,
    ),
    signature=(("zone",),),
)
ROAD_SHARES = Sheet(
    "road_shares",
    N_("Traffic shares by road type"),
    (
        required(ROAD),
        TYPE,
        required(number("share", N_("Traffic share"), "", "교통량 비율", "비율", "분담률")),
        ASSUMPTION,
    ),
    signature=(("road",), ("share",)),
)
SPEEDS = Sheet(
    "speeds",
    N_("Mean speeds"),
    (
        replace(
            SPEED_CLASS, headers=(*SPEED_CLASS.headers, *ROAD.headers, "road type"), required=True
        ),
        required(SPEED),
        ASSUMPTION,
    ),
    signature=(("speed_class",), ("speed_kmh",)),
)
COLD_STARTS = Sheet(
    "cold_starts",
    N_("Cold starts"),
    (
        required(TYPE),
        SIZE,
        FUEL,
        required(number("starts_per_day", N_("Cold starts per vehicle and day"), "", "시동 횟수")),
        required(number("co2_g_per_start", N_("Extra CO2 per start"), "g", "시동당 CO2")),
        required(number("ch4_g_per_start", N_("Extra CH4 per start"), "g", "시동당 CH4")),
        required(number("n2o_g_per_start", N_("Extra N2O per start"), "g", "시동당 N2O")),
        ASSUMPTION,
    ),
    signature=(("vehicle_type",), ("starts_per_day",)),
)

TRAFFIC_MATCHES = Sheet(
    "traffic_matches",
    N_("Traffic classes to registered classes"),
    (
        replace(TRAFFIC_CLASS, headers=("통행 차종",), required=True),
        required(TYPE),
        SIZE,
        FUEL,
        ASSUMPTION,
    ),
    signature=(("traffic_class",), ("vehicle_type",)),
)
CLASS_MATCHES = Sheet(
    "class_matches",
    N_("Registered classes to factor classes"),
    (
        required(TYPE),
        SIZE,
        FUEL,
        choice("trips", N_("Applies to"), terms.TRIPS, "적용 통행"),
        choice("factor_type", N_("Factor type"), terms.FACTOR_TYPES, "배출계수 차종"),
        choice("factor_size", N_("Factor size"), terms.SIZES, "배출계수 규모"),
        choice("factor_fuel", N_("Factor fuel"), ENGINE_FUELS, "배출계수 연료"),
        ASSUMPTION,
    ),
    signature=(("vehicle_type",), ("factor_type", "factor_size", "factor_fuel")),
)
ROAD_MATCHES = Sheet(
    "road_matches",
    N_("Road types to speed classes"),
    (required(ROAD), required(SPEED_CLASS), ASSUMPTION),
    signature=(("road",), ("speed_class",)),
)

FUEL_SALES = Sheet(
    "fuel_sales",
    N_("Fuel sales"),
    (
        replace(FUEL, vocabulary=terms.SOLD_FUELS, required=True, across=True),
        Column(
            "quantity",
            N_("Quantity sold"),
            Kind.NUMBER,
            ("판매량", "소비량", "sales"),
            unit_column="unit",
            required=True,
            summed=True,
        ),
        required(choice("unit", N_("Unit"), terms.SALES_UNITS, "단위")),
        ASSUMPTION,
    ),
    signature=(("fuel",), ("quantity",)),
)
LINKS = Sheet(
    "links",
    N_("Road-link counts"),
    (
        Column("link", N_("Road link"), headers=("구간", "구간명", "노선", "노선명", "링크")),
        ROAD,
        _across(TRAFFIC_CLASS),
        _count("vehicles_per_day", N_("Traffic count"), "veh/day", "일교통량", "교통량", "AADT"),
        required(number("length_km", N_("Link length"), "km", "도로연장", "연장", "length")),
        SPEED,
        ASSUMPTION,
    ),
    signature=(("vehicles_per_day",), ("length_km",)),
)
PUBLISHED = Sheet(
    "published",
    N_("Published figures"),
    (
        required(choice("approach", N_("Approach"), terms.APPROACHES, "산정방법")),
        required(number("co2_t", N_("Published CO2"), "t", "CO2 배출량", "배출량")),
        Column("publication", N_("Publication"), headers=("출처",)),
    ),
    signature=(("approach",), ("co2_t",)),
)

STATISTICS = (REGISTRATIONS, MILEAGE, FLOWS, DISTANCES, ZONES, ROAD_SHARES, SPEEDS, COLD_STARTS)
MATCHES = (TRAFFIC_MATCHES, CLASS_MATCHES, ROAD_MATCHES)
COMPARISONS = (FUEL_SALES, LINKS, PUBLISHED)
SHEETS = {sheet.name: sheet for sheet in (*STATISTICS, *MATCHES, *COMPARISONS)}
REQUIRED = (REGISTRATIONS, FLOWS, ROAD_SHARES, SPEEDS)
