"""The classes of vehicle and vessel that have a default, and how a typed name finds one."""

import re
import unicodedata
from dataclasses import dataclass

from intake.messages import N_
from intake.sheets import Term, Vocabulary, fold

CLASSES = Vocabulary(
    (
        Term("van", N_("Van, up to 3.5 t"), ("밴", "다마스", "라보", "포터", "봉고")),
        Term("urban_truck", N_("Urban truck, 3.5–7.5 t"), ("도시형 트럭",)),
        Term("mgv", N_("Medium goods vehicle, 7.5–20 t"), ("중형 트럭", "중형 화물차")),
        Term("hgv", N_("Heavy goods vehicle, over 20 t"), ("대형 트럭", "대형 화물차")),
        Term("rigid_7_5t", N_("Rigid truck, 3.5–7.5 t")),
        Term("rigid_12t", N_("Rigid truck, 7.5–12 t")),
        Term("rigid_20t", N_("Rigid truck, 12–20 t")),
        Term("rigid_26t", N_("Rigid truck, 20–26 t")),
        Term("rigid_32t", N_("Rigid truck, 26–32 t")),
        Term("artic_34t", N_("Articulated truck, up to 34 t")),
        Term(
            "artic_40t",
            N_("Articulated truck, up to 40 t"),
            ("트레일러", "트랙터", "추레라", "컨테이너 트럭", "컨테이너 트레일러"),
        ),
        Term("artic_40t_light_trailer", N_("Articulated truck, 40 t, light trailer")),
        Term("artic_44t", N_("Articulated truck, up to 44 t")),
        Term("artic_60t", N_("Articulated truck, up to 60 t")),
        Term("artic_72t", N_("Articulated truck, up to 72 t")),
        Term("general", N_("General"), ("일반",)),
        Term("auto_carrier", N_("Auto carrier"), ("카캐리어",)),
        Term("dray", N_("Dray")),
        Term("expedited", N_("Expedited")),
        Term("flatbed", N_("Flatbed")),
        Term("heavy_bulk", N_("Heavy bulk")),
        Term("ltl_dry_van", N_("Dry van, part loads (LTL)"), ("LTL",)),
        Term("tl_dry_van", N_("Dry van, full loads (TL)"), ("TL", "FTL")),
        Term("mixed", N_("Mixed fleet")),
        Term("moving", N_("Removals")),
        Term("package", N_("Parcels")),
        Term("refrigerated", N_("Refrigerated truck"), ("냉동차", "냉장차", "냉동탑차")),
        Term("specialised", N_("Specialised truck"), ("specialized",)),
        Term("tanker", N_("Tanker"), ("탱크로리", "탱커")),
        Term("container", N_("Container"), ("컨테이너", "컨테이너선", "FCL", "LCL")),
        Term("cars", N_("Cars by rail")),
        Term("chemicals", N_("Chemicals by rail")),
        Term("coal_steel", N_("Coal and steel by rail")),
        Term("building_materials", N_("Building materials by rail")),
        Term("manufactured", N_("Manufactured goods by rail")),
        Term("cereals", N_("Cereals by rail")),
        Term("truck_and_trailer", N_("Truck and trailer by rail")),
        Term("trailer", N_("Trailer by rail")),
        Term("freighter", N_("Freighter"), ("화물기",)),
        Term("belly", N_("Belly freight"), ("벨리", "벨리 카고", "여객기")),
        Term("unknown", N_("Aircraft not known")),
        Term("motor_vessel_50m", N_("Motor vessel, under 50 m")),
        Term("motor_vessel_80m", N_("Motor vessel, 50–80 m")),
        Term("motor_vessel_110m", N_("Motor vessel, 85–110 m")),
        Term("motor_vessel_135m", N_("Motor vessel, 135 m")),
        Term("coupled_convoy", N_("Coupled convoy")),
        Term("pushed_2_barges", N_("Push boat with 2 barges")),
        Term("pushed_4_barges", N_("Push boat with 4 or 5 barges")),
        Term("pushed_6_barges", N_("Push boat with 6 barges")),
        Term("container_110m", N_("Container vessel, 110 m")),
        Term("container_135m", N_("Container vessel, 135 m")),
        Term("container_convoy", N_("Container convoy")),
        Term("bulk_carrier", N_("Bulk carrier"), ("벌크선", "벌크", "bulk", "bulker")),
        Term("chemical_tanker", N_("Chemical tanker"), ("화학제품운반선", "케미컬 탱커")),
        Term("general_cargo", N_("General cargo ship"), ("일반 화물선", "재래선")),
        Term("gas_tanker", N_("Liquefied gas tanker"), ("가스운반선", "LNG선", "LPG선")),
        Term("oil_tanker", N_("Oil tanker"), ("유조선",)),
        Term("other_liquids_tanker", N_("Other liquids tanker")),
        Term("ro_pax", N_("Ro-Pax ferry"), ("카페리", "페리", "ferry")),
        Term("refrigerated_bulk", N_("Refrigerated bulk ship"), ("냉동운반선",)),
        Term("ro_ro", N_("Ro-Ro ship"), ("로로선",)),
        Term("vehicle_carrier", N_("Vehicle carrier"), ("자동차운반선", "PCTC")),
        Term("chem_average", N_("Chemicals: sector average")),
        Term("chem_packed", N_("Chemicals: packed goods")),
        Term("chem_packed_ftl", N_("Chemicals: packed, full load")),
        Term("chem_packed_part_load", N_("Chemicals: packed, part load")),
        Term("chem_packed_groupage", N_("Chemicals: packed, groupage")),
        Term("chem_bulk", N_("Chemicals: bulk")),
        Term("chem_tank_truck", N_("Chemicals: tank truck")),
        Term("chem_tank_truck_dedicated", N_("Chemicals: dedicated tank truck")),
        Term("chem_hopper", N_("Chemicals: hopper or silo")),
        Term("chem_hopper_dedicated", N_("Chemicals: dedicated hopper or silo")),
        Term("chem_tank_container", N_("Chemicals: tank container")),
        Term("chem_tank_container_dedicated", N_("Chemicals: dedicated tank container")),
        Term("chem_container", N_("Chemicals: containers")),
        Term("chem_block_train", N_("Chemicals: block train")),
        Term("chem_single_wagon", N_("Chemicals: single wagon")),
        Term("chem_bulk_tanker", N_("Chemicals: bulk tanker")),
        Term("chem_liquid_barge", N_("Chemicals: liquid tank barge")),
        Term("chem_gas_barge", N_("Chemicals: gas tank barge")),
        Term("chem_dry_barge", N_("Chemicals: dry barge")),
        Term("chem_container_110m", N_("Chemicals: container vessel, 110 m")),
        Term("chem_container_135m", N_("Chemicals: container vessel, 135 m")),
        Term("chem_tanker", N_("Chemicals: sea tanker")),
        Term("chem_general_cargo", N_("Chemicals: general cargo ship")),
        Term("chem_gas_tanker", N_("Chemicals: gas tanker")),
        Term("chem_iso_tank", N_("Chemicals: ISO tank by sea")),
        Term("chem_container_20ft", N_("Chemicals: 20 ft container by sea")),
        Term("chem_container_40ft", N_("Chemicals: 40 ft container by sea")),
        Term("chem_intermodal", N_("Chemicals: intermodal, door to door")),
        Term("chem_intermodal_short_sea", N_("Chemicals: intermodal by short sea")),
        Term("chem_intermodal_deep_sea", N_("Chemicals: intermodal by deep sea")),
    )
)

