"""Shortest ways over searoute's network of shipping lanes, by one search for each origin."""

from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.util import module_from_spec, spec_from_file_location
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from logistics.places.coast import km_inland
from logistics.places.coastal import SHORT_KM, coastal_track
from logistics.places.datasets import shipped
from logistics.places.locodes import checked_positions
from logistics.places.routing import VIAS
from logistics.places.sphere import (
    Floats,
    Position,
    arcs_km,
    great_circle_km,
    nearest,
    unit_vectors,
)

NEAR_WATER_KM = 40
"""How far from the shore, or from a lane up a river, a port's position may lie."""

_SUEZ, _PANAMA, _CAPE, _HORN, _ARCTIC = 1, 2, 4, 8, 16
_NAMED = {"suez": _SUEZ, "panama": _PANAMA, "northwest": _ARCTIC}
# A way is chosen by closing the others into the Atlantic, so a leg that needs none is unchanged.
_CLOSED = {
    None: _ARCTIC,
    "suez": _ARCTIC | _PANAMA | _CAPE | _HORN,
    "panama": _ARCTIC | _SUEZ | _CAPE | _HORN,
    "cape": _ARCTIC | _SUEZ | _PANAMA,
}


class Network(NamedTuple):
    positions: Floats
    vectors: Floats
    starts: NDArray[np.int32]
    ends: NDArray[np.int32]
    km: Floats
    gates: NDArray[np.int32]
    """For each edge, the bits of the canals and capes that it passes."""


class Voyage(NamedTuple):
    km: float
    """Infinite where no way leads."""
    passages: tuple[str, ...]
    shortcut: tuple[Position, ...] = ()
    """The way taken, if it is not along the lanes."""


def voyages(origin: Position, destinations: Sequence[Position], via: str | None) -> list[Voyage]:
    """The way along the lanes, plus the straight approach between each port and its lane."""
    start, departure_km = _nearest_node(origin)
    km, previous = _search(start, via)
    gates = _gates_passed(previous)
    found = []
    for destination in destinations:
        end, arrival_km = _nearest_node(destination)
        passages = tuple(name for bit, name in enumerate(VIAS) if gates[end] >> bit & 1)
        voyage = Voyage(departure_km + float(km[end]) + arrival_km, passages)
        found.append(_shortened(voyage, origin, destination))
    return found


def track(origin: Position, destination: Position, via: str | None) -> list[Position]:
    """The corners of the way that `voyages` measures."""
    if shortcut := voyages(origin, [destination], via)[0].shortcut:
        return list(shortcut)
    _, previous = _search(_nearest_node(origin)[0], via)
    nodes = [_nearest_node(destination)[0]]
    while previous[nodes[-1]] >= 0:
        nodes.append(previous[nodes[-1]])
    corners = [(lat, lon) for lat, lon in _network().positions[nodes[::-1]].tolist()]
    return [origin, *corners, destination]


def is_navigable(position: Position) -> bool:
    return (
        position in checked_positions()
        or _nearest_node(position)[1] <= NEAR_WATER_KM
        or km_inland(position) <= NEAR_WATER_KM
    )


def _shortened(voyage: Voyage, origin: Position, destination: Position) -> Voyage:
    if great_circle_km(origin, destination) > SHORT_KM:
        return voyage
    shortcut = coastal_track(origin, destination)
    if shortcut is None and _nearest_node(origin)[0] == _nearest_node(destination)[0]:
        shortcut = origin, destination  # two ports of one river, say
    if shortcut is None:
        return voyage
    km = sum(great_circle_km(*step) for step in pairwise(shortcut))
    return Voyage(km, (), shortcut) if km < voyage.km else voyage


@lru_cache(maxsize=8192)
def _nearest_node(position: Position) -> tuple[int, float]:
    return nearest(_network().vectors, position)


@lru_cache(maxsize=64)
def _search(start: int, via: str | None) -> tuple[Floats, NDArray[np.int32]]:
    from scipy.sparse.csgraph import dijkstra  # slow to import, and only sea legs need it

    return dijkstra(_graph(via), indices=start, return_predecessors=True)


@cache
def _graph(via: str | None) -> Any:
    from scipy.sparse import csr_array

    network = _network()
    is_open = network.gates & _CLOSED[via] == 0
    edges = network.starts[is_open], network.ends[is_open]
    # The links across the date line have no length, which a sparse matrix could take for no link.
    km = np.maximum(network.km[is_open], 1e-9)
    return csr_array((km, edges), shape=(len(network.positions),) * 2)


def _gates_passed(previous: NDArray[np.int32]) -> NDArray[np.int32]:
    """For every node, the gates between it and the root of a search, by pointer doubling."""
    network = _network()
    used = (network.gates > 0) & (previous[network.ends] == network.starts)
    gates = np.zeros_like(previous)
    gates[network.ends[used]] = network.gates[used]
    ancestors = np.where(previous < 0, np.arange(len(previous)), previous)
    for _ in range(len(previous).bit_length()):
        gates |= gates[ancestors]
        ancestors = ancestors[ancestors]
    return gates


@cache
def _network() -> Network:
    lanes = _lanes()
    numbers = {node: number for number, node in enumerate(lanes)}
    edges = [
        (numbers[start], numbers[end], _NAMED.get(facts.get("passage", ""), 0))
        for start, links in lanes.items()
        for end, facts in links.items()
    ]
    starts, ends, gates = np.array(edges, dtype=np.int32).T
    positions = np.array(list(lanes), dtype=np.float64)[:, ::-1]
    gates |= _CAPE * _crosses(positions[starts], positions[ends], (-30, 20))
    gates |= _HORN * _crosses(positions[starts], positions[ends], (-50, -70))
    vectors = unit_vectors(positions)
    return Network(positions, vectors, starts, ends, arcs_km(vectors[starts], vectors[ends]), gates)


def _crosses(starts: Floats, ends: Floats, headland: Position) -> NDArray[np.int32]:
    """Which edges cross the meridian that runs from a headland to the South Pole."""
    lat, lon = headland
    changes_side = (starts[:, 1] < lon) != (ends[:, 1] < lon)
    is_short = np.abs(starts[:, 1] - ends[:, 1]) < 180
    return (changes_side & is_short & (starts[:, 0] + ends[:, 0] < 2 * lat)).astype(np.int32)


def _lanes() -> dict[tuple[float, float], dict[tuple[float, float], dict[str, Any]]]:
    """searoute's own edges by (longitude, latitude), without the cost of importing NetworkX."""
    spec = spec_from_file_location("marnet_dict", shipped("searoute", "data/marnet_dict.py"))
    assert spec is not None and spec.loader is not None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.edge_list
