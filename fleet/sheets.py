"""The vehicle register and the driving log, as tables."""

from dataclasses import replace

from factors.fuels import ROAD_FUELS
from intake.columns import figure, number, required
from intake.messages import N_
from intake.sheets import Column, Kind, Meter, Sheet, Statement, Term, Vocabulary
from ledger.sheets import COST, DATE, DEPARTMENT, ESTIMATED, SITE, UNIT_PRICE

VEHICLE_TYPES = Vocabulary(
    (
        Term(
            "passenger",
            N_("Passenger car"),
            (
                *("승용차", "승용", "승용자동차", "car", "sedan", "SUV", "세단"),
                *(
                    "모닝",
                    "레이",
                    "캐스퍼",
                    "아반떼",
                    "쏘나타",
                    "소나타",
                    "그랜저",
                    "제네시스",
                    "K3",
                    "K5",
                    "K7",
                    "K8",
                ),
                *("투싼", "싼타페", "스포티지", "쏘렌토", "팰리세이드"),
            ),
        ),
        Term(
            "van",
            N_("Van or bus"),
            ("승합차", "승합", "승합자동차", "버스", "밴", "bus", "minibus", "coach"),
        ),
        Term(
            "truck",
            N_("Truck"),
            (
                "화물차",
                "화물",
                "화물자동차",
                "트럭",
                "카고",
                "탑차",
                "포터",
                "마이티",
                "lorry",
                "freight",
            ),
        ),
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
        Term("charged", N_("Electricity charged")),
    )
)
CHARGING = Vocabulary(
    (
        Term("on_site", N_("At our own sites"), ("사업장 내", "사내", "사내 충전", "자체 충전")),
        Term("off_site", N_("Elsewhere"), ("외부", "외부 충전", "공용 충전소", "사외", "public")),
    )
)


