"""A user's answers about a table, which can be saved and used on the next file like it."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Final, get_args, get_origin

from intake.messages import N_, Refusal

DATE_ORDERS: Final = ("ymd", "dmy", "mdy")
DECIMAL_MARKS: Final = (".", ",")


@dataclass(frozen=True)
class Mapping:
    layout: str = ""
    """The `Table.layout` that this is for; any table, if empty."""
    sheet: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    """For a `Heading.key`, the name of the sheet's column, or "" to leave it unread."""
    units: dict[str, str] = field(default_factory=dict)
    """For a `Heading.key`, the unit of its numbers."""
    constants: dict[str, str] = field(default_factory=dict)
    """For a sheet's column, the text of every cell that is absent or empty."""
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    """For a sheet's column, what each unknown value stands for; "" is an empty cell."""
    fill_down: list[str] = field(default_factory=list)
    """The sheet's columns in which an empty cell repeats the one above."""
    date_order: str = ""
    decimal_mark: str = ""
    encoding: str = ""
    cards: dict[str, str] = field(default_factory=dict)
    """The asset that each card pays for; "" leaves the card's purchases out."""
    merchants: dict[str, bool] = field(default_factory=dict)
    """Whether to keep a merchant's purchases, whatever its name or trade suggests."""

    table: str = ""
    """The `Table.key` that this is for. It and all that follows hold for one file only."""
    skip: bool = False
    header_row: int = 0
    year: int = 0
    """The year of dates that state none."""
    cells: dict[str, str] = field(default_factory=dict)
    """Corrections, as in `{"C12": "1200"}`."""
    left_out: list[int] = field(default_factory=list)

    def owner_of(self, card: str) -> str | None:
        """A card is known by its number however spaced, or by its last four digits alone."""
        owners = {re.sub(r"[\s-]", "", number): owner for number, owner in self.cards.items()}
        number = re.sub(r"[\s-]", "", card)
        return owners.get(number, owners.get(number[-4:]))

    def reusable(self) -> "Mapping":
        return replace(self, table="", skip=False, header_row=0, year=0, cells={}, left_out=[])

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    @classmethod
    def from_dict(cls, saved: Any) -> "Mapping":
        if not isinstance(saved, dict):
            raise Refusal(_NOT_JSON)
        types = {each.name: each.type for each in fields(cls)}
        for name, value in saved.items():
            if name not in types or not _is(value, types[name]) or not _allowed(name, value):
                raise Refusal(N_("The mapping's “{name}” is unknown or not valid."), name=name)
        return cls(**saved)


_NOT_JSON = N_("A mapping is a JSON object, or a list of them.")


def _is(value: Any, kind: Any) -> bool:
    if get_origin(kind) is None:
        return type(value) is kind
    if not isinstance(value, get_origin(kind)):
        return False
    items = value.values() if isinstance(value, dict) else value
    return all(_is(item, get_args(kind)[-1]) for item in items)


def _allowed(name: str, value: Any) -> bool:
    match name:
        case "date_order":
            return value in ("", *DATE_ORDERS)
        case "decimal_mark":
            return value in ("", *DECIMAL_MARKS)
        case "year":
            return value == 0 or 1990 <= value <= 2100
        case "header_row" | "left_out":
            return all(0 <= row < 10**9 for row in (value if name == "left_out" else [value]))
        case "cells":
            return all(re.fullmatch(r"[A-Z]{1,3}[1-9]\d{0,8}", cell) for cell in value)
    return True


def load_mappings(text: str | bytes) -> list[Mapping]:
    try:
        saved = json.loads(text)
    except ValueError as error:
        raise Refusal(_NOT_JSON) from error
    return [Mapping.from_dict(each) for each in (saved if isinstance(saved, list) else [saved])]


def mapping_for(mappings: Sequence[Mapping], table: str, layout: str) -> Mapping:
    """The one for this very table, else for its layout, else for any."""
    fitting = [
        each
        for each in mappings
        if each.table == table or (not each.table and each.layout in ("", layout))
    ]
    return max(fitting, key=lambda each: (bool(each.table), bool(each.layout)), default=Mapping())
