"""A list of JSON objects as a sheet's table, read a column at a time."""

import math
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import polars as pl
from django import forms
from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from api.errors import MOST_ERRORS
from api.forms import refuse_unknown, shape
from intake import problems
from intake.fields import DayField, PeriodField, label_of
from intake.messages import N_, Message
from intake.reading import choices
from intake.reading.findings import Unreadable
from intake.sheets import DAYS, Column, Kind, Sheet
from ledger.importing import LONGEST_TEXT
from ledger.sheets import LARGEST

_LONGEST_NOTE = 2000
Fault = tuple[int, str, str]
"""A row's index, a column and a sentence."""


class NoteSerializer(serializers.Serializer):
    field = serializers.CharField(allow_null=True)
    message = serializers.CharField()


def listed(body: Mapping[str, Any], key: str, most: int, least: int = 1) -> list[dict[str, Any]]:
    """The objects under the body's one `key`."""
    refuse_unknown(body, [key])
    items = body.get(key)
    if not isinstance(items, list) or not least <= len(items) <= most:
        text = gettext("Send a list of {least} to {most} objects.")
        raise ValidationError({key: [text.format(least=least, most=f"{most:,}")]})
    wrong = (index for index, item in enumerate(items) if not isinstance(item, dict))
    refuse(key, ((index, "", gettext("Send a JSON object.")) for index in wrong))
    return items


def _path(key: str, index: int, column: str) -> str:
    return f"{key}.{index}.{column}" if column else f"{key}.{index}"


def refuse(key: str, faults: Iterable[Fault]) -> None:
    found: dict[str, Any] = {}
    for index, column, text in sorted(faults)[:MOST_ERRORS]:
        found.setdefault(_path(key, index, column), []).append(text)
    if found:
        raise ValidationError(found)


def notes(key: str, faults: Iterable[Fault]) -> list[dict[str, str]]:
    return [{"field": _path(key, index, name), "message": text} for index, name, text in faults]


def faults_of(found: pl.DataFrame, number: str = "record") -> list[Fault]:
    """The first of a method's problems, whose rows are numbered from 1."""
    return [
        (row[number] - 1, row["column"] or "", problems.message_of(row).text(gettext))
        for row in found.sort(number, maintain_order=True).head(MOST_ERRORS).to_dicts()
    ]


def _number(value: str | float) -> float:
    with suppress(ValueError, OverflowError):
        if abs(number := float(value)) < LARGEST:
            return number
        if not math.isnan(number):
            raise Unreadable(N_("This number is too large to be right."))
    raise Unreadable(N_("Send a number, such as 1234.5."))


def _text(most: int, value: Any) -> str | None:
    text = unicodedata.normalize("NFC", " ".join(str(value).split()))
    if len(text) > most:
        raise Unreadable(N_("This text is longer than {most} characters."), most=most)
    return text or None


def _code(column: Column, sheet: Sheet, value: Any) -> str:
    assert column.vocabulary is not None
    if value in column.vocabulary.labels:
        return value
    meant = choices.meaning(str(value), column, sheet) or {}
    if list(meant) != [column.name]:
        raise choices.unknown(str(value), column.vocabulary)
    return meant[column.name]


def _reader(column: Column, sheet: Sheet) -> Callable[[Any], Any]:
    if column.kind is Kind.DATE:
        return PeriodField(required=False).clean
    if column.kind in DAYS:
        return DayField(column).clean
    if column.kind is Kind.CHOICE:
        return partial(_code, column, sheet)
    if column.kind is Kind.NUMBER:
        return _number
    return partial(_text, LONGEST_TEXT if sheet.dated else _LONGEST_NOTE)


def _cell(read: Callable[[Any], Any], value: Any, required: bool) -> tuple[Any, str]:
    """The cell's value, or why it has none."""
    try:
        result = None if value in (None, "") else read(value)
    except Unreadable as fault:
        return None, Message(fault.template, fault.params).text(gettext)
    except forms.ValidationError as error:
        return None, error.messages[0]
    return result, gettext("This field is required.") if required and result is None else ""


def _cells(column: Column, sheet: Sheet, values: list[Any], faults: list[Fault]) -> list[Any]:
    read, known, cells = _reader(column, sheet), {}, []
    for index, value in enumerate(values):
        if isinstance(value, bool | list | dict):
            cell, fault = None, gettext("Send a text, a number or null.")
        else:
            if (key := (type(value), value)) not in known:
                known[key] = _cell(read, value, column.required)
            cell, fault = known[key]
        cells.append(cell)
        if fault:
            faults.append((index, column.name, fault))
    return cells


def table(
    sheet: Sheet, columns: Sequence[Column], items: Sequence[Mapping[str, Any]], key: str
) -> pl.DataFrame:
    """The sheet's schema, and any of `columns` that it lacks as text. Records count from 1."""
    used, faults = set().union(*items), []
    if unknown := used - {column.name for column in columns}:
        text = gettext("There is no such field.")
        faults = [(i, name, text) for i, item in enumerate(items) for name in unknown & set(item)]
    cells: dict[str, Any] = {"record": range(1, len(items) + 1)}
    for column in (each for each in columns if each.name in used or each.required):
        values = _cells(column, sheet, [item.get(column.name) for item in items], faults)
        if column.kind is Kind.DATE:
            cells["period"] = [when and when[1] for when in values]
            values = [when and when[0] for when in values]
        cells[column.name] = values
    refuse(key, faults)
    given = pl.DataFrame(cells, schema={name: sheet.schema.get(name, pl.String) for name in cells})
    return pl.concat([sheet.frame(), given], how="diagonal")


def _described(column: Column) -> serializers.Field:
    options: dict[str, Any] = {"required": column.required, "allow_null": not column.required}
    options["help_text"] = label_of(column)
    if column.vocabulary:
        return serializers.ChoiceField(list(column.vocabulary.labels), **options)
    if column.kind is Kind.NUMBER:
        return serializers.FloatField(**options)
    return serializers.CharField(max_length=LONGEST_TEXT, **options)


def row_shape(name: str, columns: Sequence[Column]) -> Any:
    return shape(name, {column.name: _described(column) for column in columns})
