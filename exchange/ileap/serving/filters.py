"""PACT's subset of OData for footprints, and iLEAP's name–value pairs for TADs."""

import datetime
import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from exchange.ileap.terms import Json

Test = Callable[[Json], bool]

_TEXT = r"'((?:[^']|'')*)'"
_COMPARED = re.compile(rf"([\w/]+)\s+(eq|lt|le|gt|ge)\s+{_TEXT}")
_AMONG = re.compile(rf"(companyIds|productIds)/any\(\s*(\w+)\s*:\s*\(?\s*\2\s+eq\s+{_TEXT}")
_BETWEEN = re.compile(r"[\s()]*(?:and\b[\s()]*)?")
_TIMES = ("created", "updated", "pcf/referencePeriodStart", "pcf/referencePeriodEnd")
_TEXTS = ("productCategoryCpc", "pcf/geographyCountry", "status")


class UnsupportedError(Exception):
    pass


def _time(text: str) -> datetime.datetime:
    with suppress(ValueError):
        at = datetime.datetime.fromisoformat(text)
        return at if at.tzinfo else at.replace(tzinfo=datetime.UTC)
    raise UnsupportedError(f"“{text}” is not an ISO 8601 time.")


def _compared(path: str, comparison: str, text: str) -> Test:
    if path not in (*_TIMES, *_TEXTS):
        raise UnsupportedError(f"Footprints cannot be filtered by {path}.")
    read: Callable[[str], Any] = _time if path in _TIMES else str
    wanted = read(text)

    def test(footprint: Json) -> bool:
        within = footprint["pcf"] if path.startswith("pcf/") else footprint
        # A footprint is made anew by each calculation, so that is also when it was updated.
        value = within.get("created" if path == "updated" else path.removeprefix("pcf/"))
        return value is not None and getattr(operator, comparison)(read(value), wanted)

    return test


def _among(name: str, _: str, text: str) -> Test:
    return lambda footprint: text.replace("''", "'") in footprint[name]


def odata(statement: str) -> Test:
    tests, rest = [], statement
    while rest := _BETWEEN.sub("", rest, count=1):
        if found := _AMONG.match(rest):
            tests.append(_among(*found.groups()))
        elif found := _COMPARED.match(rest):
            tests.append(_compared(*found.groups()))
        else:
            raise UnsupportedError(f"This part of $filter is not supported: {rest}")
        rest = rest[found.end() :]
    return lambda footprint: all(test(footprint) for test in tests)


def _values(value: Any, name: str, under: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, part in value.items():
            yield from _values(part, name, key)
    elif isinstance(value, list):
        for part in value:
            yield from _values(part, name, under)
    elif under == name:
        yield str(value).casefold()


def pairs(wanted: Mapping[str, Sequence[str]]) -> Test:
    """Every name must match, at any depth, with any of its values in any case."""
    return lambda activity: all(
        {value.casefold() for value in values} & set(_values(activity, name))
        for name, values in wanted.items()
    )