# Korea names a truck by its payload and GLEC by its gross weight. The heaviest have no rigid class
# of their weight, and take the largest that there is.
_BY_PAYLOAD_T = (
    (1.4, "van"),
    (3.5, "rigid_7_5t"),
    (5.0, "rigid_12t"),
    (9.5, "rigid_20t"),
    (14.0, "rigid_26t"),
    (27.0, "rigid_32t"),
)
_TONNAGE = re.compile(r"(\D*?)(\d+(?:\.\d+)?)\s*(?:톤|ton(?:ne)?s?|t)(?![a-z])(\D*)")
_TRACTOR = re.compile("트레일러|트랙터|추레라")
_COOLED = re.compile("냉동|냉장|reefer|refrigerated")
_GROSS = re.compile("총중량|gvw|gross|rigid")
_TRUCKS = ("van", "urban_truck", "mgv", "hgv", "rigid_", "artic_")
_BODIES = ("트럭", "화물차", "카고", "윙바디", "탑차", "truck", "lorry")


@dataclass(frozen=True)
class Vehicle:
    code: str | None
    """None for a truck of no stated size."""
    by_payload: bool = False
    cooled: bool = False
    is_truck: bool = False


def read(name: str) -> Vehicle | None:
    """The class that a code, a label or a trade name such as "2.5톤 냉동탑차" means."""
    text = unicodedata.normalize("NFKC", name).casefold().strip()
    cooled = bool(_COOLED.search(text))
    if code := CLASSES.codes.get(fold(text)):
        return Vehicle(code, cooled=cooled, is_truck=code.startswith(_TRUCKS))
    if fold(text) in _BODIES:
        return Vehicle(None, is_truck=True)
    if _TRACTOR.search(text):
        return Vehicle("artic_40t", cooled=cooled, is_truck=True)
    match = _TONNAGE.fullmatch(text)
    if not match or _GROSS.search(text):
        return None
    code = next((code for most, code in _BY_PAYLOAD_T if 0 < float(match[2]) <= most), None)
    return Vehicle(code, by_payload=True, cooled=cooled, is_truck=True) if code else None
