"""Shipments, operation categories (TOCs and HOCs) and their data, as tables."""

from dataclasses import replace

from intake.columns import choice, figure, number, required, text
from intake.messages import N_
from intake.sheets import Column, Kind, Sheet
from ledger import sheets as shared
from ledger.sheets import DEPARTMENT, SITE
from logistics import terms

DATE = replace(
    shared.DATE,
    headers=(*shared.DATE.headers, "운송일", "운송일자", "출고일", "상차일", "선적일", "ship date"),
)
CATEGORY = text("category", N_("TOC or HOC"), "운영 범주", "TOC", "HOC", "TOC/HOC")
ROUND = text("round", N_("Round"), "순회 운행", "회차", "배송 회차", "tour", "voyage")
MODE = choice("mode", N_("Mode"), terms.MODES, "운송수단", "운송모드", "운송방식", "transport mode")
CARRIER = text("carrier", N_("Carrier"), "운송사", "운송업체", "선사", "항공사", "haulier")
OWNERSHIP = choice("ownership", N_("Operated by"), terms.OWNERSHIPS, "운영 주체", "운송구분")
REGION = choice("region", N_("Region"), terms.REGIONS, "지역", "권역")
# Text, not a choice: choices are matched without punctuation, and 2.5톤 is not 25톤.
VEHICLE_CLASS = text(
    "vehicle_class", N_("Vehicle or vessel class"), "차종", "차량 종류", "톤급", "선종", "기종"
)
FUEL = choice("fuel", N_("Energy carrier"), terms.TRACTIONS, "에너지원", "연료", "유종")
TEMPERATURE = choice("temperature", N_("Temperature"), terms.TEMPERATURES, "온도 조건", "온도")
HUB_TYPE = choice("hub_type", N_("Hub type"), terms.HUB_TYPES, "허브 유형", "거점 유형")
DISTANCE = figure(
    "distance_km", N_("Transport distance"), "km", "운송거리", "거리", "이동거리", "distance"
)
DISTANCE_TYPE = choice("distance_type", N_("Distance type"), terms.DISTANCE_TYPES, "거리 유형")
MASS = figure(
    "mass_t", N_("Mass"), "t", "중량", "화물중량", "무게", "운송량", "물량", "weight", "tonnes"
)
TEU = figure("teu", N_("TEU"), "", "TEU")
CONTAINERS = figure("containers", N_("Containers"), "", "컨테이너 수", "컨테이너 수량")
ITEMS = figure("items", N_("Items"), "", "건수", "우편물 수", "소포 수", "parcels")
ONLY_FOR = choice("applies_to", N_("Only for"), terms.TEMPERATURES, "적용 화물")
UNIT = choice("unit", N_("Unit"), terms.ENERGY_UNITS, "단위")
OWN_FACTOR = (
    number("biofuel_pct", N_("Biofuel share by volume"), "%", "바이오연료 혼합률"),
    number("wtw_kg_per_unit", N_("Own WTW factor, kg CO2e per unit"), "", "자체 WTW 배출계수"),
    number("ttw_kg_per_unit", N_("Own TTW factor, kg CO2e per unit"), "", "자체 TTW 배출계수"),
    choice(
        "electricity_basis", N_("Electricity factor"), terms.ELECTRICITY_BASES, "전력 배출계수 기준"
    ),
)

