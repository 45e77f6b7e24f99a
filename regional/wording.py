"""The words for what a study's lines record. Stored studies name them by code."""

from fleet import source as fleet
from fleet.method.curves import GASES
from intake.messages import N_
from ledger import lines
from ledger.sources import Step

_SHARE = "{flow_km!n} km × {class_share!n} = {class_km!n} km"
_BY_CURVE = [f"{gas}_{step}" for gas in GASES for step in ("curve", "by_distance")]

STEPS = {
    "internal_share": Step(
        N_("Internal mileage × this class's share of what outbound trips leave"), _SHARE
    ),
    "registration_share": Step(
        N_("The traffic class's mileage inside × this class's share of its registrations"), _SHARE
    ),
    "road_share": Step(
        N_("The part driven on this road type"),
        "{class_km!n} km × {road_share!n} = {distance_km!n} km",
    ),
    "starts": Step(
        N_("Cold starts a year"), "{vehicles!n} × {starts_per_day!n} × 365 = {starts!n}"
    ),
    **{
        f"{gas}_by_starts": Step(
            fleet.STEPS[f"{gas}_by_distance"].title,
            f"{{starts!n}} × {{{gas}_g_per_start!n}} g ÷ 1,000,000 = {{{gas}_t!n}} t {gas.upper()}",
        )
        for gas in GASES
    },
    **{code: fleet.STEPS[code] for code in _BY_CURVE},
    **lines.STEPS,
}
ASSUMPTIONS = {
    "no_exhaust": N_("Electric and hydrogen vehicles emit nothing on the road."),
    "class_matched": N_("The matching table gave this class the curves of another."),
    "road_matched": N_("The road type was given the mean speed of its matched speed class."),
    "starts_inside": N_(
        "The registered vehicles' cold starts stand for those made inside the boundary."
    ),
    "curve_floored": fleet.ASSUMPTIONS["curve_floored"],
}
