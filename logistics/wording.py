"""The words for what the freight method records: its methods, steps and assumptions."""

from intake.messages import N_
from ledger.sources import Step

METHODS = {
    "freight_primary": Step(
        N_("Freight, by an own TOC or HOC (ISO 14083)"),
        N_(
            "The category's energy and refrigerant losses over the year, empty running included, "
            "are turned into well-to-wheel emissions and divided by its activity. Each leg takes "
            "its own activity × that intensity."
        ),
    ),
    "freight_carrier": Step(
        N_("Freight, by the carrier's intensity (ISO 14083)"),
        N_("Each leg takes its activity × the well-to-wheel intensity that its operator reported."),
    ),
    "freight_modelled": Step(
        N_("Freight, by a modelled intensity (ISO 14083)"),
        N_(
            "The intensity is modelled from energy use, load and empty running, or read from the "
            "GLEC Framework's tables for payloads and electric trucks. Topography, drive cycle, "
            "weather and emission class are not modelled."
        ),
    ),
    "freight_default": Step(
        N_("Freight, by default intensity (GLEC Framework v3)"),
        N_(
            "Each leg takes its activity × the most specific default well-to-wheel intensity that "
            "its record supports. The factors are CO2e at AR6 values, with no split by gas, no "
            "radiative forcing and no offsets."
        ),
    ),
}

_ROUTE = "{origin} → {destination}: "
_G = "g CO2e/{unit_label!t}"
_PRODUCT = "{amount!n} {unit_label!t} × {wtw_g_per_unit!n} g ÷ 1,000,000"


def _pool(pool: str, title: str) -> Step:
    return Step(title, f"{{{pool}_kg!n}} kg CO2e ÷ {{{pool}_weight!n}} {{weight_label!t}}")


