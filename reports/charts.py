"""A target's path as a line, over a column for each year that has a figure."""

import math

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from intake.figures import significant
from ledger.charts import margin_for, tick_for
from reports.targets import Progress

_WIDTH, _HEIGHT, _TOP, _FLOOR, _RIGHT = 440, 170, 12, 148, 10
_MOST_LABELS = 11


def path(progress: Progress) -> SafeString | str:
    if not (points := progress.points):
        return ""
    largest = max(progress.base.path, *(point.actual or 0 for point in points))
    tick = tick_for(largest)
    ticks = math.ceil(largest / tick)
    left = margin_for(ticks * tick)
    scale, slot = (_FLOOR - _TOP) / (ticks * tick), (_WIDTH - _RIGHT - left) / len(points)
    thickness, every = min(slot * 0.6, 40), math.ceil(len(points) / _MOST_LABELS)
    marks = [
        {
            "point": point,
            "label": point.year if (len(points) - 1 - n) % every == 0 else "",
            "centre": (centre := left + slot * (n + 0.5)),
            "x": centre - thickness / 2,
            "height": (point.actual or 0) * scale,
            "top": _FLOOR - (point.actual or 0) * scale,
            "on_path": _FLOOR - point.path * scale,
        }
        for n, point in enumerate(points)
    ]
    context = {
        "progress": progress,
        "width": _WIDTH,
        "height": _HEIGHT,
        "left": left,
        "thickness": thickness,
        "marks": marks,
        "grid": [(_FLOOR - n * tick * scale, significant(n * tick)) for n in range(ticks + 1)],
    }
    return render_to_string("reports/parts/path.html", context)
