"""The choices in the freight sheets, and the words that people use for them."""

from factors.fuels import FUELS
from factors.units import UNITS
from intake.messages import N_
from intake.sheets import Term, Vocabulary

MODES = Vocabulary(
    (
        Term("road", N_("Road"), ("도로", "육상", "육송", "트럭", "화물차", "공로", "truck")),
        Term("rail", N_("Rail"), ("철도", "철송", "기차", "열차", "train")),
        Term("sea", N_("Sea"), ("해상", "해운", "선박", "연안", "ocean", "ship", "maritime")),
        Term(
            "inland_waterway",
            N_("Inland waterway"),
            ("내수로", "내륙수로", "내륙수운", "바지선", "barge", "IWW", "inland waterways"),
        ),
        Term("air", N_("Air"), ("항공", "항공기", "air freight", "plane", "flight")),
        Term("pipeline", N_("Pipeline"), ("파이프라인", "배관", "송유관")),
        Term("cable_car", N_("Cable car"), ("케이블카", "삭도", "ropeway")),
        Term(
            "hub",
            N_("Hub"),
            ("허브", "물류 허브", "거점", "물류센터", "터미널", "창고", "terminal", "warehouse"),
        ),
    )
)
DISTANCE_TYPES = Vocabulary(
    (
        Term(
            "sfd",
            N_("Shortest feasible (SFD)"),
            ("최단 가능 거리", "최단거리", "planned", "최단 가능 거리 (SFD)"),
        ),
        Term(
            "gcd",
            N_("Great circle (GCD)"),
            ("대권거리", "직선거리", "great circle", "대권거리 (GCD)"),
        ),
        Term("actual", N_("Actual"), ("실제", "실제 거리", "실거리", "실측", "odometer")),
    )
)
REGIONS = Vocabulary(
    (
        Term("asia", N_("Asia"), ("아시아", "한국", "국내", "대한민국", "Korea")),
        Term("africa", N_("Africa"), ("아프리카",)),
        Term("europe", N_("Europe"), ("유럽", "EU")),
        Term("south_america", N_("South America"), ("남미", "중남미", "Latin America")),
        Term("north_america", N_("North America"), ("북미", "미국", "US", "USA")),
        Term("oceania", N_("Oceania"), ("오세아니아", "호주", "Australia")),
    )
)
TEMPERATURES = Vocabulary(
    (
        Term("ambient", N_("Ambient"), ("상온", "일반", "실온", "dry")),
        Term(
            "controlled",
            N_("Temperature-controlled"),
            (
                *("온도 관리", "온도 조절", "냉장", "냉동", "정온", "저온", "냉장/냉동", "리퍼"),
                *("reefer", "refrigerated", "chilled", "frozen"),
            ),
        ),
    )
)
OWNERSHIPS = Vocabulary(
    (
        Term(
            "hired_upstream",
            N_("Hired transport that we pay for (Scope 3.4)"),
            (
                "위탁운송",
                "위탁",
                "외주운송",
                "외주",
                "용차",
                "hired",
                "upstream",
                "업스트림",
                "위탁운송, 자사 부담 (Scope 3.4)",
            ),
        ),
        Term(
            "hired_downstream",
            N_("Hired transport that customers pay for (Scope 3.9)"),
            (
                "고객부담운송",
                "고객부담",
                "다운스트림",
                "downstream",
                "위탁운송, 고객 부담 (Scope 3.9)",
            ),
        ),
        Term(
            "own",
            N_("Our own, with its fuel in the vehicle or facility logs"),
            (
                "자가",
                "자사",
                "자차",
                "직영",
                "소유",
                "owned",
                "자가 (연료가 차량·시설 기록에 있음)",
            ),
        ),
        Term(
            "own_unlogged",
            N_("Our own, with its fuel in no other log (Scope 1)"),
            ("자가(연료 별도 기록 없음)", "자가 (연료가 다른 기록에 없음, Scope 1)"),
        ),
    )
)
HUB_TYPES = Vocabulary(
    (
        Term("transshipment", N_("Transshipment"), ("환적", "transhipment", "cross-dock")),
        Term(
            "storage_transshipment",
            N_("Storage and transshipment"),
            ("보관 + 환적", "보관 및 환적"),
        ),
        Term("warehouse", N_("Warehouse"), ("창고", "보관", "storage")),
        Term(
            "liquid_bulk_terminal", N_("Liquid bulk terminal"), ("액체 벌크 터미널", "탱크터미널")
        ),
        Term("container_terminal", N_("Container terminal"), ("컨테이너 터미널", "CY")),
    )
)
LOAD_TYPES = Vocabulary(
    (
        Term("average", N_("Average load"), ("평균", "혼합", "보통", "mixed", "평균 화물")),
        Term("light", N_("Light load"), ("경량", "경량물", "경량 화물")),
        Term("heavy", N_("Heavy load"), ("중량", "중량물", "중량 화물", "고중량")),
        Term("container", N_("Container"), ("컨테이너",)),
        Term("empty", N_("Empty container"), ("공컨테이너", "공컨")),
    )
)
CONTAINER_SIZES = Vocabulary(
    (
        Term("20ft", N_("20 ft"), ("20", "20피트", "20GP", "20DV", "20DC", "22G1")),
        Term("20ft_high_cube", N_("20 ft high cube"), ("20HC", "20HQ", "20피트 하이큐브")),
        Term("40ft", N_("40 ft"), ("40", "40피트", "40GP", "40DV", "40DC", "42G1", "FEU")),
        Term("40ft_high_cube", N_("40 ft high cube"), ("40HC", "40HQ", "45G1", "40피트 하이큐브")),
    )
)
VIAS = Vocabulary(
    (
        Term("suez", N_("Suez Canal"), ("수에즈", "수에즈 운하")),
        Term("panama", N_("Panama Canal"), ("파나마", "파나마 운하")),
        Term("cape", N_("Cape of Good Hope"), ("희망봉",)),
    )
)
TRADE_LANES = Vocabulary(
    (
        Term("asia_africa", N_("Asia – Africa"), ("아시아-아프리카",)),
        Term("asia_mediterranean", N_("Asia – Mediterranean"), ("아시아-지중해",)),
        Term("asia_middle_east_india", N_("Asia – Middle East, India"), ("아시아-중동/인도",)),
        Term("asia_north_america_east", N_("Asia – North America east"), ("아시아-북미 동안",)),
        Term("asia_north_america_west", N_("Asia – North America west"), ("아시아-북미 서안",)),
        Term("asia_north_europe", N_("Asia – North Europe"), ("아시아-북유럽",)),
        Term("asia_oceania", N_("Asia – Oceania"), ("아시아-오세아니아",)),
        Term("asia_south_america", N_("Asia – South America"), ("아시아-남미",)),
        Term("europe_africa", N_("Europe – Africa"), ("유럽 – 아프리카",)),
        Term("europe_south_america", N_("Europe – South America"), ("유럽 – 남미",)),
        Term("europe_middle_east_india", N_("Europe – Middle East, India"), ("유럽 – 중동·인도",)),
        Term("europe_oceania", N_("Europe – Oceania"), ("유럽 – 오세아니아",)),
        Term(
            "mediterranean_north_america_east",
            N_("Mediterranean – North America east"),
            ("지중해 – 북미 동안",),
        ),
        Term(
            "mediterranean_north_america_west",
            N_("Mediterranean – North America west"),
            ("지중해 – 북미 서안",),
        ),
        Term("north_america_africa", N_("North America – Africa"), ("북미 – 아프리카",)),
        Term("north_america_oceania", N_("North America – Oceania"), ("북미 – 오세아니아",)),
        Term("north_america_south_america", N_("North America – South America"), ("북미 – 남미",)),
        Term(
            "north_america_middle_east_india",
            N_("North America – Middle East, India"),
            ("북미 – 중동·인도",),
        ),
        Term(
            "north_europe_north_america_east",
            N_("North Europe – North America east"),
            ("북유럽 – 북미 동안",),
        ),
        Term(
            "north_europe_north_america_west",
            N_("North Europe – North America west"),
            ("북유럽 – 북미 서안",),
        ),
        Term(
            "north_europe_mediterranean", N_("North Europe – Mediterranean"), ("북유럽 – 지중해",)
        ),
        Term("south_america_africa", N_("South America – Africa"), ("남미 – 아프리카",)),
        Term(
            "southeast_asia_northeast_asia",
            N_("Southeast Asia – Northeast Asia"),
            ("동남아시아 – 동북아시아",),
        ),
        Term("intra_africa", N_("Within Africa"), ("아프리카 역내",)),
        Term("intra_north_america", N_("Within North America"), ("북미 역내",)),
        Term("intra_south_america", N_("Within South America"), ("남미 역내",)),
        Term("intra_northeast_asia", N_("Within Northeast Asia"), ("동북아시아 역내",)),
        Term("intra_southeast_asia", N_("Within Southeast Asia"), ("동남아시아 역내",)),
        Term("intra_mediterranean", N_("Within the Mediterranean"), ("지중해 역내",)),
        Term("intra_north_europe", N_("Within North Europe"), ("북유럽 역내",)),
        Term(
            "intra_middle_east_india", N_("Within the Middle East and India"), ("중동·인도 역내",)
        ),
        Term("other", N_("Other lanes"), ("기타", "기타 항로")),
        Term("panama", N_("Panama trade"), ("파나마 항로",)),
        Term("trans_atlantic", N_("Trans-Atlantic"), ("대서양 횡단",)),
        Term("trans_suez", N_("Trans-Suez"), ("수에즈 횡단",)),
        Term("trans_pacific", N_("Trans-Pacific"), ("태평양 횡단",)),
        Term("other_global", N_("Other global trade"), ("기타 글로벌 항로",)),
    )
)
ENERGY_CARRIERS = Vocabulary(
    (
        *FUELS.only("diesel", "gasoline", "lpg", "jet_fuel").terms,
        Term("electricity", N_("Electricity"), ("전기", "전력", "electric", "EV", "BEV")),
        Term("cng", N_("CNG"), ("압축천연가스",)),
        Term("lng", N_("LNG"), ("액화천연가스",)),
        Term("natural_gas", N_("Natural gas"), ("천연가스", "도시가스", "city gas")),
        Term("hydrogen", N_("Hydrogen"), ("수소",)),
        Term(
            "hfo",
            N_("Heavy fuel oil (HFO)"),
            ("B-C유", "벙커C유", "bunker_c", "HSFO", "중유 (HFO)"),
        ),
        Term("lfo", N_("Light fuel oil (LFO)"), ("경질 연료유", "경질 연료유 (LFO)")),
        Term(
            "vlsfo", N_("Very low sulphur fuel oil (VLSFO)"), ("저유황유", "저유황 연료유 (VLSFO)")
        ),
        Term("ulsfo", N_("Ultra low sulphur fuel oil (ULSFO)"), ("초저유황 연료유 (ULSFO)",)),
        Term("mdo", N_("Marine diesel oil (MDO)"), ("선박디젤유", "선박디젤유 (MDO)")),
        Term("mgo", N_("Marine gas oil (MGO)"), ("선박용 경유", "선박가스유", "선박가스유 (MGO)")),
        Term("biodiesel", N_("Biodiesel"), ("바이오디젤", "B100", "FAME")),
        Term("diesel_b5", N_("Diesel with 5% biodiesel"), ("B5", "바이오디젤 5% 혼합 경유")),
        Term("diesel_b7", N_("Diesel with 7% biodiesel"), ("B7", "바이오디젤 7% 혼합 경유")),
        Term(
            "hvo",
            N_("HVO or sustainable aviation fuel"),
            ("SAF", "HEFA", "HVO 또는 지속가능 항공유"),
        ),
        Term("ethanol", N_("Ethanol"), ("에탄올",)),
        Term("bio_cng", N_("Bio-CNG"), ("바이오 CNG",)),
        Term("bio_lng", N_("Bio-LNG"), ("바이오 LNG",)),
        Term(
            "lng_otto_medium_speed", N_("LNG, medium-speed ship engine"), ("LNG (중속 선박 엔진)",)
        ),
        Term("lng_otto_slow_speed", N_("LNG, slow-speed ship engine"), ("LNG (저속 선박 엔진)",)),
    )
)
TRACTIONS = Vocabulary(
    (
        *ENERGY_CARRIERS.terms,
        Term("lng_diesel", N_("LNG and diesel (HPDI)"), ("LNG·경유 (HPDI)",)),
        Term("cng_diesel", N_("CNG and diesel (HPDI)"), ("CNG·경유 (HPDI)",)),
        Term("bio_lng_diesel", N_("Bio-LNG and diesel (HPDI)"), ("바이오 LNG·경유 (HPDI)",)),
    )
)
"""What a vehicle runs on: an energy carrier, or the pair in a dual-fuel engine."""
LINE_FUELS = Vocabulary(
    (
        *TRACTIONS.terms,
        *FUELS.only("heat").terms,
        Term("refrigerant", N_("Refrigerant")),
        Term("marine_fuels", N_("Marine fuels, fleet average")),
        Term("mixed", N_("Several energy carriers")),
        Term("unspecified", N_("Energy carrier not stated")),
    )
)
ENERGY_UNITS = Vocabulary(
    (
        *UNITS.only("L", "kL", "kg", "t").terms,
        Term("gal", N_("US gallon"), ("gallon", "gallons", "갤런", "미국 갤런")),
        Term("kWh", N_("kWh"), ("킬로와트시",)),
        Term("MWh", N_("MWh")),
        Term("MJ", N_("MJ")),
        Term("GJ", N_("GJ")),
    )
)
ELECTRICITY_BASES = Vocabulary(
    (
        Term("location", N_("Location-based"), ("위치 기반", "지역 기반")),
        Term("market", N_("Market-based"), ("시장 기반",)),
    )
)
ACTIVITY_UNITS = Vocabulary(
    (
        Term("tkm", N_("tkm"), ("톤킬로", "tonne-km")),
        Term("teu_km", N_("TEU-km")),
        Term("t", N_("t"), ("톤", "tonne")),
        Term("container", N_("container"), ("컨테이너",)),
        Term("item", N_("item"), ("건", "개", "통", "items")),
    )
)
INTENSITY_UNITS = Vocabulary(
    (
        Term("g_per_tkm", N_("g/tkm"), ("gCO2e/tkm",)),
        Term("kg_per_tkm", N_("kg/tkm"), ("kgCO2e/tkm",)),
        Term("g_per_ton_mile", N_("g/short ton-mile"), ("g/ton-mile", "g/숏톤·마일")),
        Term("g_per_teu_km", N_("g/TEU-km"), ("gCO2e/TEU-km",)),
        Term("kg_per_t", N_("kg/t"), ("kgCO2e/t",)),
        Term("kg_per_container", N_("kg/container"), ("kg/컨테이너",)),
        Term("g_per_item", N_("g/item"), ("g/건",)),
    )
)
ALLOCATIONS = Vocabulary(
    (
        Term("mass", N_("By mass"), ("중량", "중량 기준")),
        Term(
            "peq", N_("By passenger equivalents"), ("승객 등가량", "여객 환산", "승객 등가량 기준")
        ),
    )
)
TRAFFIC = Vocabulary(
    (
        Term("freight", N_("Freight"), ("화물", "cargo", "화물 운송")),
        Term(
            "passenger",
            N_("Passenger with luggage"),
            ("승객", "여객", "passengers", "승객 (수하물 포함)"),
        ),
        Term("car", N_("Passenger car"), ("승용차", "cars")),
        Term("bus", N_("Bus or coach"), ("버스",)),
        Term("caravan_small", N_("Small caravan"), ("소형 캐러밴",)),
        Term("caravan_medium", N_("Medium caravan"), ("중형 캐러밴",)),
        Term("caravan_large", N_("Large caravan"), ("대형 캐러밴",)),
        Term("mobile_home", N_("Mobile home"), ("캠핑카",)),
        Term("motorcycle", N_("Motorcycle"), ("오토바이", "이륜차")),
        Term("van_small", N_("Small van"), ("소형 밴",)),
        Term("van_large", N_("Large van"), ("대형 밴",)),
        Term("rigid_truck", N_("Rigid truck"), ("카고 트럭",)),
        Term("articulated_truck", N_("Articulated truck"), ("트랙터-트레일러", "HGV")),
        Term("unaccompanied_trailer", N_("Unaccompanied trailer"), ("무동반 트레일러",)),
    )
)
FREIGHT_TRAFFIC = TRAFFIC.only(
    "freight", "van_small", "van_large", "rigid_truck", "articulated_truck", "unaccompanied_trailer"
)
EQUIPMENT = Vocabulary(
    (
        Term("air_conditioning", N_("Cab air conditioning"), ("에어컨", "차량 에어컨")),
        Term("freight_unit", N_("Refrigerated freight unit"), ("냉동기", "냉동장치", "reefer")),
    )
)
QUALITIES = Vocabulary(
    (
        Term("primary", N_("Primary"), ("1차 데이터", "1차")),
        Term("modelled", N_("Modelled"), ("모델링", "modeled")),
        Term("default", N_("Default"), ("기본값",)),
    )
)
BASES = Vocabulary(
    (
        Term("measured_energy", N_("Own category, from its energy")),
        Term("carrier", N_("Carrier's reported intensity")),
        Term("fuel_economy", N_("Modelled from energy use")),
        Term("payload", N_("Modelled from payload")),
        Term("electric_truck", N_("Modelled electric truck")),
        Term("default", N_("Default intensity")),
    )
)
