from typing import Any

import polars as pl
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from accounts.forms.widgets import SelectWidget
from fleet import services
from fleet.method import classes
from fleet.models import DrivingLog, Vehicle
from fleet.sheets import ATTRIBUTES, SIZES
from fleet.store import REGISTER, STORE
from intake.fields import PeriodField
from ledger.forms import CheckedForm, RecordForm

_DETAILS = [column.name for column in ATTRIBUTES]


class VehicleForm(CheckedForm):
    unique_name = "plate"
    sections = {
        "displacement_cc": _("Specification, from which the size class is derived"),
        "economy_km_per_l": _("The supplier's figures, which replace the national ones"),
        "applies_from": _("If the vehicle has moved or changed hands"),
    }
    applies_from = PeriodField(
        label=_("The new site, department or ownership applies from"),
        help_text=_("Earlier records keep the old ones. Leave this empty to correct all of them."),
        required=False,
    )
    preview_template = "fleet/vehicle_preview.html"
    size_class = ""

    class Meta(TenantForm.Meta):
        model = Vehicle
        fields = ["plate", *_DETAILS]
        help_texts = {"size": _("Leave this empty to derive it from the specification.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["vehicle_type"].required = self.fields["fuel"].required = True
        if not self.instance.pk:
            del self.fields["applies_from"]

    def find_problems(self) -> pl.DataFrame:
        vehicle = REGISTER.of([self.instance])
        if size := vehicle.select(classes.SIZE).item():
            self.size_class = gettext(SIZES.labels[size])
        return classes.check_register(vehicle)

    def save(self, commit: bool = True) -> Vehicle:
        if when := self.cleaned_data.get("applies_from"):
            services.save_from(self.instance, when[0])
            return self.instance
        return super().save(commit)


class DrivingLogForm(RecordForm):
    store = STORE
    sections = {"site": _("Only where it differs from the vehicle's, or there is no plate")}
    folded_from = "site"

    class Meta(TenantForm.Meta):
        model = DrivingLog
        widgets = {"vehicle": SelectWidget}
        fields = [
            *("vehicle", "distance_km", "fuel_l", "cost_krw", "unit_price_krw", "speed_kmh"),
            *("fuel_nm3", "electricity_kwh", *_DETAILS),
        ]
