"""The fuels that Jangbu knows, and the names that people call them by."""

from intake.messages import N_
from intake.sheets import Term, Vocabulary

_BUNKERS = ("bunker_a", "bunker_b", "bunker_c")
_BYPRODUCTS = ("byproduct_fuel_1", "byproduct_fuel_2")
_ANTHRACITES = ("anthracite_domestic", "anthracite_fuel", "anthracite_feedstock")
_BITUMINOUS = ("bituminous_fuel", "bituminous_feedstock")
_COALS = (*_ANTHRACITES, *_BITUMINOUS, "sub_bituminous")


def _bunker(grade: str) -> tuple[str, ...]:
    forms = (
        "B-{}유",
        "B-{}",
        "벙커{}유",
        "벙커{}",
        "방카{}유",
        "{}중유",
        "중유{}",
        "Bunker {} oil",
    )
    return tuple(form.format(grade) for form in forms)


def _byproduct(grade: int) -> tuple[str, ...]:
    forms = (
        "부생연료유 {}호",
        "부생연료 {}호",
        "부생유 {}호",
        "By-product {}",
        "By-product fuel {}",
    )
    return tuple(form.format(grade) for form in forms)


def _coal(use: str, kind: str) -> tuple[str, ...]:
    return f"{use} {kind}", f"{kind}({use})", f"{use} {kind}(역청탄)"


def _refrigerant(number: str, family: str = "") -> Term:
    names = (f"R-{number}", f"냉매 R-{number}", *([f"{family}-{number}"] if family else []))
    return Term(f"r{number.lower()}", names[0], names)


FUELS = Vocabulary(
    (
        Term(
            "gasoline",
            N_("Gasoline"),
            ("휘발유", "가솔린", "보통휘발유", "고급휘발유", "무연", "무연휘발유", "petrol"),
        ),
        Term(
            "diesel",
            N_("Diesel"),
            ("경유", "디젤", "자동차용경유", "저유황경유", "초저유황경유", "diesel oil", "gas oil"),
        ),
        Term(
            "kerosene",
            N_("Kerosene"),
            (
                *("등유", "실내등유", "보일러등유", "백등유", "등유 1호", "등유 2호"),
                *("등유2호(실내등유)", "등유2호(보일러등유)", "kerosine"),
            ),
        ),
        Term("bunker_a", N_("Bunker A"), _bunker("A")),
        Term("bunker_b", N_("Bunker B"), _bunker("B")),
        Term("bunker_c", N_("Bunker C"), (*_bunker("C"), "벙커씨유")),
        Term("naphtha", N_("Naphtha"), ("나프타", "납사")),
        Term("solvent", N_("Solvent"), ("용제", "솔벤트")),
        Term("jet_fuel", N_("Jet fuel"), ("항공유", "제트유", "Jet A-1", "aviation fuel")),
        Term("asphalt", N_("Asphalt"), ("아스팔트", "bitumen")),
        Term("lubricant", N_("Lubricant"), ("윤활유", "lubricants", "lube oil")),
        Term(
            "petroleum_coke",
            N_("Petroleum coke"),
            ("석유코크스", "석유코크", "페트코크", "petcoke"),
        ),
        Term("byproduct_fuel_1", N_("By-product fuel oil 1"), _byproduct(1)),
        Term("byproduct_fuel_2", N_("By-product fuel oil 2"), _byproduct(2)),
        Term("lpg", N_("LPG"), ("엘피지", "LPi", "액화석유가스", "자동차용부탄", "autogas")),
        Term(
            "hybrid",
            N_("Hybrid"),
            ("하이브리드", "HEV", "휘발유 하이브리드", "가솔린 하이브리드", "gasoline hybrid"),
        ),
        Term("cng", N_("CNG"), ("압축천연가스", "천연가스", "compressed natural gas")),
        Term(
            "city_gas",
            N_("City gas"),
            (
                "도시가스",
                "도시가스(LNG)",
                "LNG 도시가스",
                "city gas (LNG)",
                "town gas",
                "mains gas",
            ),
        ),
        Term("city_gas_lpg", N_("City gas (LPG)"), ("도시가스(LPG)", "LPG 도시가스")),
        Term("lng", N_("LNG"), ("액화천연가스", "천연가스(LNG)", "liquefied natural gas")),
        Term("propane", N_("Propane"), ("프로판", "프로판(LPG1호)", "LPG(프로판)", "프로판가스")),
        Term("butane", N_("Butane"), ("부탄", "부탄(LPG3호)", "LPG(부탄)", "부탄가스")),
        Term("anthracite_domestic", N_("Domestic anthracite"), ("국내무연탄",)),
        Term("anthracite_fuel", N_("Imported anthracite for fuel"), _coal("연료용", "수입무연탄")),
        Term(
            "anthracite_feedstock",
            N_("Imported anthracite for feedstock"),
            _coal("원료용", "수입무연탄"),
        ),
        Term("bituminous_fuel", N_("Bituminous coal for fuel"), _coal("연료용", "유연탄")),
        Term(
            "bituminous_feedstock", N_("Bituminous coal for feedstock"), _coal("원료용", "유연탄")
        ),
        Term("sub_bituminous", N_("Sub-bituminous coal"), ("아역청탄",)),
        Term(
            "wood",
            N_("Wood and wood waste"),
            ("목재", "목재펠릿", "우드펠릿", "우드칩", "목재칩", "wood pellets", "wood chips"),
        ),
        Term(
            "electricity",
            N_("Electricity"),
            (
                *("전력", "전기", "구매전력", "외부전기", "전력량", "사용전력량", "전기차"),
                *("electric", "EV", "grid electricity", "purchased electricity"),
            ),
        ),
        Term(
            "heat",
            N_("Heat and steam"),
            ("열(스팀)", "열", "스팀", "증기", "지역난방", "온수", "steam", "district heating"),
        ),
    ),
    ambiguous={
        **dict.fromkeys(("무연탄", "수입무연탄", "anthracite"), _ANTHRACITES),
        **dict.fromkeys(("유연탄", "역청탄", "bituminous", "bituminous coal"), _BITUMINOUS),
        **dict.fromkeys(("석탄", "coal"), _COALS),
        **dict.fromkeys(("가스", "gas", "천연가스", "natural gas"), ("city_gas", "lng")),
        **dict.fromkeys(("중유", "벙커유", "bunker", "heavy oil", "heavy fuel oil"), _BUNKERS),
        **dict.fromkeys(("부생연료유", "부생유", "by-product fuel"), _BYPRODUCTS),
    },
)

