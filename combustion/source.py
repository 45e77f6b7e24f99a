"""What sites burn, buy and leak, as a source: its sheet, its settings and its method."""

from combustion import levers, method, wording
from combustion.formulas import FORMULAS
from combustion.method import grid
from combustion.sheets import BASES, COMBUSTION, SECTORS
from factors import prices, suppliers
from factors.fuels import SITE_FUELS
from intake.messages import N_
from ledger import k_ets, lines, priority
from ledger.options import GWP, PRICES, REGIME, Option
from ledger.sources import Activity, Source

SECTOR = Option(
    "sector",
    N_("Sector"),
    SECTORS,
    N_("Sets the methane factor of stationary fuel at sites that have no sector of their own."),
)

SOURCE = Source(
    name="combustion",
    title=N_("Fuel and energy at sites"),
    version=1,
    sheets=(COMBUSTION,),
    families=("fuels", "gwp", "prices", "grid", "refrigerants", "k_ets"),
    options=(REGIME, GWP, SECTOR, PRICES),
    method=method.calculate,
    methods=wording.METHODS,
    steps=wording.STEPS | grid.STEPS | k_ets.STEPS | priority.STEPS | lines.STEPS,
    assumptions=wording.ASSUMPTIONS
    | priority.ASSUMPTIONS
    | prices.ASSUMPTIONS
    | suppliers.ASSUMPTIONS,
    bases=BASES,
    fuels=SITE_FUELS,
    activity=Activity("TJ", N_("Site emissions per unit of energy"), "t CO2e/TJ", 1.0),
    levers=levers.LEVERS,
    formulas=FORMULAS,
    public_columns=("energy_tj",),
)
