"""Two people editing one row: the second is told, and neither's changes are lost."""

import json
from typing import Any

from django import forms
from django.utils.translation import gettext

from accounts.models import Audited

Texts = list[str]


def _texts(value: Any) -> Texts:
    """A field's value as a browser would post it."""
    if isinstance(value, bool):
        return ["on"] if value else []
    parts = value if isinstance(value, list | tuple) else [value]
    texts = (str(part).replace("\r\n", "\n").strip() for part in parts if part is not None)
    return sorted(filter(None, texts))


class MergingForm(forms.ModelForm):
    """Its page carries the values that it was opened with, as `seen`.

    If the row has changed since, nothing is saved. The form comes back with what the other person
    changed, merged with what this one typed, so that saving again keeps both.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.is_bound and self.instance.pk and isinstance(self.instance, Audited):
            self.instance.expect_unchanged()

    @property
    def seen(self) -> str:
        if not self.instance.pk:
            return ""
        if self.is_bound:
            return self.data.get(self.add_prefix("seen"), "")
        return json.dumps(self._stored())

    def _stored(self) -> dict[str, Texts]:
        return {
            field.name: _texts(
                field.initial
                if isinstance(field.initial, bool)
                else field.field.widget.format_value(field.field.prepare_value(field.initial))
            )
            for field in self
            if not isinstance(field.field, forms.FileField)
        }

    def _opened_with(self) -> dict[str, Any]:
        try:
            seen = json.loads(self.seen) if self.is_bound else {}
        except ValueError:
            return {}
        return seen if isinstance(seen, dict) else {}

    def full_clean(self) -> None:
        seen = self._opened_with()
        stored = self._stored() if seen else {}
        theirs = {name: now for name, now in stored.items() if seen.get(name, now) != now}
        if not theirs:
            return super().full_clean()
        data: Any = self.data.copy()  # type: ignore[attr-defined]
        data[self.add_prefix("seen")] = json.dumps(stored)
        clashes = []
        for name, now in theirs.items():
            if (typed := _texts(self[name].data)) == seen[name]:
                data.setlist(self.add_prefix(name), now)
            elif typed != now:
                clashes.append(name)
        self.data = data
        super().full_clean()
        return self._report(theirs, clashes)

    def _report(self, theirs: dict[str, Texts], clashes: list[str]) -> None:
        shown = {name: self._in_words(name, texts) for name, texts in theirs.items()}
        changes = "; ".join(f"{self[name].label}: {text}" for name, text in shown.items())
        conflict = gettext(
            "Someone else changed this while you were editing it (%(changes)s). Nothing was saved. "
            "The form now holds both their changes and yours: check it, and save again."
        )
        self.add_error(None, conflict % {"changes": changes})
        clash = gettext("Someone else has changed this to “%(value)s”. Save again to replace it.")
        for name in clashes:
            self.add_error(name, clash % {"value": shown[name]})

    def _in_words(self, name: str, texts: Texts) -> str:
        words = {str(value): label for value, label in getattr(self.fields[name], "choices", ())}
        return ", ".join(str(words.get(text, text)) for text in texts) or "–"
