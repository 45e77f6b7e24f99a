from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from combustion.models import Facility, FuelLog
from combustion.store import STORE
from ledger.forms import RecordForm


class FacilityForm(TenantForm):
    unique_name = "name"

    class Meta(TenantForm.Meta):
        model = Facility
        fields = ["name", "site", "department", "fuel"]

    def rivals(self) -> QuerySet[Facility]:
        return Facility.objects.filter(site=self.cleaned_data.get("site"))


class FuelLogForm(RecordForm):
    store = STORE
    sections = {"oxidation": _("Only where it differs from the usual, or there is no facility")}
    folded_from = "oxidation"

    class Meta(TenantForm.Meta):
        model = FuelLog
        fields = [
            *("facility", "fuel", "quantity", "unit", "basis", "cost_krw", "unit_price_krw"),
            *("oxidation", "site", "department", "sector"),
        ]
        help_texts = {
            "basis": _("A meter reading is preferred to a purchase, and that to a cost."),
            "oxidation": _("1 if empty."),
        }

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
