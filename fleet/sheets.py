"""The vehicle register and the driving log, as tables."""

from dataclasses import replace

from factors.fuels import ROAD_FUELS
from intake.messages import N_
from intake.sheets import Column, Kind, Sheet, Term, Vocabulary
from ledger.sheets import COST, DATE, DEPARTMENT, SITE, UNIT_PRICE

VEHICLE_TYPES = Vocabulary(
    (
        Term("passenger", N_("Passenger car"), ("승용차", "승용", "car", "sedan", "SUV", "세단")),
        Term("van", N_("Van or bus"), ("승합차", "승합", "버스", "밴", "bus", "minibus", "coach")),
        Term("truck", N_("Truck"), ("화물차", "화물", "트럭", "lorry", "freight")),
    )
)
SIZES = Vocabulary(
    (
        Term("mini", N_("Mini"), ("경차", "경형")),
        Term("small", N_("Small"), ("소형",)),
        Term("medium", N_("Medium"), ("중형", "mid-size")),
        Term("large", N_("Large"), ("대형",)),
        Term("intercity", N_("Intercity bus"), ("전세광역", "전세", "광역", "시외", "고속버스")),
        Term("urban", N_("City bus"), ("시내", "시내버스", "도시광역", "city")),
        Term("all_routes", N_("Bus, all routes"), ("전체", "all")),
    )
)
ROADS = Vocabulary(
    (
        Term("urban", N_("Urban (50 km/h)"), ("도심", "시내", "시내도로", "도시", "city")),
        Term("highway", N_("Highway (80 km/h)"), ("고속도로", "고속", "motorway", "expressway")),
    )
)
OWNERSHIPS = Vocabulary(
    (
        Term(
            "owned",
            N_("Owned (Scope 1)"),
            ("자가", "소유", "자사", "보유", "자차", "법인소유", "own"),
        ),
        Term(
            "controlled",
            N_("Leased, under our control (Scope 1)"),
            ("운영통제", "임차(운영통제)", "금융리스", "finance lease"),
        ),
        Term(
            "leased",
            N_("Leased, not under our control (Scope 3.8)"),
            ("임차", "리스", "렌트", "렌탈", "leased_in", "lease", "rented", "rental"),
        ),
        Term("leased_out", N_("Leased out (Scope 3.13)"), ("임대", "대여", "rented out")),
        Term(
            "hired_upstream",
            N_("Hired transport that we pay for (Scope 3.4)"),
            ("위탁운송", "외주운송", "용차", "업스트림 운송", "hired", "upstream"),
        ),
        Term(
            "hired_downstream",
            N_("Hired transport that customers pay for (Scope 3.9)"),
            ("고객부담운송", "다운스트림 운송", "downstream"),
        ),
        Term("sold", N_("Sold product (Scope 3.11)"), ("판매", "판매제품", "판매차량")),
    )
)
BASES = Vocabulary(
    (
        Term("distance", N_("Measured distance")),
        Term("fuel", N_("Fuel volume")),
        Term("cost", N_("From cost")),
    )
)


def _number(name: str, label: str, unit: str, *headers: str) -> Column:
    return Column(name, label, Kind.NUMBER, headers, unit=unit)


PLATE = Column(
    "vehicle",
    N_("Plate"),
    headers=(
        *("차량번호", "차량", "자동차등록번호", "등록번호", "차번", "번호판"),
        *("number plate", "licence plate", "license plate", "registration", "vehicle number"),
    ),
)
ATTRIBUTES = (
    SITE,
    DEPARTMENT,
    Column(
        "vehicle_type", N_("Vehicle type"), Kind.CHOICE, ("차종", "차량종류", "type"), VEHICLE_TYPES
    ),
    Column("size", N_("Size class"), Kind.CHOICE, ("크기", "차량크기", "규모", "차급"), SIZES),
    Column(
        "fuel",
        N_("Fuel"),
        Kind.CHOICE,
        ("연료", "연료종류", "유종", "사용연료", "fuel type"),
        ROAD_FUELS,
    ),
    Column(
        "road",
        N_("Main road"),
        Kind.CHOICE,
        ("주요 주행도로", "주행도로", "도로", "road type"),
        ROADS,
    ),
    Column(
        "ownership",
        N_("Ownership"),
        Kind.CHOICE,
        ("소유구분", "소유형태", "보유형태", "소유"),
        OWNERSHIPS,
    ),
    _number("displacement_cc", N_("Engine displacement"), "cc", "배기량", "displacement"),
    _number("length_m", N_("Length"), "m", "전장", "길이"),
    _number("width_m", N_("Width"), "m", "전폭", "너비"),
    _number("height_m", N_("Height"), "m", "전고", "높이"),
    _number("seats", N_("Seats"), "", "승차정원", "정원", "seating capacity"),
    _number("payload_t", N_("Maximum payload"), "t", "최대적재량", "적재량", "payload"),
    _number("gross_weight_t", N_("Gross weight"), "t", "총중량", "차량총중량", "GVW"),
    _number("economy_km_per_l", N_("Own fuel economy"), "km/L", "연비", "공인연비", "fuel economy"),
    _number("co2_g_per_km", N_("Supplier's CO2 factor"), "g/km", "CO2 배출계수", "CO2 factor"),
    _number("ch4_g_per_km", N_("Supplier's CH4 factor"), "g/km", "CH4 배출계수", "CH4 factor"),
    _number("n2o_g_per_km", N_("Supplier's N2O factor"), "g/km", "N2O 배출계수", "N2O factor"),
)
"""What describes a vehicle. A log's row may carry any of it, and then overrides the register."""

_NEEDED = ("vehicle_type", "fuel")
VEHICLES = Sheet(
    "vehicles",
    N_("Vehicle register"),
    (
        replace(PLATE, required=True),
        *(replace(column, required=column.name in _NEEDED) for column in ATTRIBUTES),
    ),
    signature=(("vehicle",), ("vehicle_type",), ("fuel",)),
    examples=(
        {"vehicle": "12가3456", "vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"},
        {"vehicle": "80나1234", "vehicle_type": "truck", "fuel": "diesel", "payload_t": 2.5},
    ),
)
FLEET = Sheet(
    "fleet",
    N_("Driving log"),
    (
        DATE,
        PLATE,
        _number(
            "distance_km", N_("Distance"), "km", "주행거리", "운행거리", "이동거리", "거리", "km"
        ),
        _number(
            "fuel_l",
            N_("Fuel volume"),
            "L",
            *("주유량", "연료사용량", "연료량", "급유량", "litres", "liters", "fuel used"),
        ),
        COST,
        UNIT_PRICE,
        _number(
            "speed_kmh", N_("Mean speed"), "km/h", "평균속도", "속도", "speed", "average speed"
        ),
        _number("fuel_nm3", N_("CNG volume"), "Nm3", "CNG 충전량", "가스충전량"),
        *ATTRIBUTES,
    ),
    signature=(("vehicle", "vehicle_type"), ("distance_km", "fuel_l", "fuel_nm3", "cost_krw")),
    examples=(
        {"date": "2025-01", "vehicle": "12가3456", "distance_km": 1250},
        {"date": "2025-01-14", "vehicle": "80나1234", "fuel_l": 62.5, "cost_krw": 97500},
    ),
)
