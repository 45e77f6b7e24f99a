"""Short voyages, for which the shipping lanes are too coarse: the way over a grid of water.

Along the lanes, Incheon to Pyeongtaek (57 km apart) is 266 km, most of it out to sea and back.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from logistics.places.coast import is_land
from logistics.places.sphere import Floats, Position, arcs_km, nearest, unit_vectors

SHORT_KM = 300
CELL_DEGREES = 0.02
_MARGIN_DEGREES = 0.6
_ASHORE_KM = 8
_POND_CELLS = 50
# With their opposites, 16 headings, which lengthen a straight line by less than 3%.
_STEPS = ((0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (1, -2), (2, 1), (2, -1))


@lru_cache(maxsize=1024)
def coastal_track(origin: Position, destination: Position) -> tuple[Position, ...] | None:
    """None where the grid shows no way, as up a narrow river or round a long peninsula."""
    from scipy.sparse import csr_array  # slow to import, and only sea legs need it
    from scipy.sparse.csgraph import connected_components, dijkstra

    if abs(origin[1] - destination[1]) > 20:  # across the date line, or by a pole
        return None
    lats = _axis(origin[0], destination[0], 1)
    lons = _axis(origin[1], destination[1], 1 / max(math.cos(math.radians(origin[0])), 0.2))
    water = ~is_land(lats, lons)
    if not water.any():
        return None
    cells = np.stack(np.meshgrid(lats, lons, indexing="ij"), axis=-1)[water]
    vectors = unit_vectors(cells)
    starts, ends = _links(water)
    graph = csr_array((arcs_km(vectors[starts], vectors[ends]), (starts, ends)), (len(cells),) * 2)
    # A harbour basin may be a pond on the grid, so each end joins the nearest open water.
    _, waters = connected_components(graph, directed=False)
    open_water = vectors * (np.bincount(waters)[waters] >= _POND_CELLS)[:, None]
    (start, start_km), (end, end_km) = nearest(open_water, origin), nearest(open_water, destination)
    if max(start_km, end_km) > _ASHORE_KM:
        return None
    km, previous = dijkstra(graph, directed=False, indices=end, return_predecessors=True)
    if math.isinf(km[start]):
        return None
    way = [start]
    while way[-1] != end:
        way.append(previous[way[-1]])
    return (origin, *((lat, lon) for lat, lon in cells[way].tolist()), destination)


def _axis(one: float, other: float, stretch: float) -> Floats:
    margin = _MARGIN_DEGREES * stretch
    return np.arange(min(one, other) - margin, max(one, other) + margin, CELL_DEGREES * stretch)


def _links(water: NDArray[np.bool_]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The pairs of water cells, by their numbers, that a step joins without passing over land."""
    numbers = np.pad(water.cumsum().reshape(water.shape) * water, 2) - 1
    rows, columns = water.shape

    def beside(down: int, right: int) -> NDArray[np.int64]:
        return numbers[2 + down : 2 + down + rows, 2 + right : 2 + right + columns]

    starts, ends = [], []
    for down, right in _STEPS:
        half = int(down / 2), int(right / 2)
        passed = (down, right), half, (down - half[0], right - half[1])
        is_open = water & np.all([beside(*cell) >= 0 for cell in passed], axis=0)
        starts.append(beside(0, 0)[is_open])
        ends.append(beside(down, right)[is_open])
    return np.concatenate(starts), np.concatenate(ends)
