"""Sheets' columns as Django fields."""

import datetime
from collections.abc import Mapping
from typing import Any

from django import forms
from django.db import models
from django.utils.text import format_lazy
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext_lazy as _

from intake.reading.dates import PERIODS, Span, read_date
from intake.sheets import Column, Kind, Vocabulary


def choices_of(vocabulary: Vocabulary) -> list[tuple[str, Any]]:
    return [(code, gettext_lazy(label)) for code, label in vocabulary.labels.items()]


def in_language(wording: Mapping[str, str]) -> str:
    return wording.get(get_language() or "en") or wording["en"]


def label_of(column: Column) -> Any:
    label = gettext_lazy(column.label)
    return format_lazy("{} ({})", label, column.unit) if column.unit else label


class QuantityField(models.DecimalField):
    """A number as it was typed."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs = {"max_digits": 24, "decimal_places": 9} | kwargs
        super().__init__(*args, **kwargs)


def number_field(column: Column) -> Any:
    return QuantityField(label_of(column), null=True, blank=True)


def choice_field(column: Column, **options: Any) -> Any:
    assert column.vocabulary is not None
    options.setdefault("blank", not column.required)
    choices = choices_of(column.vocabulary)
    return models.CharField(label_of(column), max_length=40, choices=choices, **options)


class PeriodField(forms.CharField):
    """A day, a month or a year, written in any way that a file may write it."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("label", _("Date"))
        kwargs.setdefault("help_text", _("A day, a month or a year: 2025-03-04, 2025-03 or 2025."))
        super().__init__(**kwargs)

    def clean(self, value: Any) -> tuple[datetime.date, str] | None:
        text = super().clean(value)
        if not text:
            return None
        if (read := read_date(text)) is None:
            raise forms.ValidationError(_("Write the year first: 2025-03-04, 2025-03 or 2025."))
        return read


class DayField(PeriodField):
    """A sheet's first or last day. A month or a year stands for its own first or last."""

    def __init__(self, column: Column, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", _("Such as 2025-03-04."))
        super().__init__(label=label_of(column), required=False, **kwargs)
        self.last = column.kind is Kind.LAST_DAY

    def clean(self, value: Any) -> Any:
        if (read := super().clean(value)) is None:
            return None
        span = Span(read[0], next(months for months, name in PERIODS.items() if name == read[1]))
        return span.last if self.last else span.first

    def prepare_value(self, value: Any) -> Any:
        return value.isoformat() if isinstance(value, datetime.date) else value
