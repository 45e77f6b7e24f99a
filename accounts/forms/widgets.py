from html import escape
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString


class SelectWidget(forms.Select):
    """For a link to one of thousands. Django would make an instance and render a template each."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        choices: Any = self.choices
        rows = choices.queryset
        labels = [("", str(choices.field.empty_label)), *rows.model.labels(rows)]
        chosen = self.format_value(value) or [""]
        options = "".join(
            f'<option value="{pk}"{" selected" * (str(pk) in chosen)}>{escape(label)}</option>'
            for pk, label in labels
        )
        attributes = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, attributes, SafeString(options))
