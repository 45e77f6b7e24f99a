import json
from typing import Any

from django.db.models import QuerySet
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from accounts.forms.widgets import SelectWidget
from combustion.models import Facility, FuelLog
from combustion.sheets import COMBUSTION
from combustion.store import STORE
from intake.fields import DayField
from ledger.forms import RecordForm


class FacilityForm(TenantForm):
    unique_name = "name"

    class Meta(TenantForm.Meta):
        model = Facility
        fields = ["name", "site", "department", "fuel", "tier"]

    def rivals(self) -> QuerySet[Facility]:
        return Facility.objects.filter(site=self.cleaned_data.get("site"))


class FuelLogForm(RecordForm):
    store = STORE
    end_date = DayField(
        COMBUSTION.column("end_date"),
        help_text=_(
            "Only for a bill: the date above is its first day. Two years share it by days."
        ),
    )
    field_order = ["when", "end_date"]
    sections = {
        "instrument": _("Contracts, measured factors, and what differs from the facility"),
        "own_ncv_mj_per_unit": _("Measured or supplier's values, which replace the national ones"),
        "site": _("Only where it differs from the usual, or there is no facility"),
    }
    folded_from = "instrument"

    class Meta(TenantForm.Meta):
        model = FuelLog
        widgets = {"facility": SelectWidget}
        fields = [
            *("facility", "fuel", "quantity", "unit", "basis", "cost_krw", "unit_price_krw"),
            *("end_date", "instrument", "covered_kwh", "contract_kg_co2e_per_kwh"),
            *("own_ncv_mj_per_unit", "own_co2_kg_per_tj", "own_ch4_kg_per_tj", "own_n2o_kg_per_tj"),
            *("oxidation", "biogenic_pct", "site", "department", "sector", "tier"),
        ]
        help_texts = {
            "basis": _("A meter reading is preferred to a purchase, and that to a cost."),
            "oxidation": _("1 if empty."),
            "covered_kwh": _(
                "All of it if empty. With no quantity above, it is shared over the facility's "
                "electricity of the year."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Lazy, because the API makes a form for each row and shows none.
        usual = {"data-suggests": "fuel", "data-suggestions": lazy(self._usual_fuels, str)()}
        self.fields["facility"].widget.attrs |= usual

    def _usual_fuels(self) -> str:
        return json.dumps(dict(self.membership.visible(Facility).values_list("pk", "fuel")))

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        facility, site = values.get("facility"), values.get("site")
        if facility and site and site != facility.site:
            self.add_error(
                "site", _("A facility's records belong to its own site. Leave this empty.")
            )
        elif facility:
            values["site"] = None
        return values
