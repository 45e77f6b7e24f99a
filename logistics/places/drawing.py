"""A map of a transport chain as one SVG that needs no tiles, scripts or style sheet."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise
from typing import Final

import numpy as np

from logistics.places.coast import Resolution, rings_within
from logistics.places.routing import VIAS
from logistics.places.sea import track
from logistics.places.sphere import Floats, Position, arc, unwrapped

MODE_COLOURS: Final = {
    "road": "#c2410c",
    "rail": "#15803d",
    "sea": "#1d4ed8",
    "inland_waterway": "#0e7490",
    "air": "#7e22ce",
    "pipeline": "#57534e",
    "cable_car": "#be185d",
}
_SEA, _LAND, _SHORE, _INK = "#e3eef7", "#f7f5ef", "#b8c4cc", "#1f2937"
_MARGIN_PX = 36
_FONT_PX = 11
_LEAST_DEGREES = 2.0

Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Leg:
    mode: str
    origin: Position
    destination: Position
    origin_name: str = ""
    destination_name: str = ""
    via: str | None = None


@dataclass(frozen=True)
class _View:
    """An equirectangular projection that is true to scale along its middle parallel."""

    centre: Position
    px_per_degree: Position
    width: int
    height: int

    def pixels(self, positions: Floats | Sequence[Position]) -> Floats:
        north, east = ((np.asarray(positions) - self.centre) * self.px_per_degree).T
        return np.column_stack([self.width / 2 + east, self.height / 2 - north])


def route_geometry(leg: Leg) -> list[Position]:
    """The line of a leg, whose longitudes run on past ±180 where it crosses the date line."""
    corners = [leg.origin, leg.destination]
    if leg.mode == "sea":
        corners = track(leg.origin, leg.destination, leg.via if leg.via in VIAS else None)
    steps = (position for start, end in pairwise(corners) for position in arc(start, end)[1:])
    return unwrapped([leg.origin, *steps])


def route_map(legs: Sequence[Leg], title: str, width: int = 720, height: int = 360) -> str:
    if not legs:
        return ""
    lines = _joined([route_geometry(leg) for leg in legs])
    view = _view_of(np.concatenate(lines), width, height)
    drawn = [(leg, view.pixels(line)) for leg, line in zip(legs, lines, strict=True)]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="route-map" role="img" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" aria-label="{escape(title)}">'
        f'<title>{escape(title)}</title><rect width="{width}" height="{height}" fill="{_SEA}"/>'
        f'<path d="{"".join(_land(view))}" fill="{_LAND}" stroke="{_SHORE}" stroke-width="0.5"/>'
        f"{''.join(_line(leg, pixels) for leg, pixels in drawn)}"
        f"{''.join(_stops(drawn, view))}</svg>"
    )


def _joined(lines: list[list[Position]]) -> list[Floats]:
    """Each line moved by whole turns of the globe to begin nearest to where the last one ended."""
    joined = [np.array(lines[0])]
    for line in lines[1:]:
        turns = round((joined[-1][-1, 1] - line[0][1]) / 360)
        joined.append(np.add(line, (0, 360 * turns)))
    return joined


def _view_of(positions: Floats, width: int, height: int) -> _View:
    low, high = positions.min(axis=0), positions.max(axis=0)
    lat, lon = (low + high) / 2
    lat_span, lon_span = np.maximum(high - low, _LEAST_DEGREES)
    squeeze = max(math.cos(math.radians(lat)), 0.75 if lon_span > 60 else 0.3)
    scale = min((width - 2 * _MARGIN_PX) / lon_span / squeeze, (height - 2 * _MARGIN_PX) / lat_span)
    return _View((lat, lon), (scale, scale * squeeze), width, height)


def _land(view: _View) -> Iterator[str]:
    half = np.divide((view.height / 2, view.width / 2), view.px_per_degree)
    (south, west), (north, east) = view.centre - half, view.centre + half
    resolution: Resolution = "c" if east - west > 70 else "l" if east - west > 16 else "i"
    for turn in range(math.floor((west + 180) / 360), math.floor((east + 180) / 360) + 1):
        shift = 360 * turn
        for ring in rings_within(resolution, (south, west - shift), (north, east - shift)):
            pixels = _cropped(view.pixels(np.add(ring, (0, shift))), view)
            if len(pixels) > 2 and np.ptp(pixels, axis=0).min() >= 1:
                yield f"M{_points(pixels)}Z"


def _cropped(pixels: Floats, view: _View) -> Floats:
    """A ring pressed into a frame just outside the view, less the points that add nothing."""
    pixels = np.clip(pixels, -2, (view.width + 2, view.height + 2)).round()
    pixels = pixels[(pixels != np.roll(pixels, 1, axis=0)).any(axis=1)]
    in_line = (pixels == np.roll(pixels, 1, axis=0)) & (pixels == np.roll(pixels, -1, axis=0))
    return pixels[~in_line.any(axis=1)]


def _points(pixels: Floats) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in pixels.round(1).tolist())


def _line(leg: Leg, pixels: Floats) -> str:
    # Dashes mark the lines that only join two ends and do not show the way taken.
    dashes = "" if leg.mode in ("sea", "air") else ' stroke-dasharray="6 3"'
    return (
        f'<polyline points="{_points(pixels)}" fill="none" stroke-width="2" '
        f'stroke="{MODE_COLOURS.get(leg.mode, _INK)}" stroke-linejoin="round"{dashes}/>'
    )


def _stops(drawn: list[tuple[Leg, Floats]], view: _View) -> Iterator[str]:
    stops = [
        (name, round(float(pixels[end, 0]), 1), round(float(pixels[end, 1]), 1))
        for leg, pixels in drawn
        for name, end in ((leg.origin_name, 0), (leg.destination_name, -1))
    ]
    # The chain's two ends get the first pick of the room for labels.
    stops = list(dict.fromkeys([stops[0], stops[-1], *stops]))
    for name, x, y in stops:
        yield (
            f'<circle cx="{x:g}" cy="{y:g}" r="3.5" fill="#fff" stroke="{_INK}" '
            f'stroke-width="1.5"><title>{escape(name or "")}</title></circle>'
        )
    taken = [(x - 4, y - 4, x + 4, y + 4) for _, x, y in stops]
    lines = np.concatenate([np.linspace(p[:-1], p[1:], 20).reshape(-1, 2) for _, p in drawn])
    for name, x, y in stops:
        free = [box for box in _label_boxes(name or "", x, y, view) if not _overlaps(box, taken)]
        if name and free:
            box = min(free, key=lambda box: _covered(box, lines))
            taken.append(box)
            yield (
                f'<rect x="{box[0] - 1:.1f}" y="{box[1] + 1:.1f}" width="{box[2] - box[0]:.1f}" '
                f'height="{_FONT_PX + 2}" rx="3" fill="#fff" fill-opacity="0.75"/>'
                f'<text x="{box[0]:.1f}" y="{box[3] - 3:.1f}" font-size="{_FONT_PX}" '
                f'font-family="Jangbu Sans, sans-serif" fill="{_INK}">{escape(name)}</text>'
            )


def _label_boxes(name: str, x: float, y: float, view: _View) -> Iterator[Box]:
    """Above a stop, below it and to either side, kept inside the view."""
    width = sum(0.56 if letter.isascii() else 1 for letter in name) * _FONT_PX
    for right, down in ((-width / 2, -20), (-width / 2, 6), (8, -7), (-width - 8, -7)):
        left = max(min(x + right, view.width - width - 4), 4)
        yield left, y + down, left + width, y + down + _FONT_PX + 3


def _overlaps(box: Box, others: list[Box]) -> bool:
    return any(
        box[0] < right and left < box[2] and box[1] < bottom and top < box[3]
        for left, top, right, bottom in others
    )


def _covered(box: Box, pixels: Floats) -> int:
    return int(((pixels >= box[:2]) & (pixels <= box[2:])).all(axis=1).sum())
