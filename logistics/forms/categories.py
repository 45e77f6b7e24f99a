from typing import Any, ClassVar

import polars as pl
from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from intake import problems
from intake.sheets import Sheet
from ledger.forms import CheckedForm, RecordForm
from ledger.stores import Stored
from logistics import models, services, sheets, store
from logistics.forms.suggestions import suggest, vehicle_classes
from logistics.method.routes import PLACE_RULES


def names_of(sheet: Sheet) -> list[str]:
    return [column.name for column in sheet.columns if column.name != "date"]


class PlaceForm(CheckedForm):
    unique_name = "place"

    class Meta(TenantForm.Meta):
        model = models.Place
        fields = names_of(sheets.PLACES)
        help_texts = {
            "place": _("The name or code that shipments use. It wins over a built-in place."),
            "latitude": _("In decimal degrees; negative in the south."),
            "longitude": _("In decimal degrees; negative in the west."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["latitude"].required = self.fields["longitude"].required = True

    def find_problems(self) -> pl.DataFrame:
        return problems.find(store.PLACES.of([self.instance]), sheets.PLACES.name, PLACE_RULES)


class CategoryForm(CheckedForm):
    sections = {
        "activity_unit": _(
            "1. From its own energy, which is entered on its page or taken from logs"
        ),
        "wtw_intensity": _("2. Or as its carrier reports it"),
        "energy_per_100km": _("3. Or modelled"),
    }

    class Meta(TenantForm.Meta):
        model = models.Category
        fields = names_of(sheets.CATEGORIES)
        widgets = {"vehicles": forms.Textarea(attrs={"rows": 2})}
        help_texts = {
            "mode": _("A hub makes it a HOC; any other mode, a TOC."),
            "valid_year": _("Leave this empty for all years."),
            "carrier": _("A carrier's only TOC of a mode serves all its legs of that mode."),
            "vehicle_class": _("Chooses the default that its intensity is compared with."),
            "distance_type": _("The kind of distance under its activity or intensity."),
            "vehicles": _("With commas between. Their fuel is not counted again in the inventory."),
            "payload_t": _("With empty running and no energy, GLEC's payload table is used."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        suggest(self.fields["vehicle_class"], vehicle_classes())
        if self.instance.valid_year:
            self.initial["valid_year"] = f"{self.instance.valid_year:.0f}"

    def find_problems(self) -> pl.DataFrame:
        year = self.instance.valid_year
        known = year and year == int(year) and 1990 <= year <= 2100
        year = int(year) if known else timezone.localdate().year
        return services.problems_with(store.CATEGORIES, self.instance, year)

    def save(self, commit: bool = True) -> models.Category:
        services.save_category(self.instance)
        return self.instance


class CategoryRecordForm(RecordForm):
    store = store.STORE
    stored: ClassVar[Stored]
    preview_template = ""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = {
            *models.Category.objects.values_list("category", flat=True),
            self.instance.category,
        }
        self.fields["category"] = forms.ChoiceField(
            label=gettext(sheets.CATEGORY.label),
            help_text="" if any(names) else gettext("Add a TOC or HOC first, then its records."),
            choices=[(n, n or "–") for n in sorted(names)],
        )

    def find_problems(self) -> pl.DataFrame:
        return services.problems_with(self.stored, self.instance, self.instance.date.year)


class EnergyForm(CategoryRecordForm):
    stored = store.ENERGY
    sections = {"biofuel_pct": _("Blends and your own factors")}

    class Meta(TenantForm.Meta):
        model = models.EnergyUse
        fields = names_of(sheets.ENERGY)
        help_texts = {
            "quantity": _("Include empty running and ballast legs."),
            "applies_to": _("For a process that only some freight needs, such as reefer plugs."),
            "round": _("Shared only among the legs that name the same round."),
        }


class RefrigerantForm(CategoryRecordForm):
    stored = store.REFRIGERANTS
    sections = {"equipment": _("Or, where losses are not measured, the default for a year")}

    class Meta(TenantForm.Meta):
        model = models.RefrigerantLoss
        fields = ["category", "refrigerant", "lost_kg", "applies_to", "gwp", "equipment", "units"]
        help_texts = {"refrigerant": _("Such as R-134a or R-404A.")}


class ActivityForm(CategoryRecordForm):
    stored = store.ACTIVITY
    sections = {"traffic": _("Or what it is made of")}

    class Meta(TenantForm.Meta):
        model = models.Throughput
        fields = [
            *("category", "total_activity", "temperature", "round"),
            *("traffic", "count", "carried_t", "distance_km"),
        ]
        help_texts = {
            "total_activity": _(
                "In the category's unit: tkm for a TOC, tonnes for a HOC, unless set."
            )
        }
