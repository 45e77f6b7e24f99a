"""The forms on which staff ask, and send an answer back."""

import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from accounts.forms.base import same_name
from exchange.models import DataRequest
from exchange.requests import carriers
from factors.fuels import REFRIGERANTS, SITE_FUELS
from intake.fields import PeriodField, choices_of
from intake.messages import Refusal
from intake.sheets import DAY, YEAR
from ledger.models import FIRST_YEAR, FROZEN, ReportingYear
from logistics import terms
from logistics.forms.suggestions import named_in_legs, suggest
from logistics.models import Category

Kind = DataRequest.Kind

USUAL_DAYS, MOST_DAYS = 14, 90
_CONTACT = ("email", "language", "days", "message")


class RequestForm(TenantForm):
    when = PeriodField(label=_("Period"), help_text=_("A month or a year: 2025-03 or 2025."))
    days = forms.IntegerField(
        label=_("Days to answer"), min_value=1, max_value=MOST_DAYS, initial=USUAL_DAYS
    )
    sections = {"email": _("How they are asked")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.sender = self.membership.user
        self.initial.setdefault("language", get_language())
        self.fields["email"].help_text = _("Optional. You get the link to pass on in any case.")
        self.fields["message"].widget.attrs["rows"] = 3

    def clean_when(self) -> Any:
        date, period = when = self.cleaned_data["when"]
        if period == DAY or not datetime.date(FIRST_YEAR, 1, 1) <= date <= timezone.localdate():
            raise forms.ValidationError(_("Give a month or a year that has begun."))
        if date.year in ReportingYear.frozen_years():
            raise forms.ValidationError(gettext(FROZEN).format(year=date.year))
        self.instance.date, self.instance.period = when
        return when

    def clean_days(self) -> int:
        days = self.cleaned_data["days"]
        self.instance.expires_on = timezone.localdate() + datetime.timedelta(days=days)
        return days

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            self.check_request(self.instance)

    def check_request(self, asked: DataRequest) -> None:
        about = ("kind", "date", "period", "mode", "category", "facility", "fuel")
        alike = DataRequest.objects.filter(**{name: getattr(asked, name) for name in about})
        running = alike.exclude(state__in=DataRequest.CLOSED)
        if any(asked.facility or same_name(asked.recipient, each.recipient) for each in running):
            self.add_error(
                None, _("This has been asked already. Make a new link there, or withdraw it.")
            )


class CarrierRequestForm(RequestForm):
    kind = forms.ChoiceField(
        label=_("What is asked for"),
        choices=[(kind.value, kind.label) for kind in (Kind.FUEL, Kind.INTENSITY)],
    )
    mode = forms.ChoiceField(label=_("Mode"), choices=choices_of(terms.MODES))
    category = forms.ChoiceField(
        label=_("TOC or HOC"),
        required=False,
        help_text=_("If empty, the carrier's own for this mode, which is added if need be."),
    )
    field_order = ["recipient", "mode", "kind", "when", "category", *_CONTACT]

    class Meta(TenantForm.Meta):
        model = DataRequest
        fields = ["recipient", "mode", "kind", "category", "email", "language", "message"]
        labels = {"recipient": _("Carrier")}
        help_texts = {"recipient": _("As your shipments name it.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = sorted({"", *Category.objects.values_list("category", flat=True)})
        self.fields["category"].choices = [(name, name or "–") for name in names]  # type: ignore[attr-defined]
        suggest(self.fields["recipient"], named_in_legs("carrier"))

    def check_request(self, asked: DataRequest) -> None:
        super().check_request(asked)
        if asked.kind == Kind.INTENSITY and asked.period != YEAR:
            self.add_error("when", _("An intensity serves a whole year. Give the year."))
        try:
            carriers.category_for(asked)
        except Refusal as refusal:
            self.add_error("category", refusal.message.text(gettext))


class MeterRequestForm(RequestForm):
    fuel = forms.ChoiceField(
        label=_("What the meter measures"),
        required=False,
        choices=[
            ("", "–"),
            *(c for c in choices_of(SITE_FUELS) if c[0] not in REFRIGERANTS.labels),
        ],
        help_text=_("If empty, the facility's usual fuel."),
    )
    field_order = ["recipient", "facility", "fuel", "when", *_CONTACT]

    class Meta(TenantForm.Meta):
        model = DataRequest
        fields = ["recipient", "facility", "fuel", "email", "language", "message"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.kind = Kind.METER
        facility = self.fields["facility"]
        facility.required = True
        if not facility.queryset.exists():  # type: ignore[attr-defined]
            facility.help_text = _("There is none yet. Add it under “Facilities” first.")

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if (facility := values.get("facility")) and "fuel" in values:
            values["fuel"] = values["fuel"] or facility.fuel
            if not values["fuel"] or values["fuel"] in REFRIGERANTS.labels:
                self.add_error("fuel", _("Choose what the meter measures."))
        return values


class SendBackForm(forms.Form):
    reply = forms.CharField(
        label=_("Why it is sent back"),
        help_text=_("They read this, and find their figures filled in."),
        max_length=1000,
        widget=forms.Textarea(attrs={"rows": 3}),
    )
