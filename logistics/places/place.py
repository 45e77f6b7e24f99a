"""A place, and how names are compared."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from intake.messages import N_, Refusal
from logistics.places.sphere import Position, great_circle_km

Kind = Literal["town", "port", "airport", "point"]

_NOT_LETTERS = re.compile(r"[\W_]+")


@dataclass(frozen=True)
class Place:
    """`name` is written so that typing it finds this place again."""

    name: str
    country: str | None
    position: Position
    kind: Kind

    def km_to(self, other: "Place") -> float:
        return great_circle_km(self.position, other.position)


class Vague(Refusal):
    """Not one place, though its country may be certain."""

    def __init__(self, template: str, country: str | None, **params: str) -> None:
        super().__init__(template, **params)
        self.country = country


class Ambiguous(Vague):
    def __init__(self, text: str, readings: Sequence[Place]) -> None:
        countries = {place.country for place in readings}
        super().__init__(
            N_("“{place}” could be more than one place. Write one of: {suggestions}."),
            countries.pop() if len(countries) == 1 else None,
            place=text,
            suggestions=listed(readings),
        )


def listed(places: Iterable[Place]) -> str:
    """Semicolons part the names, which hold commas themselves. Coordinates tell twins apart."""
    distinct = list(dict.fromkeys(places))[:6]
    names = [place.name for place in distinct]
    return "; ".join(
        name if names.count(name) == 1 else "{} ({:.3f}, {:.3f})".format(name, *place.position)
        for name, place in zip(names, distinct, strict=True)
    )


def closest(places: Iterable[Place], to: Place, count: int = 3) -> list[Place]:
    return sorted(places, key=to.km_to)[:count]


def fold(name: str) -> str:
    """A name without case, accents, spaces or punctuation.

    Hangul comes apart into its letters, so that a typing slip changes little.
    """
    return _NOT_LETTERS.sub("", unicodedata.normalize("NFKD", name).casefold())
