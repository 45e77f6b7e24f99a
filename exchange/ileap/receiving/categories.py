"""A carrier's figures as rows of the register of TOCs and HOCs, where the method finds them."""

import hashlib
import re
from collections import defaultdict, deque
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from exchange.ileap.receiving.reading import Element, Operation, Received
from intake.messages import N_, Refusal

Values = dict[str, Any]
Intensities = tuple[Decimal, Decimal]

_PLACES = Decimal("1e-9")
_NEAR = Decimal("0.001")
_REMEMBERED = 20


def holds_a_tce(name: str | None) -> bool:
    """Whether `Register.name_for` gave this name."""
    return bool(re.search(r" #[0-9a-f]{10}$", name or ""))


def _rounds_to(calculated: Decimal, stated: Decimal) -> bool:
    """Whether they differ only by the rounding of the stated figure, and by at most 0.1%."""
    half_a_digit = Decimal(5).scaleb(int(stated.as_tuple().exponent) - 1)
    return abs(calculated - stated) <= max(min(half_a_digit, stated * _NEAR), stated * _PLACES)


class Register:
    def __init__(self, carrier: str, received: Received) -> None:
        self.carrier, self.received = carrier, received
        self.of_legs: dict[str, Values] = {}
        self._operations: dict[tuple[str, bool], list[Operation]] = defaultdict(list)
        for operation in received.operations:
            self._operations[operation.name, operation.mode == "hub"].append(operation)
        self._seen: dict[Any, deque[Intensities]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))

    def _name(self, operation: str) -> str:
        return f"{self.carrier}: {operation[:100]}"

    def operation_of(self, element: Element) -> Operation | None:
        known = self._operations.get((element.operation, element.mode == "hub"), [])
        of_year = [each for each in known if element.when and element.when[0].year in each.years]
        return next(reversed(of_year or known), None)

    def stated(self) -> Iterator[Values]:
        """The TOCs and HOCs themselves. They name the carrier, and so serve its other legs."""
        distances = defaultdict(set)
        for shipment in self.received.shipments.values():
            for element in shipment.elements.values():
                distances[element.operation].add(element.distance_type)
        for each in self.received.operations:
            kinds = distances[each.name]
            for year in each.years or (None,):
                yield {
                    "category": self._name(each.name),
                    "valid_year": year,
                    "mode": each.mode,
                    "carrier": self.carrier,
                    "description": each.description,
                    "hub_type": each.hub_type or "",
                    "temperature": each.temperature or "",
                    "distance_type": (len(kinds) == 1 and next(iter(kinds))) or "",
                    "wtw_intensity": each.wtw.quantize(_PLACES),
                    "ttw_intensity": each.ttw.quantize(_PLACES),
                    "intensity_unit": each.unit,
                    "data_quality": each.quality or "",
                }

    def _intensities(self, element: Element, operation: Operation | None) -> Intensities:
        """In g/tkm or kg/t: those of its TOC or of an earlier leg, if they give its figures."""
        assert element.wtw_kg is not None and element.ttw_kg is not None
        stated, is_hub = (element.wtw_kg, element.ttw_kg), element.distance_km is None
        kg_per_unit = element.mass_kg / 1000
        if element.distance_km is not None:
            kg_per_unit *= element.distance_km / 1000
        if element.wtw_kg >= kg_per_unit * 10**9:
            raise Refusal(N_("A TCE has no mass or no distance to put its emissions on."))
        seen = self._seen[element.operation, is_hub]
        size = 1 if is_hub else 1000
        own = [(operation.wtw * size, operation.ttw * size)] if operation else []
        for pair in (*own, *seen):
            if all(map(_rounds_to, (each * kg_per_unit for each in pair), stated)):
                break
        else:
            pair = element.wtw_kg / kg_per_unit, element.ttw_kg / kg_per_unit
            seen.append(pair)
        return pair[0].quantize(_PLACES), pair[1].quantize(_PLACES)

    def name_for(self, element: Element, mode: str) -> str:
        """A category that gives exactly this TCE's emissions.

        Its name holds a digest of its values, so no later delivery changes it under the leg.
        """
        operation = self.operation_of(element)
        wtw, ttw = self._intensities(element, operation)
        values = {
            "mode": mode,
            "hub_type": (operation and operation.hub_type) or "",
            "temperature": (operation and operation.temperature) or "",
            "distance_type": element.distance_type or "",
            "wtw_intensity": wtw,
            "ttw_intensity": ttw,
            "intensity_unit": "kg_per_t" if mode == "hub" else "g_per_tkm",
            "data_quality": (operation and operation.quality) or element.quality or "",
        }
        digest = hashlib.sha256("\n".join(map(str, values.values())).encode()).hexdigest()[:10]
        name = f"{self._name(element.operation or mode)} #{digest}"
        described = {"description": operation.description if operation else ""}
        self.of_legs[name] = values | described | {"category": name, "valid_year": None}
        return name
