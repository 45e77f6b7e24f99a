"""The audit log's names and values, which are stored as codes, in the reader's words."""

import datetime
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext

Change = tuple[Any, Any, Any]
"""A label, and the values before and after. None where there was no value."""


def plain(value: Any) -> Any:
    if isinstance(value, dict):
        return ", ".join(f"{name}: {plain(part)}" for name, part in value.items()) or "–"
    if isinstance(value, list):
        return ", ".join(str(plain(part)) for part in value) or "–"
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    return "–" if value == "" else value


@dataclass(frozen=True)
class Wording:
    label: Any
    text: Callable[[Any], Any] = plain

    @classmethod
    def of_codes(cls, label: Any, words: Mapping[Any, Any]) -> "Wording":
        """The log outlives a code, which then has to speak for itself."""
        return cls(label, lambda v: words[v] if isinstance(v, str) and v in words else plain(v))

    def change(self, before: Any, after: Any) -> Change:
        before, after = (None if value is None else self.text(value) for value in (before, after))
        return self.label, before, after


def _figure(value: str) -> str:
    return f"{Decimal(value):,f}"


def _moment(value: str) -> str:
    return f"{timezone.localtime(datetime.datetime.fromisoformat(value)):%Y-%m-%d %H:%M}"


def of_name(model: Any, name: str) -> Wording:
    if name in model.log_wordings:
        return model.log_wordings[name]
    if name == "sha256":
        return Wording(gettext("Hash"))
    field = next((f for f in model._meta.get_fields() if f.name == name), None)
    if not isinstance(field, models.Field):
        return Wording(name)
    label: Any = field.verbose_name
    if field.is_relation and label == name.replace("_", " "):
        label = field.remote_field.model._meta.verbose_name  # type: ignore[union-attr]
    if isinstance(field, models.DecimalField):
        return Wording(label, _figure)
    if isinstance(field, models.DateTimeField):
        return Wording(label, _moment)
    return Wording.of_codes(label, dict(field.flatchoices))


def _parts(value: Any) -> dict[str, Any] | None:
    """What a value is made of, if it is a dictionary or a list of them."""
    if isinstance(value, list) and all(isinstance(each, dict) for each in value):
        keys = dict.fromkeys(key for each in value for key in each)
        return {key: [each[key] for each in value if key in each] for key in keys}
    return {} if value is None else value if isinstance(value, dict) else None


def changes(model: Any, before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[Change]:
    """Of a value with parts, such as a year's settings, only the parts that differ."""
    for name in {**before, **after}:
        whole = of_name(model, name)
        old, new = _parts(before.get(name)), _parts(after.get(name))
        if old is None or new is None:
            yield whole.change(before.get(name), after.get(name))
            continue
        for key in (key for key in old | new if old.get(key) != new.get(key)):
            part = model.log_wording_of_part(name, key) or Wording(
                f"{capfirst(whole.label)} · {dict(settings.LANGUAGES).get(key, key)}"
            )
            yield part.change(old.get(key), new.get(key))