STEPS = {
    "distance_great_circle": Step(N_("Great-circle distance"), _ROUTE + "{distance_km!n} km"),
    "distance_sea_network": Step(N_("Distance over sea lanes"), _ROUTE + "{distance_km!n} km"),
    "distance_osrm": Step(N_("Distance by road network (OSRM)"), _ROUTE + "{distance_km!n} km"),
    "distance_detour": Step(
        N_("Great circle × detour factor"),
        _ROUTE + "{great_circle_km!n} km × {detour_factor!n} = {distance_km!n} km",
    ),
    "teu_from_containers": Step(
        N_("TEU from containers"), "{containers!n} × {teu_per_container!n} = {teu!n} TEU"
    ),
    "mass_from_teu": Step(N_("Mass from TEU"), "{teu!n} TEU × {t_per_teu!n} t/TEU = {mass_t!n} t"),
    "teu_from_mass": Step(N_("TEU from mass"), "{mass_t!n} t ÷ {t_per_teu!n} t/TEU = {teu!n} TEU"),
    "tkm": Step(N_("Transport activity"), "{mass_t!n} t × {distance_km!n} km = {tkm!n} tkm"),
    "daf_to_actual": Step(
        N_("To actual distance, which the intensity rests on (DAF)"),
        "{distance_km!n} km × {daf_factor!n} + {daf_added_km!n} km = {rated_km!n} km",
    ),
    "daf_to_planned": Step(
        N_("To the shortest distance, which the intensity rests on (DAF)"),
        "({distance_km!n} km − {daf_added_km!n} km) ÷ {daf_factor!n} = {rated_km!n} km",
    ),
    "rated_tkm": Step(N_("Adjusted activity"), "{mass_t!n} t × {rated_km!n} km = {amount!n} tkm"),
    "teu_km": Step(N_("Container activity"), "{teu!n} TEU × {rated_km!n} km = {amount!n} TEU-km"),
    "default": Step(N_("Default intensity"), "{base_g_per_unit!n} " + _G),
    "reported": Step(
        N_("Carrier's reported intensity"), "{operation_category}: {base_g_per_unit!n} " + _G
    ),
    "by_economy": Step(
        N_("Energy for each tonne-kilometre"),
        "{energy_per_100km!n} {energy_unit}/100 km ÷ 100 ÷ ({payload_t!n} t × "
        "(1 − {empty_running_pct!n}%)) = {energy_per_tkm!n} {energy_unit}/tkm",
    ),
    "by_energy": Step(
        N_("Intensity from energy use"),
        "{energy_per_tkm!n} {energy_unit}/tkm × {wtw_kg_per_energy!n} kg CO2e/{energy_unit} × "
        "1,000 = {base_g_per_unit!n} " + _G,
    ),
    "by_payload": Step(
        N_("Intensity from the payload table"),
        "{payload_t!n} t, {empty_running_pct!n}% → {base_g_per_unit!n} " + _G,
    ),
    "uplift": Step(
        N_("Uplifts for the region and for temperature control"),
        "{base_g_per_unit!n} × {region_factor!n} × {cold_factor!n} = {wtw_g_per_unit!n} " + _G,
    ),
    "shared_pool": _pool("shared", N_("Emissions that all share, over all activity")),
    "condition_pool": _pool("condition", N_("Emissions for this temperature, over its activity")),
    "round_pool": _pool("round", N_("Emissions of this round, over its notional activity")),
    "by_peq": Step(
        N_("Passenger-equivalent kilometres for each unit of freight"), "× {weight_per_unit!n}"
    ),
    "own_intensity": Step(
        N_("The category's intensity: the sum of these"),
        "{operation_category}: {wtw_g_per_unit!n} " + _G,
    ),
    "cleaning": Step(
        N_("Tank cleaning"),
        "{tank_cleanings!n} × {kg_per_cleaning!n} kg ÷ 1,000 = {cleaning_t!n} t CO2e",
    ),
    "wtw": Step(N_("Well-to-wheel emissions"), _PRODUCT + " = {wtw_t!n} t CO2e"),
    "wtw_cleaned": Step(
        N_("Well-to-wheel emissions"), _PRODUCT + " + {cleaning_t!n} t = {wtw_t!n} t CO2e"
    ),
    "split": Step(
        N_("Of which operation (TTW) and energy provision (WTT)"),
        "TTW {ttw_t!n} t + WTT {wtt_t!n} t = {wtw_t!n} t CO2e",
    ),
}

