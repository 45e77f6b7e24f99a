"""The words for what the methods record: their names, their steps and their assumptions."""

from intake.messages import N_
from ledger.sources import Step

METHODS = {
    "liquid_fuel": Step(
        N_("Stationary combustion of liquid fuel (WinCL)"),
        N_(
            "CO2 is the quantity burned × the national net calorific value × the national carbon "
            "factor × 44/12 × the oxidation factor. CH4 and N2O apply the IPCC 2006 factor for the "
            "site's sector to the same energy. For each facility, fuel and month, a meter reading "
            "is preferred to a purchased quantity, and that to a cost; they are never added."
        ),
    ),
    "gaseous_fuel": Step(
        N_("Stationary combustion of gaseous fuel"),
        N_(
            "CO2 is the quantity burned × the national net calorific value × the national carbon "
            "factor × 44/12 × the oxidation factor. Billed energy becomes a quantity by the gross "
            "calorific value. CH4 and N2O apply the IPCC 2006 factor for the site's sector."
        ),
    ),
    "solid_fuel": Step(
        N_("Stationary combustion of solid fuel"),
        N_(
            "CO2 is the mass burned × the net calorific value × the CO2 factor × the oxidation "
            "factor. CH4 and N2O apply the IPCC 2006 factor for the site's sector. The CO2 of "
            "biomass is reported apart, while its CH4 and N2O are in Scope 1."
        ),
    ),
    "k_ets_tier_1": Step(
        N_("Stationary combustion, K-ETS Tier 1"),
        N_(
            "CO2 is the quantity burned × the guideline's net calorific value × the IPCC 2006 "
            "factor, with an oxidation factor of 1."
        ),
    ),
    "k_ets_tier_2": Step(
        N_("Stationary combustion, K-ETS Tier 2"),
        N_(
            "CO2 is the quantity burned × the guideline's net calorific value × its national CO2 "
            "factor (annex 12) × its oxidation factor for the fuel's state."
        ),
    ),
    "k_ets_tier_3": Step(
        N_("Stationary combustion, K-ETS Tier 3"),
        N_(
            "CO2 is the quantity burned × the measured net calorific value × the measured CO2 "
            "factor × the measured oxidation factor, or else that of Tier 2."
        ),
    ),
    "electricity": Step(
        N_("Bought electricity"),
        N_(
            "Location-based emissions are the electricity used × the national factors at the "
            "consumption end. The market-based figure gives what a contract or certificate covers "
            "that instrument's factor, and the rest the national one."
        ),
    ),
    "heat": Step(
        N_("Bought heat and steam"),
        N_("Each gas is the heat bought × the supplier's factor, or else the default factor."),
    ),
    "refrigerant": Step(
        N_("Refrigerant top-ups"),
        N_(
            "The mass topped up is taken as the mass that leaked, and is weighted by the warming "
            "potential of each gas in it. HCFCs are reported apart."
        ),
    ),
}
STEPS = {
    "quantity": Step(N_("Quantity"), "{quantity!n} {unit} = {given_amount!n} {given_unit}"),
    "converted": Step(
        N_("Quantity"), "{quantity!n} {unit} × {unit_size!n} = {given_amount!n} {given_unit}"
    ),
    "from_billed_energy": Step(
        N_("Quantity from billed energy, by gross calorific value"),
        "{given_amount!n} MJ ÷ {gcv_mj_per_unit!n} MJ/{amount_unit} = {billed_amount!n} "
        "{amount_unit}",
    ),
    "mass_from_litres": Step(
        N_("Mass from litres"),
        "{given_amount!n} L × {density_kg_per_l!n} kg/L = {billed_amount!n} kg",
    ),
    "litres_from_cost": Step(
        N_("Litres from cost"),
        "{cost_krw!n} KRW ÷ {price_krw_per_l!n} KRW/L = {billed_amount!n} L",
    ),
    "by_days": Step(
        N_("The bill's days in this year, of all its days"),
        "{billed_amount!n} × {days_in_year!n} ÷ {bill_days!n} = {whole_amount!n} {amount_unit}",
    ),
    "energy": Step(
        N_("Energy, by net calorific value"),
        "{amount!n} {amount_unit} × {ncv_mj_per_unit!n} MJ/{amount_unit} ÷ 1,000,000 = "
        "{energy_tj!n} TJ",
    ),
    "heat_energy": Step(N_("Energy"), "{amount!n} MJ ÷ 1,000,000 = {energy_tj!n} TJ"),
    "co2": Step(
        N_("Carbon dioxide, with the oxidation factor"),
        "{energy_tj!n} TJ × {carbon_t_per_tj!n} tC/TJ × 44/12 × {oxidation!n} = "
        "{all_co2_t!n} t CO2",
    ),
    "co2_oxidised": Step(
        N_("Carbon dioxide, with the oxidation factor"),
        "{energy_tj!n} TJ × {co2_kg_per_tj!n} kg/TJ ÷ 1,000 × {oxidation!n} = {all_co2_t!n} t CO2",
    ),
    "biogenic": Step(
        N_("Biogenic CO2, reported apart"),
        "{all_co2_t!n} t × {biogenic_pct!n} ÷ 100 = {biogenic_co2_t!n} t CO2",
    ),
    "fossil": Step(N_("Fossil CO2"), "{all_co2_t!n} t − {biogenic_co2_t!n} t = {co2_t!n} t CO2"),
    "ch4": Step(
        N_("Methane"), "{energy_tj!n} TJ × {ch4_kg_per_tj!n} kg/TJ ÷ 1,000 = {ch4_t!n} t CH4"
    ),
    "n2o": Step(
        N_("Nitrous oxide"), "{energy_tj!n} TJ × {n2o_kg_per_tj!n} kg/TJ ÷ 1,000 = {n2o_t!n} t N2O"
    ),
    "certified": Step(
        N_("Covered by its own contract, and by its share of the year's certificates"),
        "{contracted_kwh!n} + ({amount!n} − {contracted_kwh!n}) × {certified_share!n} = "
        "{covered_kwh!n} kWh",
    ),
    "market_based": Step(
        N_("Market-based, reported beside the location-based figure"),
        "(({amount!n} − {covered_kwh!n}) kWh × {grid_kg_co2e_per_kwh!n} kg/kWh + {covered_kwh!n} "
        "kWh × {contract_kg_co2e_per_kwh!n} kg/kWh) ÷ 1,000 = {market_co2e_t!n} t CO2e",
    ),
    "blend": Step(N_("The blend's warming potential, by mass"), "{blend} = {gwp_refrigerant!n}"),
    "leak": Step(
        N_("Gases weighted by their warming potential"),
        "{amount!n} kg ÷ 1,000 × {gwp_refrigerant!n} = {co2e_t!n} t CO2e",
    ),
    "non_kyoto": Step(
        N_("HCFCs, reported apart"),
        "{amount!n} kg ÷ 1,000 × {gwp_non_kyoto!n} = {non_kyoto_co2e_t!n} t CO2e",
    ),
}
ASSUMPTIONS = {
    "basis_unstated": N_(
        "The record does not say whether it was metered or purchased, and was taken as purchased."
    ),
    "purchased_is_burned": N_("Purchased fuel was taken as burned in the period it was bought."),
    "full_oxidation": N_("All the fuel's carbon was taken as oxidised (a factor of 1)."),
    "bill_by_days": N_("The bill runs over a year's end, and was split by days."),
    "billed_gross": N_(
        "Billed energy was taken as gross calorific value, as Korean bills give it."
    ),
    "corrected_volume": N_("Cubic metres of gas were taken as corrected to Nm3, as on a bill."),
    "lpg_is_propane": N_("LPG at a site was taken as propane."),
    "liquefied_density": N_(
        "Litres of liquefied gas were converted at the density that the fuel factor edition states."
    ),
    "net_as_gross": N_("No gross calorific value is known, so energy use is on the net value."),
    "own_values": N_("Measured or supplier's values in the record replaced the national ones."),
    "own_values_unused": N_(
        "The record's own factors were not used, since K-ETS takes them only at Tier 3."
    ),
    "heat_default": N_("Where the heat supplier's factor is not given, the default was used."),
    "contract_quality": N_(
        "The contract or certificate was taken to meet the GHG Protocol's Scope 2 quality "
        "criteria, with a factor of zero unless it states one."
    ),
    "no_residual_mix": N_(
        "Electricity with no contract takes the national factor, for want of a residual mix."
    ),
    "certificate": N_(
        "These certificates lower the market-based figure of the year's electricity at the same "
        "site and facility. This line adds nothing itself."
    ),
    "top_up_leaked": N_("The refrigerant topped up was taken to have leaked in the same period."),
    "outside_kyoto": N_("HCFCs are not among the Kyoto gases, so they are outside the scopes."),
}
