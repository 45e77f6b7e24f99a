"""What must hold for any method's result, and a way to try many cases in one calculation."""

import ast
import operator
import re
from typing import NamedTuple

import pytest

from factors import editions
from intake.messages import fill
from ledger.boundary import values_for
from tests.calculating import calculate, messages

TONNES = ("co2_t", "ch4_t", "n2o_t", "co2e_t")


class Outcome(NamedTuple):
    lines: list
    problems: list
    """Each as (severity, column, English text)."""

    def values(self, column):
        return [line[column] for line in self.lines]

    def total(self, column):
        return sum(value or 0 for value in self.values(column))


def outcomes(source, cases, **settings):
    """Each case's outcome. A case is a list of rows, and must share no asset with another."""
    names = [name for name, rows in cases.items() for _ in rows]
    result = calculate(source, [row for rows in cases.values() for row in rows], **settings)
    assert_explained(source, result)
    found = {name: Outcome([], []) for name in cases}
    for line in result.lines.to_dicts():
        found[names[line["record"] - 1]].lines.append(line)
    for record, *problem in messages(result):
        found[names[record - 1]].problems.append(tuple(problem))
    return found


def sound_lines(source, rows, **settings):
    """The lines of rows that raise no problem."""
    result = calculate(source, rows, **settings)
    assert messages(result) == []
    assert_explained(source, result)
    return result.lines.to_dicts()


def exactly(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


def gases(line):
    return line["co2_t"], line["ch4_t"], line["n2o_t"]


_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_SIGNS = str.maketrans({"×": "*", "÷": "/", "−": "-", "^": "**", "²": "**2"})
_UNIT = re.compile(r" (?!max\b|v\b)[A-Za-z][\w/]*")


def _value(node, speed):
    match node:
        case ast.Constant(number):
            return number
        case ast.Name("v"):
            return speed
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, speed)
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left, speed), _value(right, speed))
        case ast.Call(ast.Name("max"), arguments):
            return max(_value(argument, speed) for argument in arguments)
    raise AssertionError(f"not arithmetic: {ast.dump(node)}")


def _worked_out(text, speed=None):
    text = re.sub(r"(?<=\d),(?=\d)", "", text).translate(_SIGNS)
    return _value(ast.parse(_UNIT.sub("", text).strip(), mode="eval").body, speed)


def assert_true(formula):
    """Work a printed formula out as its reader would, from the printed digits alone."""
    speed = None
    if at_speed := re.fullmatch(r"v = (\S+) km/h → (.*)", formula):
        speed, formula = float(at_speed[1]), at_speed[2]
    if "→" in formula:
        return
    left, right = formula.split(" = ")
    left = re.sub(r"^(\S+) (kL|t)$", r"\1 × 1000", left)
    assert _worked_out(left, speed) == pytest.approx(_worked_out(right), rel=5e-6, abs=0), formula


def assert_explained(source, result):
    """Every line has its tonnes, true formulas, known assumptions and factor rows that exist."""
    for line in result.lines.to_dicts():
        assert all(0 <= line[name] < float("inf") for name in TONNES), line
        assert line["counted"] or line["co2e_t"] == 0
        assert line["method"] in source.methods
        assert line["basis"] in source.bases.labels
        steps, rows, assumptions = (
            line[name].split(" ") if line[name] else []
            for name in ("steps", "factor_rows", "assumptions")
        )
        for step in steps:
            formula = fill(source.steps[step].formula, values_for(step, line))
            assert "–" not in formula, formula
            assert_true(formula)
        assert set(assumptions) <= set(source.assumptions)
        assert {row for row in rows if not row.startswith("own_prices:")} <= SHIPPED_ROWS
        if line["counted"]:
            assert rows and {"co2e", "leak", "non_kyoto"} & set(steps)
        else:
            assert {"cross_check", "certificate", "charged_on_site"} & set(assumptions)
    for *_, text in messages(result):
        assert not re.search(r"[{}]|(^|[ “(])–", text), text


SHIPPED_ROWS = {
    f"{name}:{row}"
    for edition in editions.shipped()
    for name, table in editions.tables_of([edition], [edition.family]).items()
    for row in table["id"]
}
