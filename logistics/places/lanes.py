"""The Clean Cargo trade lane between two ports (GLEC v3.0, module 2, tables 16 and 17)."""

from logistics.places.countries import glec_region
from logistics.places.place import Place

_COUNTRIES_OF_ZONE = {
    "northeast_asia": "KR KP JP CN HK MO TW",
    "southeast_asia": "VN KH TH MY SG ID PH BN MM TL",
    "middle_east_india": "AE SA OM QA BH KW IQ IR YE JO IN PK LK BD MV",
    "mediterranean": "IT GR MT CY TR SI HR BA ME AL BG RO UA MD GE GI MC IL PS LB SY EG LY TN DZ",
}
_ZONE_OF_COUNTRY = {
    country: zone for zone, countries in _COUNTRIES_OF_ZONE.items() for country in countries.split()
}
_ZONE_OF_REGION = {"europe": "north_europe", "asia": None}
_GROUP_OF_ZONE = {
    "northeast_asia": "asia",
    "southeast_asia": "asia",
    "north_europe": "europe",
    "mediterranean": "europe",
    "north_america_east": "north_america",
    "north_america_west": "north_america",
}
_PARTNERS = {
    "asia": "africa mediterranean middle_east_india north_america_east north_america_west "
    "north_europe oceania south_america",
    "europe": "africa south_america middle_east_india oceania",
    "mediterranean": "north_america_east north_america_west",
    "north_america": "africa oceania south_america middle_east_india",
    "north_europe": "north_america_east north_america_west mediterranean",
    "south_america": "africa",
    "southeast_asia": "northeast_asia",
}
_INTRA = (
    "africa north_america south_america northeast_asia southeast_asia mediterranean north_europe "
    "middle_east_india"
)
_LANES = {
    frozenset((one, other)): f"{one}_{other}"
    for one, others in _PARTNERS.items()
    for other in others.split()
} | {frozenset((zone,)): f"intra_{zone}" for zone in _INTRA.split()}


def trade_lane(origin: Place, destination: Place) -> str | None:
    """None where a port lies in no known country, so that the industry average applies."""
    start, end = _zone(origin), _zone(destination)
    if start is None or end is None:
        return None
    for one in (start, _GROUP_OF_ZONE.get(start, start)):
        for other in (end, _GROUP_OF_ZONE.get(end, end)):
            if lane := _LANES.get(frozenset((one, other))):
                return lane
    return "other"


def _zone(port: Place) -> str | None:
    region = glec_region(port.country)
    if region is None:
        return None
    if region == "north_america":
        return "north_america_west" if _is_pacific(port) else "north_america_east"
    return (
        _coast_of_divided_country(port)
        or _ZONE_OF_COUNTRY.get(port.country or "")
        or _ZONE_OF_REGION.get(region, region)
    )


def _is_pacific(port: Place) -> bool:
    lat, lon = port.position
    # South of 17.5° N Mexico has only its Pacific coast; the Aleutians reach past the date line.
    return lon < -99 or lon > 0 or (port.country == "MX" and lat < 17.5)


def _coast_of_divided_country(port: Place) -> str | None:
    lat, lon = port.position
    match port.country:
        case "RU" if lon > 100 or lon < 0:
            return "northeast_asia"
        case "RU" if lat < 48:
            return "mediterranean"
        case "FR" if lat < 44.5 and lon > 2:
            return "mediterranean"
        case "ES" if lat < 30:  # the Canary Islands
            return "africa"
        case "ES" if lat < 42.6 and lon > -7.5:
            return "mediterranean"
        case "MA" if lat > 35:
            return "mediterranean"
    return None
