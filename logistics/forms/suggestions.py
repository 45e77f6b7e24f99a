"""Text fields that offer values and still take any other."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from logistics.models import Leg
from logistics.vehicles import CLASSES

_MOST_NAMES = 300
_PAYLOADS_T = (1, 2.5, 5, 8, 11, 25)


class Suggesting(forms.TextInput):
    def __init__(self, options: Iterable[tuple[str, str]]) -> None:
        super().__init__({"autocomplete": "off"})
        self.options = list(options)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        field = super().render(name, value, {**(attrs or {}), "list": f"{name}-options"}, renderer)
        options = format_html_join("", '<option value="{}">{}</option>', self.options)
        return format_html('{}<datalist id="{}-options">{}</datalist>', field, name, options)


def suggest(field: forms.Field, options: Iterable[tuple[str, str]]) -> None:
    field.widget = Suggesting(options)


def named_in_legs(field: str) -> list[tuple[str, str]]:
    """The carriers or customers that the organisation's shipments name."""
    names = Leg.objects.exclude(**{field: ""}).order_by(field).values_list(field, flat=True)
    return [(name, "") for name in names.distinct()[:_MOST_NAMES]]


def vehicle_classes() -> list[tuple[str, str]]:
    by_payload = [(f"{tonnes} t", gettext("Truck, by its payload")) for tonnes in _PAYLOADS_T]
    return by_payload + [(code, gettext(label)) for code, label in CLASSES.labels.items()]
