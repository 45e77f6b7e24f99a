"""Figures and formulas in templates."""

import re
from typing import Any

from django import template
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString

from intake import figures

register = template.Library()
_GAS = re.compile(r"\b(?:CO2(?=e?\b)|CH4\b|N2(?=O\b))", re.ASCII)


@register.filter
def fixed(value: Any, places: int = 3) -> str:
    """Tonnes are shown to the kilogram, unless `places` says otherwise."""
    return "–" if value in (None, "") else figures.fixed(value, places)


@register.filter
def significant(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "–" if value in (None, "") else value
    return figures.significant(value, 10)


@register.filter
def signed(value: Any, places: int = 3) -> str:
    if value in (None, ""):
        return "–"
    sign = {1: "+", 0: "", -1: "−"}[int(figures.rounded(value, places).compare(0))]
    return sign + figures.fixed(abs(value), places)


@register.filter
def percent(fraction: Any) -> str:
    return "–" if fraction in (None, "") else f"{figures.fixed(fraction * 100, 1)}%"


@register.filter
def change(fraction: Any) -> str:
    return "–" if fraction in (None, "") else f"{signed(fraction * 100, 1)}%"


@register.filter
def gases(text: Any) -> SafeString:
    """Subscripts in CO2, CH4 and N2O. The Korean font has no glyph for them, so they are markup."""
    return SafeString(
        _GAS.sub(lambda gas: f"{gas[0][:-1]}<sub>{gas[0][-1]}</sub>", conditional_escape(text))
    )
