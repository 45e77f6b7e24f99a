"""Stationary combustion as a source: its sheet, its method, and the words for what it records."""

from combustion import method
from combustion.formulas import FORMULAS
from combustion.sheets import BASES, COMBUSTION, SECTORS
from factors import prices
from factors.fuels import LIQUID_FUELS
from intake.messages import N_
from ledger import lines, priority
from ledger.options import GWP, PRICES, Option
from ledger.sources import Activity, Source, Step

SECTOR = Option(
    "sector",
    N_("Sector"),
    SECTORS,
    N_("Sets the methane factor of stationary fuel at sites that have no sector of their own."),
)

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
}
STEPS = {
    "quantity": Step(N_("Quantity"), "{quantity!n} {unit} = {whole_amount!n} {amount_unit}"),
    "litres_from_cost": Step(
        N_("Litres from cost"),
        "{cost_krw!n} KRW ÷ {price_krw_per_l!n} KRW/L = {whole_amount!n} L",
    ),
    "energy": Step(
        N_("Energy, by net calorific value"),
        "{counted_amount!n} {amount_unit} × {ncv_mj_per_unit!n} MJ/{amount_unit} ÷ 1,000,000 = "
        "{energy_tj!n} TJ",
    ),
    "co2": Step(
        N_("Carbon dioxide, with the oxidation factor"),
        "{energy_tj!n} TJ × {carbon_t_per_tj!n} tC/TJ × 44/12 × {oxidation!n} = {co2_t!n} t CO2",
    ),
    "ch4": Step(
        N_("Methane"), "{energy_tj!n} TJ × {ch4_kg_per_tj!n} kg/TJ ÷ 1,000 = {ch4_t!n} t CH4"
    ),
    "n2o": Step(
        N_("Nitrous oxide"), "{energy_tj!n} TJ × {n2o_kg_per_tj!n} kg/TJ ÷ 1,000 = {n2o_t!n} t N2O"
    ),
}
ASSUMPTIONS = {
    "basis_unstated": N_(
        "The record does not say whether it was metered or purchased, and was taken as purchased."
    ),
    "purchased_is_burned": N_("Purchased fuel was taken as burned in the period it was bought."),
    "full_oxidation": N_("All the fuel's carbon was taken as oxidised (a factor of 1)."),
}

SOURCE = Source(
    name="combustion",
    title=N_("Stationary combustion"),
    version=1,
    sheets=(COMBUSTION,),
    families=("fuels", "gwp", "prices"),
    options=(GWP, SECTOR, PRICES),
    method=method.calculate,
    methods=METHODS,
    steps=STEPS | priority.STEPS | lines.STEPS,
    assumptions=ASSUMPTIONS | priority.ASSUMPTIONS | prices.ASSUMPTIONS,
    bases=BASES,
    fuels=LIQUID_FUELS,
    activity=Activity("TJ", N_("Stationary emissions per unit of energy"), "t CO2e/TJ", 1.0),
    formulas=FORMULAS,
    public_columns=("energy_tj",),
)
