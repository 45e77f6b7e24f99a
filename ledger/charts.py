"""The geometry of charts. They are plain SVG, so that a page and a PDF show the same drawing.

Every part of a column is a link, and nothing is styled inline, which the pages' policy forbids.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from intake.figures import fixed, significant

COLOURS = ("#17685a", "#e0a030", "#4a7fb5", "#a4558f", "#7d9a3c", "#c4573a", "#6b7480")
_HEIGHT, _TOP, _BOTTOM, _LEFT = 240, 22, 24, 56


@dataclass(frozen=True)
class Series:
    label: str
    values: Sequence[float]
    urls: Sequence[str] = ()
    place: int | None = None
    """Its place among the colours, if it should keep one whatever it stands beside."""

    def colour(self, position: int) -> str:
        return COLOURS[(position if self.place is None else self.place) % len(COLOURS)]


def tick_for(largest: float) -> float:
    """A round step that gives three to five grid lines."""
    magnitude = 10 ** math.floor(math.log10(largest / 4))
    return next(magnitude * step for step in (1, 2, 2.5, 5, 10) if magnitude * step * 5 >= largest)


def margin_for(highest: float) -> int:
    """Room for the axis's longest label: one cut short would be another number."""
    return max(_LEFT, 10 + 7 * len(significant(highest)))


def columns(
    title: str,
    categories: Sequence[str],
    series: Sequence[Series],
    *,
    width: int = 640,
    unit: str = "t CO2e",
) -> SafeString:
    """Stacked columns of values that are not negative, with their totals above them."""
    totals = [sum(part.values[i] for part in series) for i in range(len(categories))]
    largest = max(totals, default=0) or 1
    tick = tick_for(largest)
    ticks = math.ceil(largest / tick)
    scale = (_HEIGHT - _TOP - _BOTTOM) / (ticks * tick)
    left = margin_for(ticks * tick)
    slot = (width - left) / max(len(categories), 1)
    floor, thickness = _HEIGHT - _BOTTOM, min(slot * 0.64, 64)
    places = 0 if largest >= 100 else 1 if largest >= 10 else 3
    stacks: list[dict[str, Any]] = []
    for i, category in enumerate(categories):
        centre, top, parts = left + slot * (i + 0.5), float(floor), []
        for number, part in enumerate(series):
            if (height := part.values[i] * scale) > 0:
                top -= height
                parts.append(
                    {
                        "y": top,
                        "height": height,
                        "colour": part.colour(number),
                        "title": f"{category} · {part.label}: {fixed(part.values[i], 3)} {unit}",
                        "url": part.urls[i] if part.urls else "",
                    }
                )
        total = fixed(totals[i], places) if parts else ""
        stacks.append(
            {
                "label": category,
                "centre": centre,
                "x": centre - thickness / 2,
                "top": top - 6,
                "total": total,
                "parts": parts,
            }
        )
    context = {
        "title": title,
        "unit": unit,
        "width": width,
        "height": _HEIGHT,
        "left": left,
        "thickness": thickness,
        "stacks": stacks,
        "grid": [(floor - n * tick * scale, significant(n * tick)) for n in range(ticks + 1)],
        "legend": [(part.label, part.colour(n)) for n, part in enumerate(series)],
    }
    return render_to_string("ledger/columns.html", context)


Lines = Mapping[str, Sequence[tuple[float, float]]]


def lines(
    title: str, solid: Lines, dashed: Lines, unit: str, across: str, *, width: int = 640
) -> SafeString:
    """Lines through points, from zero upwards. A dashed one has its solid namesake's colour."""
    points = [point for group in (solid, dashed) for line in group.values() for point in line]
    first, last = (of((x for x, _ in points), default=0) for of in (min, max))
    largest = max([0, *(y for _, y in points)]) or 1
    tick, span = tick_for(largest), last - first or 1
    ticks, step = math.ceil(largest / tick), math.ceil(tick_for(span))

    def at(x: float, y: float) -> tuple[float, float]:
        rise = y / (ticks * tick) * (_HEIGHT - _TOP - _BOTTOM)
        return _LEFT + (x - first) / span * (width - _LEFT - 16), _HEIGHT - _BOTTOM - rise

    legend = {label: COLOURS[n % len(COLOURS)] for n, label in enumerate({**solid, **dashed})}
    marks = range(math.ceil(first / step) * step, math.floor(last) + 1, step)
    context = {
        "title": title,
        "unit": unit,
        "across": across,
        "width": width,
        "height": _HEIGHT,
        "left": _LEFT,
        "grid": [(at(first, n * tick)[1], significant(n * tick)) for n in range(ticks + 1)],
        "marks": [(at(x, 0)[0], str(x)) for x in marks],
        "paths": [
            {
                "label": label,
                "colour": legend[label],
                "dashed": group is dashed,
                "points": " ".join("{:.1f},{:.1f}".format(*at(x, y)) for x, y in line),
            }
            for group in (dashed, solid)
            for label, line in group.items()
        ],
        "legend": legend,
        "dashed": bool(dashed),
    }
    return render_to_string("ledger/line_chart.html", context)
