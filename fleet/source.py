"""Road vehicles as a source: their sheets, their method, and the words for what it records."""

from combustion.method import grid
from factors import prices, suppliers
from factors.fuels import ROAD_FUELS
from fleet import levers, method, plausibility
from fleet.formulas import FORMULAS
from fleet.sheets import BASES, FLEET, VEHICLES
from intake.messages import N_
from intake.sheets import Term, Vocabulary
from ledger import k_ets, lines, priority
from ledger.options import GWP, PRICES, REGIME, Option
from ledger.sources import Activity, Source, Step

FLEET_METHOD = Option(
    "fleet_method",
    N_("Method for vehicles"),
    Vocabulary((Term("distance", N_("By distance (WinCL)")), Term("fuel", N_("By fuel (IPCC)")))),
    N_(
        "WinCL's method turns litres into kilometres, and usually gives less than the carbon in "
        "the fuel. The dashboard shows the gap."
    ),
)

METHODS = {
    "road_distance": Step(
        N_("Road vehicles, by distance (WinCL)"),
        N_(
            "Each gas is the distance × the national emission factor for the vehicle's class at "
            "its mean speed, or the supplier's factor where there is one. For each vehicle and "
            "month, a distance is preferred to litres, and litres to a cost; they are never added. "
            "Litres become distance by fuel economy, and a cost becomes litres by price."
        ),
    ),
    "road_fuel": Step(
        N_("Road vehicles, by fuel (IPCC Tier 1 and 2)"),
        N_(
            "CO2 is the fuel volume × the national net calorific value × the national carbon "
            "factor × 44/12. CH4 and N2O apply the IPCC 2006 road factors to the same energy. For "
            "each vehicle and month, litres are preferred to a cost, and that to a distance; they "
            "are never added."
        ),
    ),
    "road_k_ets": Step(
        N_("Road vehicles, K-ETS Tier 1"),
        N_(
            "Each gas is the fuel volume × the guideline's net calorific value × the IPCC 2006 "
            "factor, with no oxidation factor. Missing litres are the cost ÷ the price, or the "
            "distance ÷ the fuel economy."
        ),
    ),
    "road_electricity": Step(
        N_("Electric vehicles"),
        N_(
            "Electricity charged away from the organisation's sites takes the national factors. "
            "What is charged at its sites is on their meters, and is not counted again."
        ),
    ),
}


def _curve(gas: str, title: str) -> Step:
    return Step(title, f"v = {{speed_kmh!n}} km/h → {{{gas}_curve}} = {{{gas}_g_per_km!n}} g/km")


def _by_distance(gas: str, title: str) -> Step:
    product = f"{{distance_km!n}} km × {{{gas}_g_per_km!n}} g/km ÷ 1,000,000"
    return Step(title, f"{product} = {{{gas}_t!n}} t {gas.upper()}")


def _by_fuel(gas: str, title: str) -> Step:
    product = f"{{energy_tj!n}} TJ × {{{gas}_kg_per_tj!n}} kg/TJ ÷ 1,000"
    return Step(title, f"{product} = {{{gas}_t!n}} t {gas.upper()}")


