"""Great circles. A position is (latitude, longitude), in degrees."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Position = tuple[float, float]
Floats = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0088  # the IUGG's mean radius


def unit_vectors(positions: ArrayLike) -> Floats:
    radians = np.radians(np.asarray(positions, dtype=np.float64))
    lat, lon = radians[..., 0], radians[..., 1]
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def arcs_km(starts: Floats, ends: Floats) -> Floats:
    """The lengths of the arcs between unit vectors."""
    chords = np.linalg.norm(starts - ends, axis=-1)
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))


def great_circle_km(start: Position, end: Position) -> float:
    lat1, lon1, lat2, lon2 = map(math.radians, (*start, *end))
    haversine = (
        math.sin((lat2 - lat1) / 2) ** 2
        + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(haversine), 1))


def nearest(vectors: Floats, position: Position) -> tuple[int, float]:
    """Which of the unit vectors is nearest to a position, and how many km away."""
    here = unit_vectors(position)
    index = int(np.einsum("ij,j->i", vectors, here).argmax())
    return index, float(arcs_km(vectors[index], here))


def arc(start: Position, end: Position, step_km: float = 150) -> list[Position]:
    """Positions along the great circle, both ends included."""
    km = great_circle_km(start, end)
    angle = km / EARTH_RADIUS_KM
    if km <= step_km or math.sin(angle) < 1e-6:  # antipodes have no one great circle
        return [start, end]
    shares = np.linspace(0, 1, math.ceil(km / step_km) + 1)[1:-1, None]
    first, last = unit_vectors([start, end])
    x, y, z = (np.sin((1 - shares) * angle) * first + np.sin(shares * angle) * last).T
    lats, lons = np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))
    return [start, *zip(lats.tolist(), lons.tolist(), strict=True), end]


def unwrapped(positions: Iterable[Position]) -> list[Position]:
    """The same line, its longitudes running on past ±180 instead of jumping at the date line."""
    line: list[Position] = []
    for lat, lon in positions:
        turns = round((line[-1][1] - lon) / 360) if line else 0
        line.append((lat, lon + 360 * turns))
    return line