LIQUID_FUELS = FUELS.only(
    *("gasoline", "diesel", "kerosene", *_BUNKERS, "naphtha", "solvent", "jet_fuel"),
    *("asphalt", "lubricant", "petroleum_coke", *_BYPRODUCTS),
)
GASEOUS_FUELS = FUELS.only("city_gas", "city_gas_lpg", "lng", "lpg", "propane", "butane")
SOLID_FUELS = FUELS.only(*_COALS, "wood")
STATIONARY_FUELS = FUELS.only(*LIQUID_FUELS.labels, *GASEOUS_FUELS.labels, *SOLID_FUELS.labels)
BOUGHT_ENERGY = FUELS.only("electricity", "heat")
REFRIGERANTS = Vocabulary(
    (
        *(_refrigerant(number, "HCFC") for number in ("22", "123")),
        *(_refrigerant(number, "HFC") for number in ("23", "32", "125", "134a", "152a", "227ea")),
        *map(_refrigerant, ("404A", "407A", "407C", "407F", "410A", "507A")),
    )
)
SITE_FUELS = Vocabulary(
    (*BOUGHT_ENERGY.terms, *STATIONARY_FUELS.terms, *REFRIGERANTS.terms), STATIONARY_FUELS.ambiguous
)
BASE_UNITS = (
    dict.fromkeys(LIQUID_FUELS.labels, "L")
    | dict.fromkeys(("asphalt", "petroleum_coke", *GASEOUS_FUELS.labels), "kg")
    | dict.fromkeys((*SOLID_FUELS.labels, *REFRIGERANTS.labels), "kg")
    | {"city_gas": "Nm3", "city_gas_lpg": "Nm3", "electricity": "kWh", "heat": "MJ"}
)
"""The unit that each one's factors are given for."""
ENGINE_FUELS = FUELS.only("gasoline", "diesel", "lpg", "hybrid", "cng")
ROAD_FUELS = FUELS.only(*ENGINE_FUELS.labels, "electricity")
PRICED_FUELS = FUELS.only("gasoline", "diesel", "kerosene", "lpg")

CO2_PER_CARBON = 44 / 12