STEPS = {
    "litres_from_cost": Step(
        N_("Litres from cost"),
        "{cost_krw!n} KRW ÷ {price_krw_per_l!n} KRW/{volume_unit} = {whole_volume!n} {volume_unit}",
    ),
    "distance_from_volume": Step(
        N_("Distance from fuel"),
        "{whole_volume!n} {volume_unit} × {economy_km_per_l!n} km/{volume_unit} = {whole_km!n} km",
    ),
    "volume_from_distance": Step(
        N_("Fuel from distance"),
        "{whole_km!n} km ÷ {economy_km_per_l!n} km/{volume_unit} = {whole_volume!n} {volume_unit}",
    ),
    "kwh_from_distance": Step(
        N_("Electricity from distance"),
        "{whole_km!n} km ÷ {economy_km_per_kwh!n} km/kWh = {whole_amount!n} kWh",
    ),
    "co2_curve": _curve("co2", N_("CO2 factor at the mean speed")),
    "ch4_curve": _curve("ch4", N_("CH4 factor at the mean speed")),
    "n2o_curve": _curve("n2o", N_("N2O factor at the mean speed")),
    "co2_by_distance": _by_distance("co2", N_("Carbon dioxide")),
    "ch4_by_distance": _by_distance("ch4", N_("Methane")),
    "n2o_by_distance": _by_distance("n2o", N_("Nitrous oxide")),
    "energy": Step(
        N_("Energy, by net calorific value"),
        "{volume!n} {volume_unit} × {ncv_mj_per_unit!n} MJ/{volume_unit} ÷ 1,000,000 = "
        "{energy_tj!n} TJ",
    ),
    "energy_by_mass": Step(
        N_("Energy, by net calorific value"),
        "{volume!n} L × {density_kg_per_l!n} kg/L × {ncv_mj_per_unit!n} MJ/kg ÷ 1,000,000 = "
        "{energy_tj!n} TJ",
    ),
    "co2_by_fuel": Step(
        N_("Carbon dioxide"),
        "{energy_tj!n} TJ × {carbon_t_per_tj!n} tC/TJ × 44/12 = {co2_t!n} t CO2",
    ),
    "ch4_by_fuel": _by_fuel("ch4", N_("Methane")),
    "n2o_by_fuel": _by_fuel("n2o", N_("Nitrous oxide")),
    "compared_with_road_fuel": Step(
        N_("For comparison only: the same fuel by the fuel-based method"),
        "{volume!n} {volume_unit} → {energy_tj!n} TJ → {fuel_based_co2e_t!n} t CO2e",
    ),
    "compared_with_road_distance": Step(
        N_("For comparison only: the same fuel by WinCL's distance method"),
        "{volume!n} {volume_unit} × {economy_km_per_l!n} km/{volume_unit} → "
        "{distance_based_co2e_t!n} t CO2e",
    ),
}
ASSUMPTIONS = {
    "urban_speed": N_("Urban driving was taken at a mean speed of 50 km/h."),
    "highway_speed": N_("Highway driving was taken at a mean speed of 80 km/h."),
    "road_unstated": N_("No road or speed was given, so urban driving at 50 km/h was assumed."),
    "supplier_factor": N_("The vehicle supplier's emission factor replaced the national curve."),
    "curve_floored": N_("A national curve is below zero at this speed, and was stopped at zero."),
    "national_economy": N_(
        "Fuel and distance were converted at the class's national fuel economy."
    ),
    "own_economy": N_("Fuel and distance were converted at the vehicle's own fuel economy."),
    "lpg_density": N_(
        "Road LPG was taken as butane, with the density that the fuel factor edition states."
    ),
    "charged_on_site": N_(
        "The vehicle charged at the organisation's own site, whose meter holds this electricity "
        "already. This record adds nothing."
    ),
    "size_derived": N_("The size class was derived from the vehicle's specification."),
    "ownership_unstated": N_(
        "No ownership was given, so the vehicle was taken as owned (Scope 1)."
    ),
}

SOURCE = Source(
    name="fleet",
    title=N_("Road vehicles"),
    version=1,
    sheets=(VEHICLES, FLEET),
    families=("road", "fuels", "gwp", "prices", "grid", "k_ets"),
    options=(REGIME, GWP, FLEET_METHOD, PRICES),
    method=method.calculate,
    methods=METHODS,
    steps=STEPS | grid.STEPS | k_ets.STEPS | priority.STEPS | lines.STEPS,
    assumptions=ASSUMPTIONS | priority.ASSUMPTIONS | prices.ASSUMPTIONS | suppliers.ASSUMPTIONS,
    bases=BASES,
    fuels=ROAD_FUELS,
    activity=Activity("km", N_("Vehicle emissions per kilometre"), "g CO2e/km", 1e6),
    levers=levers.LEVERS,
    formulas=FORMULAS,
    implausible=plausibility.RULES,
    public_columns=("distance_km", "speed_kmh", "co2_g_per_km"),
)
