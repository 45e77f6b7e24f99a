"""Numbers that remember, as a spreadsheet's formula, how they were arrived at."""

import math
import operator
from collections.abc import Callable
from typing import Final

_SUM, _PRODUCT, _POWER, _WHOLE = range(4)
_OPERATORS: Final[dict[str, tuple[int, Callable[[float, float], float], float]]] = {
    # Each one's precedence, its arithmetic, and the operand that changes nothing.
    "+": (_SUM, operator.add, 0),
    "-": (_SUM, operator.sub, 0),
    "*": (_PRODUCT, operator.mul, 1),
    "/": (_PRODUCT, operator.truediv, 1),
    "^": (_POWER, operator.pow, 1),
}


class Term(float):
    """Arithmetic on terms builds the formula and its cached value together, so they agree."""

    __slots__ = ("precedence", "text")
    text: str
    precedence: int

    def __new__(cls, value: float, text: str, precedence: int = _WHOLE) -> "Term":
        term = super().__new__(cls, value)
        term.text, term.precedence = text, precedence
        return term

    def __add__(self, other: float) -> "Term":
        return _combined(self, "+", other)

    def __radd__(self, other: float) -> "Term":
        return _combined(other, "+", self)

    def __sub__(self, other: float) -> "Term":
        return _combined(self, "-", other)

    def __rsub__(self, other: float) -> "Term":
        return _combined(other, "-", self)

    def __mul__(self, other: float) -> "Term":
        return _combined(self, "*", other)

    def __rmul__(self, other: float) -> "Term":
        return _combined(other, "*", self)

    def __truediv__(self, other: float) -> "Term":
        return _combined(self, "/", other)

    def __rtruediv__(self, other: float) -> "Term":
        return _combined(other, "/", self)

    def to_the(self, exponent: float) -> "Term":
        return _combined(self, "^", exponent)


def number(value: float) -> Term:
    """A constant as it is written in a formula. A term stays as it is."""
    if isinstance(value, Term):
        return value
    text = repr(float(value)).removesuffix(".0").upper()
    return Term(value, f"({text})" if value < 0 else text)


def _combined(left: float, sign: str, right: float) -> Term:
    precedence, apply, neutral = _OPERATORS[sign]
    if not isinstance(right, Term) and right == neutral:
        return number(left)
    if not isinstance(left, Term) and left == neutral and sign in "+*":
        return number(right)
    left, right = number(left), number(right)
    first = left.text if left.precedence >= precedence else f"({left.text})"
    second = right.text if right.precedence > precedence else f"({right.text})"
    return Term(apply(float(left), float(right)), f"{first}{sign}{second}", precedence)


def at_least(floor: float, term: Term) -> Term:
    return Term(max(floor, term), f"MAX({number(floor).text},{term.text})")


def at_most(ceiling: float, term: Term) -> Term:
    return Term(min(ceiling, term), f"MIN({number(ceiling).text},{term.text})")


def to_whole(term: Term) -> Term:
    """Half up. The first rounding takes off the noise by which a sum can miss its half."""
    return Term(math.floor(round(term, 6) + 0.5), f"ROUND(ROUND({term.text},6),0)")


def from_threshold(term: Term, threshold: Term, then: Term, below: Term) -> Term:
    text = f"IF({term.text}>={threshold.text},{then.text},{below.text})"
    return Term(then if term >= threshold else below, text)
