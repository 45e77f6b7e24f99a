"""Which of our legs a carrier's shipment stands for. They are replaced, and never added to."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from exchange.ileap.receiving.categories import Register, holds_a_tce
from exchange.ileap.receiving.reading import Element, Shipment
from intake.messages import N_, Refusal
from intake.sheets import DAY, YEAR, fold
from logistics.method.legs import KILOMETRES, TONNES
from logistics.services import CHAIN_DAYS
from logistics.terms import MODES

Leg = dict[str, Any]
"""A row of the shipments sheet. A stored one also says who `delivered` it, if a carrier did."""

SIMILAR_DISTANCE = 0.1
_OURS = ("shipment", "date", "period", "site", "department", "customer", "ownership")


@dataclass(frozen=True)
class Change:
    name: str
    old: list[Leg]
    new: list[Leg]

    @property
    def years(self) -> set[int]:
        return {leg["date"].year for leg in (*self.old, *self.new)}

    @property
    def is_nothing(self) -> bool:
        def same(one: Any, other: Any) -> bool:
            both = isinstance(one, float) and isinstance(other, float)
            return abs(one - other) <= 1e-9 * max(1, one) if both else one == other

        old = {leg["record"]: leg for leg in self.old}
        return [*old] == sorted(new.get("record", 0) for new in self.new) and all(
            same(old[new["record"]].get(name), value)
            for new in self.new
            for name, value in new.items()
        )


def name_key(name: str) -> str:
    return "".join(name.split()).lower()


def _near(leg: Leg, elements: Sequence[Element]) -> bool:
    """Shipments are numbered afresh each year, so a name alone is not enough."""
    return any(
        when is None
        or abs(leg["date"] - when[0]) <= CHAIN_DAYS
        or (YEAR in (leg["period"], when[1]) and leg["date"].year == when[0].year)
        for when in (element.when for element in elements)
    )


def _resembles(leg: Leg, element: Element) -> bool:
    ends = ("origin", "destination")
    if all(
        leg[end] and (theirs := getattr(element, end)) and fold(theirs).startswith(fold(leg[end]))
        for end in ends
    ):
        return True
    km = next((leg[name] * size for name, size in KILOMETRES.items() if leg[name]), None)
    return bool(km and abs(float(element.distance_km or 0) / km - 1) <= SIMILAR_DISTANCE)


class Matcher:
    def __init__(self, register: Register, stored: Mapping[str, list[Leg]], mode: str) -> None:
        self.register, self.stored, self.fallback_mode = register, stored, mode
        self.carrier = name_key(register.carrier)
        self._taken: set[int] = set()

    def _known(self, shipment: Shipment) -> list[Leg]:
        elements = list(shipment.elements.values())
        names = {name_key(name) for name in (shipment.name, *shipment.aliases)}
        legs = [
            leg
            for name in names
            for leg in self.stored.get(name, ())
            if _near(leg, elements)
            and leg["record"] not in self._taken
            and leg["delivered"] in (None, self.carrier)
            and not (leg["effective_ownership"] or "").startswith("own")
        ]
        return sorted(legs, key=lambda leg: (leg["leg"] or 0, leg["record"]))

    def _mode(self, element: Element, known: Sequence[Leg]) -> str:
        operation = self.register.operation_of(element)
        ours = {leg["effective_mode"] for leg in known} - {"hub", None}
        mode = (operation and operation.mode) or element.mode or self.fallback_mode
        if mode or len(ours) == 1:
            return mode or ours.pop()
        template = N_("Its TOC “{name}” is not in the data. Import it again, giving the mode.")
        raise Refusal(template, name=element.operation[:80])

    def _replaced(self, mode: str, elements: Sequence[Element], known: list[Leg]) -> list[Leg]:
        legs = [leg for leg in known if leg["effective_mode"] == mode]
        named = [leg for leg in legs if name_key(leg["carrier"] or "") == self.carrier]
        if any(leg["delivered"] for leg in legs):
            return [leg for leg in legs if leg["delivered"] or leg in named]
        candidates = named or [leg for leg in legs if not leg["carrier"]]
        if len(candidates) > len(elements):
            alike = [[leg for leg in candidates if _resembles(leg, each)] for each in elements]
            candidates = [legs[0] for legs in alike if len(legs) == 1]
            if len({leg["record"] for leg in candidates}) < len(elements):
                candidates = []
        if legs and not candidates:
            raise Refusal(
                N_(
                    "It is not clear which of your legs ({mode!t}) it replaces. Give those legs, "
                    "and no others, the carrier “{carrier}”."
                ),
                mode=MODES.labels[mode],
                carrier=self.register.carrier,
            )
        return candidates

    def _leg(self, name: str, element: Element, mode: str, old: Leg | None, like: Leg) -> Leg:
        """The carrier's mass, distance and figure, on our own date, site and customer."""
        leg = dict(old) if old else {column: like.get(column) for column in _OURS}
        if leg["date"] is None:
            if element.when is None:
                raise Refusal(N_("It has no date within one year, and matches none of your legs."))
            leg["date"], leg["period"] = element.when
        mass = next((column for column in TONNES if leg.get(column) is not None), "mass_kg")
        leg |= dict.fromkeys((*TONNES, *KILOMETRES)) | {
            "shipment": leg["shipment"] or name,
            "period": leg["period"] or DAY,
            "mode": mode,
            "carrier": self.register.carrier,
            "origin": leg.get("origin") or element.origin,
            "destination": leg.get("destination") or element.destination,
            "temperature": element.temperature or leg.get("temperature"),
            mass: float(element.mass_kg) * (TONNES["mass_kg"] / TONNES[mass]),
            "distance_km": None if element.distance_km is None else float(element.distance_km),
            "distance_type": element.distance_type,
        }
        if element.wtw_kg is not None:
            category = self.register.name_for(element, mode)
            leg |= {"category": category, "round": None, "tank_cleanings": None}
        return leg

    def change_for(self, shipment: Shipment) -> Change:
        known, elements = self._known(shipment), list(shipment.elements.values())
        has_figures = elements[0].wtw_kg is not None
        earlier = [leg for leg in known if leg["delivered"]]
        if not has_figures and any(holds_a_tce(leg["category"]) for leg in earlier):
            return Change(shipment.name, [], [])  # Activity data never displaces a footprint.
        by_mode = defaultdict(list)
        for position, element in enumerate(elements):
            by_mode[self._mode(element, known)].append((position, element))
        old, new = {leg["record"]: leg for leg in earlier}, {}
        for mode, numbered in by_mode.items():
            replaced = self._replaced(mode, [element for _, element in numbered], known)
            old |= {leg["record"]: leg for leg in replaced}
            like = next(iter(replaced or known), {})
            paired = replaced if len(replaced) == len(numbered) else []
            for (position, element), leg in zip_longest(numbered, paired):
                new[position] = self._leg(shipment.name, element, mode, leg, like)
            if replaced and not paired:
                new[numbered[0][0]] |= {name: like[name] for name in ("record", "external_id")}
                for position, _ in numbered:
                    new[position]["leg"] = like["leg"]
        self._taken |= old.keys()
        in_order = sorted(old.values(), key=lambda leg: leg["record"])
        return Change(shipment.name, in_order, [new[position] for position in sorted(new)])
