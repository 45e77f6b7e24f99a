"""The fuels that Jangbu knows, and the names that people call them by."""

from intake.messages import N_
from intake.sheets import Term, Vocabulary

_BUNKERS = ("bunker_a", "bunker_b", "bunker_c")
_BYPRODUCTS = ("byproduct_fuel_1", "byproduct_fuel_2")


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
    ),
    ambiguous={
        **dict.fromkeys(("중유", "벙커유", "bunker", "heavy oil", "heavy fuel oil"), _BUNKERS),
        **dict.fromkeys(("부생연료유", "부생유", "by-product fuel"), _BYPRODUCTS),
    },
)

LIQUID_FUELS = FUELS.only(
    *("gasoline", "diesel", "kerosene", *_BUNKERS, "naphtha", "solvent", "jet_fuel"),
    *("asphalt", "lubricant", "petroleum_coke", *_BYPRODUCTS),
)
ROAD_FUELS = FUELS.only("gasoline", "diesel", "lpg", "hybrid", "cng")
PRICED_FUELS = FUELS.only("gasoline", "diesel", "kerosene", "lpg")

CO2_PER_CARBON = 44 / 12
