from typing import Any

from django import forms
from django.utils.translation import gettext as _

from accounts.forms import TenantForm
from factors.models import OwnPrice
from intake.fields import PeriodField
from intake.sheets import MONTH, period_label


class OwnPriceForm(TenantForm):
    month = PeriodField(
        label=OwnPrice._meta.get_field("month").verbose_name,
        help_text=OwnPrice._meta.get_field("month").help_text,
    )

    class Meta(TenantForm.Meta):
        model = OwnPrice
        fields = ["fuel", "month", "price_krw_per_l", "source"]

    def clean_month(self) -> str:
        date, period = self.cleaned_data["month"]
        if period != MONTH:
            raise forms.ValidationError(_("Give a month, such as 2025-03."))
        return period_label(date, period)

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        same = OwnPrice.objects.filter(fuel=values.get("fuel"), month=values.get("month"))
        if same.exclude(pk=self.instance.pk).exists():
            self.add_error("month", _("This already exists."))
        return values
