"""The words for a study's tables, and for the steps and assumptions that its lines name by code."""

from factors.curves import GASES
from fleet import source as fleet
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
TABLES = {
    "registrations": N_(
        "Vehicles registered in the region, by type and size, and by fuel if known. From the "
        "national registration statistics."
    ),
    "mileage": N_(
        "Kilometres a day for each class and fuel, and each fuel's share of its class. From the "
        "vehicle inspection survey. An empty size covers all sizes."
    ),
    "flows": N_(
        "Vehicles a day between zones, as a list or as one matrix for each class, with origins "
        "down the side. From the national transport database. Convert persons to vehicles first."
    ),
    "distances": N_("For flows with no distance of their own, as a list or a matrix."),
    "zones": N_(
        "Each zone's centre gives the distances that are still missing. Once this table has rows, "
        "a flow with any other zone is an error."
    ),
    "road_shares": N_(
        "How traffic divides among road types, summing to 1 or 100%. Rows with no vehicle type "
        "cover every type that has no rows of its own."
    ),
    "speeds": N_("The mean speed of each speed class, from the local speed survey."),
    "cold_starts": N_(
        "What an engine emits beyond the curves while it warms up. With no rows, this term is "
        "left out."
    ),
    "traffic_matches": N_(
        "The registered classes that carry each class of the flows. An empty cell covers any "
        "size or fuel."
    ),
    "class_matches": N_(
        "Whose curves a registered class takes. An empty cell covers anything on the left, and "
        "changes nothing on the right. The more specific row wins."
    ),
    "road_matches": N_("The speed class of each road type that has no speed of its own."),
    "fuel_sales": N_("Road fuel sold in the region in the year, for Tier 1."),
    "links": N_("Counted traffic and the length of each road link, for traffic × road length."),
    "published": N_("Figures that others have published for the region, to show beside these."),
}
