"""The screens' forms, filled from JSON and described for the OpenAPI document."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import format_lazy
from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

F = TypeVar("F", bound=forms.BaseForm)
_RENAMED = {"when": "date"}
"""A record's date is `date` in files and in the API."""


def public_name(name: str) -> str:
    return _RENAMED.get(name, name)


def refuse_unknown(given: Collection[str], known: Collection[str]) -> None:
    """A misspelt name must not pass for an empty field, or for no filter."""
    if unknown := [name for name in given if name not in known]:
        raise ValidationError({name: [gettext("There is no such field.")] for name in unknown})


def errors_of(form: forms.BaseForm) -> ValidationError:
    found = form.errors.items()
    return ValidationError({public_name(name): list(map(str, texts)) for name, texts in found})


def _typed(name: str, field: forms.Field, value: Any) -> Any:
    """The value as a browser would send it."""
    if isinstance(field, forms.BooleanField):
        if isinstance(value, bool | None):
            return bool(value)
        raise ValidationError({name: [gettext("Send true or false.")]})
    if isinstance(value, bool | list | dict):
        raise ValidationError({name: [gettext("Send a text, a number or null.")]})
    return "" if value is None else value if isinstance(value, UploadedFile) else str(value)


def filled(make: Callable[..., F], given: Mapping[str, Any]) -> F:
    """A valid form. What is not given stays as the form's page would show it."""
    shown = make()
    names = {public_name(name): name for name in shown.fields}
    refuse_unknown(given, names)
    data = {field.name: field.value() for field in shown} | {
        names[name]: _typed(name, shown.fields[names[name]], value) for name, value in given.items()
    }
    files = {name: data.pop(name) for name in list(data) if isinstance(data[name], UploadedFile)}
    form = make(data=data, files=files)
    if not form.is_valid():
        raise errors_of(form)
    return form


def described(field: forms.Field, *, required: bool = False) -> serializers.Field:
    words = [text for text in (field.label, field.help_text) if text]
    options: dict[str, Any] = {
        "required": required,
        "allow_null": not required,
        "help_text": format_lazy(". ".join(["{}"] * len(words)), *words) if words else None,
    }
    limits: dict[str, Any] = {
        name: getattr(field, name, None) for name in ("min_value", "max_value")
    }
    if isinstance(field, forms.ModelChoiceField):
        return serializers.IntegerField(min_value=1, **options)
    if isinstance(field, forms.ChoiceField):
        choices: Any = field.choices
        if codes := [code for code, _label in choices if code != ""]:
            return serializers.ChoiceField(codes, **options)
    if isinstance(field, forms.DecimalField | forms.FloatField):
        return serializers.FloatField(**limits, **options)
    if isinstance(field, forms.IntegerField):
        return serializers.IntegerField(**limits, **options)
    if isinstance(field, forms.BooleanField):
        return serializers.BooleanField(**options)
    if isinstance(field, forms.FileField):
        return serializers.FileField(**options)
    return serializers.CharField(max_length=getattr(field, "max_length", None), **options)


def fields_of(form: Any, *, required: bool = True) -> dict[str, serializers.Field]:
    """Only for the document: the form itself is the one validator."""
    return {
        public_name(name): described(
            field, required=required and field.required and field.initial is None
        )
        for name, field in form.base_fields.items()
    }


def shape(name: str, fields: Mapping[str, serializers.Field]) -> Any:
    return type(name, (serializers.Serializer,), dict(fields))


def request_of(form: Any) -> Any:
    return shape(form.__name__.removesuffix("Form") + "Form", fields_of(form))
