from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from factors.editions import families
from factors.models import Edition
from intake.fields import choices_of, in_language
from intake.forms import UploadForm
from regional import method, services
from regional.models import Study
from regional.reading import DISTANCE
from regional.terms import TRAFFIC_CLASSES


class StudyForm(TenantForm):
    copy_of = forms.ModelChoiceField(
        Study._base_manager.none(),
        label=_("Start from the tables of"),
        required=False,
        help_text=_("They are copied. Replace those that differ in this year."),
    )
    field_order = ["region", "year", "area_km2", "copy_of"]
    sections = {"radius_km": _("Method")}
    unique_name = "region"

    class Meta(TenantForm.Meta):
        model = Study
        fields = [
            *("region", "year", "area_km2", "own_zones", "notes"),
            *("radius_km", "weighting", "detour", "registered_km", "gwp"),
        ]
        widgets = {
            "own_zones": forms.Textarea(attrs={"rows": 1}),
            "notes": forms.Textarea(attrs={"rows": 3}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["copy_of"]
            self._offer_editions()
            # The example's notes are stored in English, and have a translation.
            self.initial["notes"] = self.instance.notes and gettext(self.instance.notes)

    def _offer_editions(self) -> None:
        editions = list(Edition.objects.defer("tables"))
        for family in method.FAMILIES:
            self.fields[f"edition_{family}"] = forms.ChoiceField(
                label=in_language(families()[family].title),
                choices=[(e.slug, str(e)) for e in editions if e.family == family],
                initial=self.instance.editions.get(family),
            )
        self.sections = self.sections | {f"edition_{method.FAMILIES[0]}": _("Factor editions")}  # type: ignore[misc]

    def rivals(self) -> QuerySet:
        return Study.objects.filter(year=self.cleaned_data.get("year", 0))

    def clean_notes(self) -> str:
        return self.cleaned_data["notes"] if "notes" in self.changed_data else self.instance.notes

    def save(self, commit: bool = True) -> Study:
        study = self.instance
        if not study.pk:
            source = self.cleaned_data["copy_of"]
            return services.create(study, services.tables_of(source) if source else None)
        study.editions = {name: self.cleaned_data[f"edition_{name}"] for name in method.FAMILIES}
        services.change_settings(study, [*self.Meta.fields, "editions"])
        return study


class StudyUploadForm(UploadForm):
    holds = forms.ChoiceField(
        label=_("A matrix with no name holds"),
        required=False,
        choices=[("", "–"), *choices_of(TRAFFIC_CLASSES), (DISTANCE, _("Distances between zones"))],
        help_text=_("Not needed if its title, worksheet or file is named after what it holds."),
    )


class FreezeForm(forms.Form):
    run = forms.CharField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("Reason"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text=_("Needed for a study with warnings, and for every version after the first."),
    )
