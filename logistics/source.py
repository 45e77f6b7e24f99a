"""Freight as a source: its sheets, its settings and its method."""

from intake.messages import N_
from intake.sheets import Term, Vocabulary
from ledger.options import Option
from ledger.sources import Activity, Source
from logistics import levers, method, sheets, terms, wording
from logistics.formulas import FORMULAS

REGION = Option(
    "freight_region",
    N_("Region for freight"),
    terms.REGIONS,
    N_("Used for a leg, TOC or HOC that gives no region and has no known origin."),
)
_DETOURS = [
    f"{hundredths / 100:g}" for hundredths in (125, *range(100, 125, 5), *range(130, 185, 5))
]
DETOUR = Option(
    "detour_factor",
    N_("Detour factor"),
    Vocabulary(tuple(Term(factor, factor) for factor in _DETOURS)),
    N_(
        "A leg by road, rail or inland waterway with no distance takes the great circle × this, "
        "unless a routing server measures it."
    ),
)

SOURCE = Source(
    name="freight",
    title=N_("Freight"),
    version=1,
    sheets=(
        sheets.PLACES,
        sheets.CATEGORIES,
        sheets.ENERGY,
        sheets.REFRIGERANTS,
        sheets.ACTIVITY,
        sheets.SHIPMENTS,
    ),
    families=("freight",),
    options=(REGION, DETOUR),
    reads=tuple(method.drawn.SOURCES.values()),
    prepare=method.prepare,
    method=method.calculate,
    methods=wording.METHODS,
    steps=wording.STEPS,
    assumptions=wording.ASSUMPTIONS,
    bases=terms.BASES,
    fuels=terms.LINE_FUELS,
    activity=Activity("tkm", N_("Freight emissions per tonne-kilometre"), "g CO2e/tkm", 1e6),
    levers=levers.LEVERS,
    modes=terms.MODES,
    credit=N_(
        "Freight factors are from the GLEC Framework, © Smart Freight Centre 2023. They may be "
        "used for non-commercial purposes with this credit; commercial use needs its permission."
    ),
    own_bases=("measured_energy", "carrier"),
    formulas=FORMULAS,
    public_columns=("mode", "distance_km", "distance_type", "tkm", "wtt_t", "ttw_t", "wtw_t"),
)