_PLATE_LETTERS = "가나다라마거너더러머버서어저고노도로모보소오조구누두루무부수우주바사아자배하허호"
PLATE = Column(
    "vehicle",
    N_("Plate"),
    headers=(
        *("차량번호", "차량", "자동차등록번호", "등록번호", "차번", "번호판"),
        *("number plate", "licence plate", "license plate", "registration", "vehicle number"),
        *("plate number", "plate no", "vehicle no", "vehicle id", "reg no"),
    ),
    pattern=rf"(?<![\d가-힣])(?:[가-힣]{{2}})?\d{{2,3}} ?[{_PLATE_LETTERS}] ?\d{{4}}(?!\d)",
)
ATTRIBUTES = (
    SITE,
    DEPARTMENT,
    Column(
        "vehicle_type",
        N_("Vehicle type"),
        Kind.CHOICE,
        ("차종", "차량종류", "차량구분", "type"),
        VEHICLE_TYPES,
        carries=("size", "fuel", "payload_t", "displacement_cc"),
    ),
    Column("size", N_("Size class"), Kind.CHOICE, ("크기", "차량크기", "규모", "차급"), SIZES),
    Column(
        "fuel",
        N_("Fuel"),
        Kind.CHOICE,
        ("연료", "연료종류", "유종", "사용연료", "fuel type"),
        ROAD_FUELS,
        across=True,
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
    number("displacement_cc", N_("Engine displacement"), "cc", "배기량", "displacement"),
    number("length_m", N_("Length"), "m", "전장", "길이"),
    number("width_m", N_("Width"), "m", "전폭", "너비"),
    number("height_m", N_("Height"), "m", "전고", "높이"),
    number("seats", N_("Seats"), "", "승차정원", "정원", "seating capacity"),
    number("payload_t", N_("Maximum payload"), "t", "최대적재량", "적재량", "payload"),
    number("gross_weight_t", N_("Gross weight"), "t", "총중량", "차량총중량", "GVW"),
    number("economy_km_per_l", N_("Own fuel economy"), "km/L", "연비", "공인연비", "fuel economy"),
    number("economy_km_per_kwh", N_("Own electric economy"), "km/kWh", "전비", "공인전비"),
    Column("charging", N_("Where it charges"), Kind.CHOICE, ("충전장소", "충전위치"), CHARGING),
    number("co2_g_per_km", N_("Supplier's CO2 factor"), "g/km", "CO2 배출계수", "CO2 factor"),
    number("ch4_g_per_km", N_("Supplier's CH4 factor"), "g/km", "CH4 배출계수", "CH4 factor"),
    number("n2o_g_per_km", N_("Supplier's N2O factor"), "g/km", "N2O 배출계수", "N2O factor"),
)
"""What describes a vehicle. A log's row may carry any of it, and then overrides the register."""

ODOMETER = Meter(
    "distance_km",
    asset="vehicle",
    start=number(
        "odometer_start_km",
        N_("Odometer at the start"),
        "km",
        *(
            "주행 전 계기판의 거리",
            "주행 전 계기판",
            "주행 전 거리",
            "주행 전",
            "운행 전",
            "운행 전 계기판",
        ),
        *(
            "출발 계기판",
            "시작 계기판",
            "계기판 출발",
            "계기판 시작",
            "계기판 주행 전",
            "출발 km",
            "시작 km",
        ),
        *("start odometer", "odometer start", "opening odometer", "start km"),
    ),
    end=number(
        "odometer_km",
        N_("Odometer"),
        "km",
        *(
            "주행 후 계기판의 거리",
            "주행 후 계기판",
            "주행 후 거리",
            "주행 후",
            "운행 후",
            "운행 후 계기판",
        ),
        *(
            "도착 계기판",
            "종료 계기판",
            "계기판 도착",
            "계기판 종료",
            "계기판 주행 후",
            "도착 km",
            "종료 km",
        ),
        *("계기판", "계기판 거리", "누적 주행거리", "주행거리 누적", "누적 거리", "적산거리"),
        *("end odometer", "odometer end", "closing odometer", "end km", "odometer reading"),
    ),
)
FUEL_CARD = Statement(
    "cost_krw",
    asset="vehicle",
    card=Column(
        "card", N_("Card"), headers=("카드번호", "카드", "이용카드", "card number", "card no")
    ),
    merchant=Column(
        "merchant",
        N_("Merchant"),
        headers=("가맹점명", "가맹점", "이용가맹점", "사용처", "merchant name"),
    ),
    trade=Column(
        "trade",
        N_("Merchant's trade"),
        headers=("업종명", "업종", "가맹점업종", "merchant category"),
    ),
    approval=Column(
        "approval", N_("Approval number"), headers=("승인번호", "approval no", "authorisation code")
    ),
    status=Column(
        "approval_status",
        N_("Approved or cancelled"),
        headers=(
            "승인구분",
            "승인상태",
            "거래구분",
            "취소여부",
            "취소구분",
            "매출구분",
            "구분",
            "상태",
            "status",
        ),
    ),
    keep=(
        r"(?i)주유|충전소|유류|LPG|칼텍스|오일뱅크|에쓰오일|S-?OIL|SK ?에너지"
        r"|fuel|petrol|(?:gas|service|filling) station"
    ),
    drop=r"(?i)전기|수소|세차|편의점|\bEV\b|car wash",
)

_NEEDED = ("vehicle_type", "fuel")
VEHICLES = Sheet(
    "vehicles",
    N_("Vehicle register"),
    (
        required(PLATE),
        *(replace(column, required=column.name in _NEEDED) for column in ATTRIBUTES),
    ),
    signature=(("vehicle",), ("vehicle_type",), ("fuel",)),
)
FLEET = Sheet(
    "fleet",
    N_("Driving log"),
    (
        DATE,
        PLATE,
        figure(
            "distance_km",
            N_("Distance"),
            "km",
            *("주행거리", "운행거리", "이동거리", "거리"),
            *("distance driven", "km driven", "mileage", "km"),
        ),
        figure(
            "fuel_l",
            N_("Fuel volume"),
            "L",
            *(
                "주유량",
                "연료사용량",
                "연료량",
                "급유량",
                "연료소비량",
                "유류사용량",
                "충전량",
                "사용량",
                "수량",
            ),
            *("litres", "liters", "fuel used", "fuel consumption", "volume", "quantity"),
        ),
        COST,
        UNIT_PRICE,
        number("speed_kmh", N_("Mean speed"), "km/h", "평균속도", "속도", "speed", "average speed"),
        figure("fuel_nm3", N_("CNG volume"), "Nm3", "CNG 충전량", "가스충전량"),
        figure("electricity_kwh", N_("Electricity charged"), "kWh", "충전전력량", "충전량 kWh"),
        *ATTRIBUTES,
        ESTIMATED,
    ),
    signature=(
        ("vehicle", "vehicle_type"),
        ("distance_km", "fuel_l", "fuel_nm3", "electricity_kwh", "cost_krw"),
    ),
    identity={"vehicle": ""},
    meter=ODOMETER,
    statement=FUEL_CARD,
)