PLACES = Sheet(
    "places",
    N_("Own places"),
    (
        required(text("place", N_("Place"), "장소", "장소명", "지점", "name")),
        required(number("latitude", N_("Latitude"), "", "위도", "lat")),
        required(number("longitude", N_("Longitude"), "", "경도", "lon", "lng")),
        text("country", N_("Country code"), "국가 코드", "국가"),
    ),
    signature=(("place",), ("latitude",), ("longitude",)),
)
CATEGORIES = Sheet(
    "freight_categories",
    N_("TOCs and HOCs"),
    (
        required(CATEGORY),
        required(MODE),
        number("valid_year", N_("Only in the year"), "", "적용 연도"),
        text("description", N_("Description"), "설명"),
        OWNERSHIP,
        CARRIER,
        REGION,
        VEHICLE_CLASS,
        HUB_TYPE,
        FUEL,
        TEMPERATURE,
        DISTANCE_TYPE,
        choice("activity_unit", N_("Activity unit"), terms.ACTIVITY_UNITS, "활동 단위"),
        choice("allocation", N_("Sharing with passengers"), terms.ALLOCATIONS, "할당 기준"),
        text("vehicles", N_("Plates whose logged fuel it uses"), "연료 연동 차량", "plates"),
        text("fuel_site", N_("Site whose logged fuel it uses"), "연료 연동 사업장"),
        number("wtw_intensity", N_("Reported WTW intensity"), "", "WTW 배출 강도", "배출 강도"),
        number("ttw_intensity", N_("Reported TTW intensity"), "", "TTW 배출 강도"),
        choice("intensity_unit", N_("Intensity unit"), terms.INTENSITY_UNITS, "배출 강도 단위"),
        choice("data_quality", N_("The carrier's data quality"), terms.QUALITIES, "데이터 품질"),
        number("energy_per_100km", N_("Energy per 100 km"), "", "100km당 에너지"),
        number("energy_per_tkm", N_("Energy per tkm"), "", "tkm당 에너지"),
        UNIT,
        number("payload_t", N_("Mean load when laden"), "t", "평균 적재량"),
        number("capacity_t", N_("Load capacity"), "t", "적재 용량"),
        number("load_factor_pct", N_("Load factor"), "%", "적재율"),
        number("empty_running_pct", N_("Empty running"), "%", "공차율"),
        *OWN_FACTOR,
    ),
    signature=(("category",), ("mode",)),
)
ENERGY = Sheet(
    "freight_energy",
    N_("Energy of TOCs and HOCs"),
    (
        DATE,
        required(CATEGORY),
        required(replace(FUEL, vocabulary=terms.ENERGY_CARRIERS)),
        Column(
            "quantity",
            N_("Quantity"),
            Kind.NUMBER,
            ("사용량", "소비량", "수량"),
            unit_column="unit",
            required=True,
            summed=True,
        ),
        required(UNIT),
        text("process", N_("Process"), "공정", "용도"),
        ONLY_FOR,
        ROUND,
        *OWN_FACTOR,
    ),
    signature=(("category",), ("fuel",), ("quantity",)),
)
REFRIGERANTS = Sheet(
    "freight_refrigerant_losses",
    N_("Refrigerant losses of TOCs and HOCs"),
    (
        DATE,
        required(CATEGORY),
        required(text("refrigerant", N_("Refrigerant"), "냉매", "냉매 종류")),
        figure("lost_kg", N_("Topped up"), "kg", "냉매 보충량", "보충량", "누출량"),
        choice("equipment", N_("Equipment"), terms.EQUIPMENT, "설비"),
        figure("units", N_("Number of units"), "", "설비 대수", "대수"),
        ONLY_FOR,
        number("gwp", N_("Own GWP"), "", "자체 GWP"),
    ),
    signature=(("category",), ("refrigerant",)),
)
ACTIVITY = Sheet(
    "freight_activity",
    N_("Activity of TOCs and HOCs"),
    (
        DATE,
        required(CATEGORY),
        figure("total_activity", N_("Total activity"), "", "총 활동량", "tkm", "throughput"),
        choice("traffic", N_("What was carried"), terms.TRAFFIC, "수송 대상"),
        figure("count", N_("Passengers or vehicles"), "", "인원 또는 대수"),
        figure("carried_t", N_("Total freight carried"), "t", "총 화물 중량"),
        DISTANCE,
        TEMPERATURE,
        ROUND,
    ),
    signature=(("category",), ("total_activity", "count", "carried_t")),
)
SHIPMENTS = Sheet(
    "shipments",
    N_("Shipments"),
    (
        text(
            "shipment", N_("Shipment"), "운송 번호", "운송장번호", "송장번호", "B/L", "shipment id"
        ),
        DATE,
        number("leg", N_("Leg number"), "", "구간 순번", "구간", "sequence"),
        MODE,
        text("origin", N_("Place of origin"), "출발지", "상차지", "선적항", "출발", "from", "POL"),
        text("destination", N_("Destination"), "도착지", "하차지", "양하항", "목적지", "to", "POD"),
        MASS,
        figure("mass_kg", N_("Mass in kilograms"), "kg", "킬로그램 중량"),
        figure("mass_lb", N_("Mass in pounds"), "lb", "파운드 중량", "pounds", "lbs"),
        figure("mass_short_ton", N_("Mass in short tons"), "", "숏톤 중량", "short tons"),
        TEU,
        CONTAINERS,
        choice("container_size", N_("Container size"), terms.CONTAINER_SIZES, "컨테이너 규격"),
        ITEMS,
        DISTANCE,
        figure("distance_mi", N_("Distance in miles"), "mi", "마일 거리", "miles"),
        figure("distance_nmi", N_("Distance in nautical miles"), "nmi", "해리", "nautical miles"),
        DISTANCE_TYPE,
        choice("via", N_("Sea route by"), terms.VIAS, "경유 항로", "경유"),
        REGION,
        VEHICLE_CLASS,
        number("vessel_size", N_("Ship's size (dwt, GT or m³)"), "", "선박 크기", "dwt"),
        FUEL,
        choice("load_type", N_("Load type"), terms.LOAD_TYPES, "적재 특성"),
        TEMPERATURE,
        choice("trade_lane", N_("Trade lane"), terms.TRADE_LANES, "무역 항로", "항로"),
        HUB_TYPE,
        number("tank_cleanings", N_("Tank cleanings"), "", "탱크 세척 횟수"),
        CATEGORY,
        ROUND,
        choice("carried_in", N_("On a ferry, carried in"), terms.FREIGHT_TRAFFIC, "페리 선적 형태"),
        CARRIER,
        text("customer", N_("Customer"), "고객", "고객사", "화주", "거래처", "client", "shipper"),
        OWNERSHIP,
        SITE,
        DEPARTMENT,
    ),
    signature=(
        ("mode", "origin", "shipment", "vehicle_class"),
        ("mass_t", "mass_kg", "mass_lb", "mass_short_ton", "teu", "containers", "items"),
    ),
    identity=dict.fromkeys(("shipment", "mode", "origin", "destination"), ""),
    one_kind=True,
)
