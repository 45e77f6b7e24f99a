from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import FigureField, TenantForm
from intake.fields import choices_of, label_of
from intake.sheets import Column, Kind
from ledger.sources import Lever
from ledger.stores import STORES
from reports.models import BaseYear, Denominator, Measure, Narrative, Scenario, Target
from reports.restatement import years_with_records


def _choice(label: Any, choices: Any, *, required: bool = False, empty: Any = "–") -> Any:
    return forms.ChoiceField(label=label, choices=[("", empty), *choices], required=required)


class DenominatorForm(TenantForm):
    unique_name = "name"

    class Meta(TenantForm.Meta):
        model = Denominator
        fields = ["year", "name", "value", "unit"]

    def rivals(self) -> QuerySet[Denominator]:
        return Denominator.objects.filter(year=self.cleaned_data.get("year") or 0)

    def clean_value(self) -> Decimal:
        if (value := self.cleaned_data["value"]) <= 0:
            text = gettext("Emissions are divided by this, so it must be above zero.")
            raise forms.ValidationError(text)
        return value


class BaseYearForm(TenantForm):
    class Meta(TenantForm.Meta):
        model = BaseYear
        fields = ["year", "threshold_pct", "reason", "policy"]
        widgets = {name: forms.Textarea({"rows": 3}) for name in ("reason", "policy")}


class TargetForm(TenantForm):
    unique_name = "name"
    sections = {"kind": _("What is measured"), "scopes": _("What it covers")}

    class Meta(TenantForm.Meta):
        model = Target
        fields = [
            *("name", "target_year", "reduction_pct", "base_year", "kind", "measure"),
            *("scopes", "site", "department", "source", "mode", "market_based"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        sources = [store.source for store in STORES.values()]
        names = {*Denominator.objects.values_list("name", flat=True), self.instance.measure} - {""}
        choices = {
            "measure": [(name, name) for name in sorted(names)],
            "source": [(source.name, gettext(source.title)) for source in sources],
            "mode": [choice for source in sources for choice in choices_of(source.modes)],
        }
        for name, offered in choices.items():
            self.fields[name] = _choice(self.fields[name].label, offered)
        for name in ("site", "department"):
            self.fields[name].empty_label = "–"  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        values, base = super().clean(), BaseYear.objects.first()
        base_year = values.get("base_year") or (base and base.year)
        if not base_year and "base_year" in values:
            self.add_error("base_year", _("Give a year, since the organisation has no base year."))
        elif base_year and values.get("target_year", base_year + 1) <= base_year:
            self.add_error("target_year", _("The target year must be after the base year."))
        if mode := values.get("mode"):
            owner = next(n for n, store in STORES.items() if mode in store.source.modes.labels)
            if values.get("source") not in ("", owner):
                self.add_error("mode", _("This source has no modes. Leave one of the two empty."))
            values["source"] = owner
        if values.get("kind") != Target.Kind.PER_MEASURE:
            values["measure"] = ""
        elif not values.get("measure"):
            self.add_error("measure", _("Choose one. Add it under “Business measures” first."))
        if values.get("kind") == Target.Kind.PER_ACTIVITY and not values.get("source"):
            self.add_error("source", _("Choose the source whose activity is divided by."))
        return values


class ScenarioForm(TenantForm):
    unique_name = "name"

    class Meta(TenantForm.Meta):
        model = Scenario
        fields = ["name", "year", "carbon_price_krw_per_t"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk and (years := years_with_records()):
            self.initial.setdefault("year", years[-1].year.year)


def _field_of(column: Column) -> forms.Field:
    label = label_of(column)
    if column.vocabulary:
        return _choice(label, choices_of(column.vocabulary), required=column.required)
    if column.kind is not Kind.NUMBER:
        return forms.CharField(label=label, max_length=200, required=column.required)
    # What is required is divided by, and a percentage under 1 is a fraction typed by mistake.
    least, most = int(column.required), 100 if column.unit == "%" else 10**9
    return FigureField(label=label, required=column.required, min_value=least, max_value=most)


class MeasureForm(TenantForm):
    """The fields that every measure has, then its lever's own."""

    class Meta(TenantForm.Meta):
        model = Measure
        fields = ["site", "department", "share_pct"]

    def __init__(self, *args: Any, lever: Lever, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lever = lever
        for column in lever.fields:
            self.fields[column.name] = _field_of(column)
            kept = self.instance.values.get(column.name)
            self.initial[column.name] = Decimal(str(kept)) if isinstance(kept, float) else kept
        for name in ("site", "department"):
            self.fields[name].empty_label = "–"  # type: ignore[attr-defined]
        names = [column.name for column in lever.fields]
        change = next(name for name in names if name.startswith(("new_", "load_")))
        self.order_fields(["site", "department", *names[: names.index(change)], "share_pct"])
        self.sections = {"site": _("What it applies to (empty: all)"), change: _("What changes")}  # type: ignore[misc]

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        self.instance.values = {
            column.name: float(value) if isinstance(value, Decimal) else value
            for column in self.lever.fields
            if (value := values.get(column.name)) not in (None, "")
        }
        return values


class NarrativeForm(TenantForm):
    class Meta(TenantForm.Meta):
        model = Narrative
        fields = list(Narrative.SECTIONS)
        widgets = {name: forms.Textarea({"rows": 4}) for name in Narrative.SECTIONS}
