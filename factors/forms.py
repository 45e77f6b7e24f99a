from decimal import Decimal
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from factors import uploads
from factors.models import Draft, OwnPrice, SupplierFactor
from factors.prices import PLAUSIBLE_KRW_PER_L
from factors.suppliers import OWN_FUELS, national_fuels
from factors.wording import Head
from intake.fields import PeriodField
from intake.messages import N_, Message
from intake.sheets import MONTH, period_label

MOST_UPLOAD_BYTES = 5 * 2**20
PLAUSIBLE_RATIO = 2
"""A supplier's value that is further from the national one is in another unit."""


def _require_within(value: Decimal, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:
        template = N_("{value!n} is outside {low!n}–{high!n} {unit}. Check the unit.")
        params = {"value": value, "low": low, "high": high, "unit": unit}
        raise forms.ValidationError(Message(template, params).text(gettext))


class MonthField(PeriodField):
    def __init__(self, label: Any) -> None:
        super().__init__(label=label, help_text=_("Such as 2025-03."))

    def clean(self, value: Any) -> Any:
        date, period = super().clean(value) or (None, "")
        if date is None or period != MONTH:
            raise forms.ValidationError(_("Give a month, such as 2025-03."))
        return period_label(date, period)


class OwnPriceForm(TenantForm):
    month = MonthField(_("Month"))

    class Meta(TenantForm.Meta):
        model = OwnPrice
        fields = ["fuel", "month", "price_krw_per_l", "source"]

    def clean_price_krw_per_l(self) -> Decimal:
        price = self.cleaned_data["price_krw_per_l"]
        _require_within(price, *PLAUSIBLE_KRW_PER_L, "KRW/L")
        return price

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        same = OwnPrice.objects.filter(fuel=values.get("fuel"), month=values.get("month"))
        if same.exclude(pk=self.instance.pk).exists():
            self.add_error("month", _("This already exists."))
        return values


def fuel_name(code: str) -> str:
    return Head(OWN_FUELS, "fuel").text(code)


class SupplierFactorForm(TenantForm):
    fuel = forms.ChoiceField(label=_("Fuel"), help_text=_("Its unit is given in brackets."))
    first_month = MonthField(_("From month"))
    last_month = MonthField(_("To month"))
    sections = {"ncv_mj_per_unit": _("The supplier's values. An empty one stays national.")}

    class Meta(TenantForm.Meta):
        model = SupplierFactor
        fields = [
            *("fuel", "supplier", "site", "first_month", "last_month"),
            *("ncv_mj_per_unit", "carbon_t_per_tj", "source"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fuels = [(c, f"{fuel_name(c)} ({row['unit']})") for c, row in national_fuels().items()]
        self.fields["fuel"].choices = [("", "–"), *fuels]  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if not self.errors:
            self.instance.unit = national_fuels()[values["fuel"]]["unit"]
            self._check_period(values)
            self._check_values(values)
        return values

    def _check_period(self, values: dict[str, Any]) -> None:
        first, last = values["first_month"], values["last_month"]
        rivals = SupplierFactor.objects.filter(
            fuel=values["fuel"], site=values["site"], first_month__lte=last, last_month__gte=first
        )
        if last < first:
            self.add_error("last_month", _("The period ends before it begins."))
        elif other := rivals.exclude(pk=self.instance.pk).first():
            text = gettext("Its dates overlap those of the row {other}.")
            self.add_error("first_month", text.format(other=other))

    def _check_values(self, values: dict[str, Any]) -> None:
        given = {name: values[name] for name in OWN_FUELS.numbers if values[name] is not None}
        if not given:
            self.add_error("ncv_mj_per_unit", _("Give a calorific value, a carbon factor or both."))
        units = {"ncv_mj_per_unit": f"MJ/{self.instance.unit}", "carbon_t_per_tj": "tC/TJ"}
        for name, value in given.items():
            usual = national_fuels()[values["fuel"]][name]
            try:
                _require_within(
                    value, usual / PLAUSIBLE_RATIO, usual * PLAUSIBLE_RATIO, units[name]
                )
            except forms.ValidationError as error:
                self.add_error(name, error)


class DraftForm(forms.Form):
    title_ko = forms.CharField(label=_("Title in Korean"), max_length=200)
    title_en = forms.CharField(label=_("Title in English"), max_length=200)
    first_year = forms.IntegerField(
        label=_("From year"),
        help_text=_("If empty, there is no limit."),
        required=False,
        min_value=1990,
        max_value=2100,
    )
    last_year = forms.IntegerField(
        label=_("To year"),
        help_text=_("If empty, there is no limit."),
        required=False,
        min_value=1990,
        max_value=2100,
    )
    by_choice = forms.BooleanField(
        label=_("Only by a manager's choice: never a year's default"), required=False
    )
    notes_ko = forms.CharField(label=_("Notes in Korean"), widget=forms.Textarea({"rows": 6}))
    notes_en = forms.CharField(label=_("Notes in English"), widget=forms.Textarea({"rows": 6}))

    def __init__(self, *args: Any, draft: Draft, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {
            **{f"title_{language}": text for language, text in draft.title.items()},
            **{f"notes_{language}": text for language, text in draft.notes.items()},
            "first_year": draft.first_year,
            "last_year": draft.last_year or None,
            "by_choice": draft.last_year == 0,
        }

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if (values.get("first_year") or 0) > (values.get("last_year") or 9999):
            self.add_error("last_year", _("The period ends before it begins."))
        return values

    @property
    def details(self) -> dict[str, Any]:
        values = self.cleaned_data
        return {
            name: {each: values[f"{name}_{each}"].replace("\r\n", "\n") for each in ("en", "ko")}
            for name in ("title", "notes")
        } | {
            "first_year": values["first_year"],
            "last_year": 0 if values["by_choice"] else values["last_year"],
        }


class UploadForm(forms.Form):
    file = forms.FileField(label=_("File"))
    mode = forms.ChoiceField(
        label=_("What to do with its rows"),
        initial=uploads.MERGE,
        choices=[
            (uploads.MERGE, _("Add new rows and update the others")),
            (uploads.ADD, _("Add new rows only")),
            (uploads.REPLACE, _("Replace the table, removing rows that the file lacks")),
        ],
    )

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > MOST_UPLOAD_BYTES:
            raise forms.ValidationError(_("A factor table's file is at most 5 MB."))
        return file


class PublishForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("Why the warnings can stand"),
        help_text=_("Everyone who reads the edition will see this."),
        widget=forms.Textarea({"rows": 3}),
        required=False,
    )
