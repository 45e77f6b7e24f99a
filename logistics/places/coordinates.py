"""Coordinates as people write them: 35.1, 129.04 or 35°06'N 129°02'E."""

import re

from intake.messages import N_, Refusal
from logistics.places.place import Place
from logistics.places.sphere import Position
from logistics.places.towns import nearest_town

COUNTRY_WITHIN_KM = 1000
_NUMBER = r"\d{1,3}(?:\.\d+)?"
_ANGLE = rf"""([-+−]?)({_NUMBER})\s*
    (?:°\s*(?:({_NUMBER})\s*['′’]\s*(?:({_NUMBER})\s*(?:"|″|”|''|′′)\s*)?)?)?([NSEW]?)"""
_PAIR = re.compile(rf"\(?\s*{_ANGLE}(?:\s*[,;/]\s*|\s+){_ANGLE}\s*\)?", re.VERBOSE | re.IGNORECASE)


def read_coordinates(text: str) -> Position | None:
    """None when the text is no pair of angles at all."""
    match = _PAIR.fullmatch(text)
    if match is None:
        return None
    (first, first_side), (second, second_side) = (
        _angle(*match.groups()[:5]),
        _angle(*match.groups()[5:]),
    )
    if first_side in ("E", "W") or second_side in ("N", "S"):
        return checked(text, (second, first))
    return checked(text, (first, second))


def checked(text: str, position: Position) -> Position:
    lat, lon = position
    if abs(lat) <= 90 and abs(lon) <= 180:
        return position
    if abs(lon) <= 90 and abs(lat) <= 180:
        raise Refusal(
            N_("In “{place}” the latitude must come first. Did you mean {suggestions}?"),
            place=text,
            suggestions=f"{lon}, {lat}",
        )
    raise Refusal(
        N_("“{place}” is not on the globe: latitude runs to ±90 and longitude to ±180."), place=text
    )


def point(name: str, position: Position, country: str | None = None) -> Place:
    """Unless it is given, the country is that of the nearest town."""
    if not country:
        town, km = nearest_town(position)
        country = town.country if km <= COUNTRY_WITHIN_KM else None
    return Place(name, country, position, "point")


def _angle(sign: str, degrees: str, minutes: str, seconds: str, side: str) -> tuple[float, str]:
    size = float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    side = side.upper()
    return -size if sign in ("-", "−") or side in ("S", "W") else size, side
