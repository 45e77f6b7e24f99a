"""What every form shares: its look, numbers as people type them, and one organisation's choices."""

import re
import unicodedata
from decimal import Decimal
from itertools import dropwhile
from typing import Any, ClassVar

from django import forms
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from django_scopes import scopes_disabled

from accounts.forms.conflicts import MergingForm
from accounts.models import Membership, Site, TenantModel

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_DASHES = re.compile(r'(<option value=""[^>]*>)-{9}')


class BoundField(forms.BoundField):
    """Evens out what Django and allauth put into a field that is empty."""

    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> dict[str, Any]:
        attrs = super().build_widget_attrs(attrs, widget)
        repeats_label = self.field.widget.attrs.get("placeholder") == self.label
        return attrs | {"placeholder": False} if repeats_label else attrs

    def as_widget(self, *args: Any, **kwargs: Any) -> SafeString:
        return SafeString(_DASHES.sub(r"\1–", super().as_widget(*args, **kwargs)))


class Renderer(TemplatesSetting):
    bound_field_class = BoundField
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


class FigureField(forms.DecimalField):
    """Takes `1,234.5`. Any other comma is refused, since `1,5` could be read two ways."""

    widget = forms.TextInput(
        attrs={"inputmode": "decimal", "class": "figure", "autocomplete": "off"}
    )
    default_error_messages = {"invalid": _("Enter a number, such as 1,234.5.")}

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = unicodedata.normalize("NFKC", value).strip()
            value = value.replace(",", "") if _GROUPED.fullmatch(value) else value
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return f"{value.normalize():,f}" if isinstance(value, Decimal) else value


def same_name(one: str, other: str) -> bool:
    return "".join(one.split()).lower() == "".join(other.split()).lower()


def _form_field(field: models.Field, **kwargs: Any) -> forms.Field | None:
    if isinstance(field, models.DecimalField):
        kwargs.setdefault("form_class", FigureField)
    if field.is_relation:
        # Empty until a form is made for a member, so that nothing leaks by default.
        kwargs["queryset"] = field.remote_field.model._base_manager.none()  # type: ignore[union-attr]
    with scopes_disabled():
        return field.formfield(**kwargs)


class TenantForm(MergingForm):
    """Offers only what the member may see. A subclass's `Meta` inherits from this one's."""

    sections: ClassVar[dict[str, Any]] = {}
    """A heading to show before each of these fields."""
    folded_from: ClassVar[str] = ""
    """This field and those after it are folded away until one has a value or an error."""
    preview_template: ClassVar[str] = ""
    """Shown beside the form, and made again as one types."""
    unique_name: ClassVar[str] = ""
    """A field that no two rows share, whatever the spacing and case."""

    class Meta:
        formfield_callback = _form_field

    def __init__(self, *args: Any, membership: Membership, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.membership = membership
        self.instance.organisation = membership.organisation
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = membership.visible(field.queryset.model)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if name := values.get(self.unique_name):
            name = values[self.unique_name] = unicodedata.normalize("NFC", name)
            others = self.rivals().exclude(pk=self.instance.pk).values_list(self.unique_name)
            if any(same_name(name, other) for (other,) in others):
                self.add_error(self.unique_name, _("This already exists."))
        if self.membership.limited and "site" in values and self.effective_site() is None:
            self.add_error("site", _("Choose one of your sites."))
        return values

    @property
    def unfolded(self) -> bool:
        folded = dropwhile(lambda field: field.name != self.folded_from, self)
        return any(field.errors or field.value() not in (None, "") for field in folded)

    def rivals(self) -> models.QuerySet:
        """The rows among which `unique_name` must be unique."""
        model: type[TenantModel] = type(self.instance)
        return model.objects.all()

    def effective_site(self) -> Site | None:
        return self.cleaned_data.get("site")
