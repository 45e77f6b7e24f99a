"""Sentences that are made in one place and read, perhaps years later, in another language.

A message is kept as its English template and its values, and translated only when it is shown.
In a template, `{name!t}` translates the value too and `{name!n}` formats it as a figure.
"""

import string
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from intake.figures import significant

Translate = Callable[[str], str]

REWORDED = {
    "{count!n} warning(s) about the records are open.": "Warnings about the records: {count!n}.",
    "Not imported ({reason!t}): {count!n} row(s), namely {rows}.": (
        "{count!n} rows were not imported ({reason!t}): {rows}."
    ),
    "{count!n} row(s) cover several months, among which they were shared equally.": (
        "Rows that cover several months, and were shared equally among them: {count!n}."
    ),
    "{count!n} row(s) cover several months, and were dated in the first of them.": (
        "Rows that cover several months, and were dated in the first: {count!n}."
    ),
    "{count!n} row(s), of which this is the first, are there already and count once.": (
        "Rows that are there already and count once, starting with this one: {count!n}."
    ),
    "{count!n} record(s) from the earlier file lie within this file's dates but are not in it. "
    "They are still counted.": (
        "Records of the earlier file that lie within this file's dates but are not in it: "
        "{count!n}. They are still counted."
    ),
}
"""Templates that are stored in installations but no longer in the catalogue, with today's."""


def N_(text: str) -> str:  # noqa: N802 (gettext's own name for this marker)
    """Mark a sentence for the catalogue without translating it yet."""
    return text


class _Formatter(string.Formatter):
    def __init__(self, translate: Translate) -> None:
        self.translate = translate

    def convert_field(self, value: Any, conversion: str | None) -> str:
        if value is None or value == "":
            return "–"
        if isinstance(value, list | tuple):
            return ", ".join(self.convert_field(item, conversion) for item in value)
        if conversion == "t":
            return self.translate(str(value))
        if conversion == "n":
            return significant(value)
        return str(value)


def fill(template: str, values: Mapping[str, Any], translate: Translate = str) -> str:
    """Put values into a template that needs no translation itself, such as a formula."""
    return _Formatter(translate).vformat(template, (), values)


@dataclass(frozen=True)
class Message:
    template: str
    params: Mapping[str, Any] = field(default_factory=dict)

    def text(self, translate: Translate = str) -> str:
        return fill(translate(REWORDED.get(self.template, self.template)), self.params, translate)


@dataclass(frozen=True)
class Recalculable:
    """The route that recalculates something, and who may post to it."""

    route: str
    argument: int
    permission: Any


class Refusal(Exception):  # noqa: N818
    """Something cannot be done, for a reason that the user can act on."""

    draft: Recalculable | None = None
    """Set if recalculating this would end the refusal. Its page then has the button."""

    def __init__(self, template: str, **params: Any) -> None:
        self.message = Message(template, params)
        super().__init__(self.message.text())

    @property
    def headers(self) -> dict[str, str]:
        """A draft's figures may only have been replaced by newer ones while they were read."""
        return {"Retry-After": "0"} if self.draft else {}