ASSUMPTIONS = {
    "distance_modelled": N_(
        "The distance is modelled: the great circle between the places × a detour factor."
    ),
    "off_the_map": N_("The routing server's map does not cover this leg."),
    "rail_by_road": N_("The routing server's road distance stands in for the railway's."),
    "by_suez": N_("The sea distance is by way of the Suez Canal."),
    "by_panama": N_("The sea distance is by way of the Panama Canal."),
    "by_cape": N_("The sea distance is by way of the Cape of Good Hope."),
    "daf": N_(
        "The leg and its intensity rest on different kinds of distance, so the distance adjustment "
        "factor was applied once."
    ),
    "teu_mass": N_("Mass and TEU were converted at the standard mass for each TEU."),
    "container_is_teu": N_("No container size was given, so each TEU was taken as one container."),
    "other_units": N_("Pounds, short tons or miles were converted to tonnes and kilometres."),
    "category_by_carrier": N_("The leg names no TOC or HOC, and took its carrier's only one."),
    "region_from_origin": N_("The region is that of the origin's country."),
    "region_from_settings": N_("The region is the one in the year's settings."),
    "region_without_default": N_(
        "The tables have no default for this class in this region, so the more cautious of the "
        "nearest values was used."
    ),
    "regional_uplift": N_("Europe's road value was raised by the uplift for Asia and Africa."),
    "temperature_uplift": N_("The road value was raised by the uplift for temperature control."),
    "temperature_ignored": N_("This intensity makes no stated allowance for temperature control."),
    "default_used": N_(
        "A default was used because the leg has no measured, reported or modelled intensity."
    ),
    "category_without_data": N_("The leg's TOC or HOC has no energy or intensity for this year."),
    "class_unstated_road": N_("No vehicle class was given, so the general heavy truck was used."),
    "class_unstated_rail": N_("No kind of train was given, so the average train was used."),
    "class_unstated_sea": N_("No kind of ship was given, so a container ship was assumed."),
    "class_unstated_air": N_(
        "No kind of aircraft was given, so the mean of belly freight and freighters was used."
    ),
    "class_unstated_inland_waterway": N_(
        "No kind of vessel was given, so a motor vessel of 50–80 m was assumed."
    ),
    "class_from_payload": N_(
        "The truck's tonnage was read as its payload, and matched to a class of gross weight."
    ),
    "size_unstated": N_("No ship size was given, so the class's highest value was used."),
    "fuel_unstated": N_("No energy carrier was given, so the class's usual or highest was used."),
    "fuel_unmatched": N_(
        "This class has no default for the energy carrier given, so its general value was used."
    ),
    "lane": N_("The trade lane follows from the two ports."),
    "lane_unknown": N_("No trade lane with a value is known, so the industry average was used."),
    "hub_unsplit": N_("Default hub values are not split, and count as operation."),
    "hub_type_unstated": N_("No hub type was given, so transshipment was assumed."),
    "hub_mixed": N_(
        "This hub type has no temperature-controlled value, so the mixed one was used."
    ),
    "electric_truck": N_(
        "The electricity use is the GLEC Framework's for this weight of truck, or the next lighter."
    ),
    "payload_table": N_(
        "The intensity is interpolated in the table for a 40 t articulated truck on B5 diesel."
    ),
    "quality_unstated": N_("The carrier did not state its data quality, so it counts as modelled."),
    "carrier_actual_distance": N_(
        "The carrier stated no distance type, so its intensity was taken as on actual distance."
    ),
    "split_estimated": N_(
        "Only a well-to-wheel value was given. It was split as the comparable default is, or "
        "counted as operation where there is none."
    ),
    "own_factor": N_("The organisation's own emission factor replaced the published one."),
    "fuel_other_region": N_(
        "This fuel has no factor for the region, so the higher of Europe's and North America's was "
        "used."
    ),
    "biofuel_blend": N_("The blend's factor was calculated from its parts, by volume."),
    "korean_grid": N_(
        "Electricity in Asia takes Korea's grid factor, which leaves out fuel supply and "
        "infrastructure."
    ),
    "location_based": N_("Electricity is location-based, and counts as energy provision."),
    "market_based": N_("Electricity is market-based, and counts as energy provision."),
    "default_leakage": N_("Refrigerant losses are ISO 14083's default charge × leakage rate."),
    "fuel_modelled": N_("Some of the logged fuel was derived from a cost or a distance."),
    "activity_from_legs": N_(
        "The category states no activity, so all its emissions fall on the shipments that name it."
    ),
    "by_condition": N_("Emissions for one temperature condition fall on that freight alone."),
    "by_round": N_("The round's emissions were shared by notional, point-to-point activity."),
    "by_peq": N_("Emissions were shared with passengers by passenger equivalents."),
    "by_mass": N_("Emissions were shared with passengers by mass, at 100 kg each unless given."),
    "by_item": N_("Emissions were shared by the number of items."),
    "default_cleaning": N_("Tank cleaning takes the default value, and counts as operation."),
    "ownership_unstated": N_(
        "No operator was given, so the leg counts as hired transport that we pay for (Scope 3.4)."
    ),
    "counted_elsewhere": N_(
        "This leg's fuel is in the vehicle or facility logs. It adds nothing to the company "
        "inventory, and appears whole in the freight report."
    ),
    "operation_only": N_(
        "The company inventory takes this leg's operation as Scope 1. Its energy provision, "
        "electricity included, is only in the freight report."
    ),
}
