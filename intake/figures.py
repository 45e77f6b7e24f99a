"""The one place where figures are rounded: for display only, and half up."""

from decimal import ROUND_HALF_UP, Context, Decimal

_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)


def _decimal(value: float | Decimal) -> Decimal:
    # Fifteen digits drop the binary noise, so that 1.005 is the tie that its author meant.
    return value if isinstance(value, Decimal) else Decimal(f"{value:.15g}")


def rounded(value: float | Decimal, places: int) -> Decimal:
    result = _decimal(value).quantize(Decimal(1).scaleb(-places), context=_WIDE)
    return result if result else abs(result)


def fixed(value: float | Decimal, places: int) -> str:
    """`1234.5` with two places is `1,234.50`."""
    return f"{rounded(value, places):,f}"


def significant(value: float | Decimal, digits: int = 7) -> str:
    """A value inside a formula: all its whole digits, and no trailing zeros."""
    text = fixed(value, max(0, digits - 1 - _decimal(value).adjusted()))
    return text.rstrip("0").rstrip(".") if "." in text else text
