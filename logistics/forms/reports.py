from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from logistics.models import ReportNotes
from logistics.reporting.selection import Selection

_MONTHS = [("", "–"), *((month, month) for month in range(1, 13))]


def _month(label: Any) -> forms.Field:
    return forms.TypedChoiceField(label=label, choices=_MONTHS, coerce=int, required=False)


class SelectionForm(forms.Form):
    customer = forms.CharField(label=_("Customer"), max_length=200, required=False)
    shipment = forms.CharField(label=_("Shipment"), max_length=200, required=False)
    first_month = _month(_("From month"))
    last_month = _month(_("To month"))

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if (values.get("first_month") or 1) > (values.get("last_month") or 12):
            self.add_error("last_month", gettext("The period ends before it begins."))
        return values

    @property
    def selection(self) -> Selection:
        return Selection(**{name: value for name, value in self.cleaned_data.items() if value})


class NotesForm(TenantForm):
    sections = {"proxy_amount": _("For the year-on-year KPI by proxy, in place of tonnes shipped")}

    class Meta(TenantForm.Meta):
        model = ReportNotes
        fields = ["operations", "omissions", "proxy_amount", "proxy_unit"]
        widgets = {name: forms.Textarea(attrs={"rows": 4}) for name in ("operations", "omissions")}
        help_texts = {
            "omissions": _("These notes also appear in customers' statements."),
            "proxy_amount": _("Such as products sold. GLEC advises against revenue."),
        }

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        amount = values.get("proxy_amount")
        if amount is not None and not (amount > 0 and values.get("proxy_unit")):
            self.add_error("proxy_amount", gettext("Give an amount above zero, and its unit."))
        return values
