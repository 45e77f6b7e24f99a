from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import FigureField, TenantForm
from accounts.forms.conflicts import MergingForm
from accounts.models import Membership, Role, User
from intake.forms.uploads import ManyFilesField
from verification import evidence
from verification.models import Engagement, Finding, Opinion


def _prose(rows: int = 3) -> forms.Textarea:
    return forms.Textarea(attrs={"rows": rows})


_OVERSTATED_HELP = _("For a misstatement: reported minus correct. Negative if understated.")


class SignOffForm(forms.Form):
    run = forms.CharField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("Reason for the warnings"),
        help_text=_("Why the figures can be relied on in spite of them. The verifier reads this."),
        widget=_prose(),
    )
    confirmed = forms.BooleanField(
        label=_("I confirm that these figures are complete and accurate, as far as I know.")
    )

    def __init__(self, *args: Any, warned: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not warned:
            del self.fields["reason"]


class CorrectionForm(forms.Form):
    reason = forms.CharField(label=_("Reason for the correction"), widget=_prose())


class EvidenceForm(forms.Form):
    uploads = ManyFilesField(label=_("Files"), help_text=_("Invoices, photos or logs."))
    note = forms.CharField(label=_("Note"), max_length=200, required=False)

    def clean_uploads(self) -> list[Any]:
        for file in self.cleaned_data["uploads"]:
            if file.size > evidence.LARGEST_BYTES:
                values = {"file": file.name, "most": evidence.LARGEST_BYTES // 1_000_000}
                raise forms.ValidationError(gettext("%(file)s is over %(most)s MB.") % values)
        return self.cleaned_data["uploads"]


class TermsForm(MergingForm):
    class Meta(TenantForm.Meta):
        model = Engagement
        fields = ["body", "assurance", "materiality_percent", "ends_on"]
        widgets = {"ends_on": forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})}
        help_texts = {"ends_on": _("After this day, the verifier no longer sees the year.")}

    def clean_ends_on(self) -> Any:
        if self.cleaned_data["ends_on"] < timezone.localdate():
            raise forms.ValidationError(gettext("This day has passed."))
        return self.cleaned_data["ends_on"]


class EngagementForm(TermsForm):
    class Meta(TermsForm.Meta):
        fields = ["verifier", "email", *TermsForm.Meta.fields]
        help_texts = TermsForm.Meta.help_texts | {
            "verifier": _("One who has worked with you before."),
            "email": _("To invite a new verifier. The link works with an existing account too."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        members = Membership.objects.filter(role=Role.VERIFIER).values("user")
        engaged = Engagement.open().filter(year=self.instance.year).exclude(verifier=None)
        known = User.objects.filter(pk__in=members).exclude(pk__in=engaged.values("verifier"))
        self.fields["verifier"].queryset = known  # type: ignore[attr-defined]
        if not known.exists():
            del self.fields["verifier"]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if "email" in values and bool(values.get("verifier")) == bool(values["email"]):
            self.add_error("email", _("Name one verifier: from the list, or by email address."))
        return values


class SampleForm(forms.Form):
    size = forms.IntegerField(label=_("Lines to draw"), min_value=0, max_value=500)
    threshold_t = FigureField(
        label=_("Also every line above (t CO2e)"),
        min_value=Decimal(0),
        max_digits=15,
        decimal_places=6,
    )
    seed = forms.IntegerField(label=_("Seed"), min_value=0, max_value=2**31 - 1)


class FindingForm(forms.ModelForm):
    class Meta(TenantForm.Meta):
        model = Finding
        fields = ["title", "kind", "overstated_t", "text"]
        widgets = {"text": _prose()}
        help_texts = {"overstated_t": _OVERSTATED_HELP}

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        is_misstatement = values.get("kind") == Finding.Kind.MISSTATEMENT
        if "overstated_t" in values and is_misstatement == (values["overstated_t"] is None):
            self.add_error("overstated_t", _("A misstatement has tonnes, and no other kind does."))
        return values


class AnswerForm(forms.Form):
    text = forms.CharField(label=_("Reply"), widget=_prose())


class FollowUpForm(AnswerForm):
    status = forms.ChoiceField(
        label=_("Status"),
        choices=[each for each in Finding.Status.choices if each[0] != Finding.Status.ANSWERED],
    )
    overstated_t = FigureField(
        label=_("Overstated by (t CO2e)"),
        help_text=_OVERSTATED_HELP,
        max_digits=24,
        decimal_places=9,
    )

    def __init__(self, *args: Any, finding: Finding, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {"status": finding.status, "overstated_t": finding.overstated_t}
        if finding.kind != Finding.Kind.MISSTATEMENT:
            del self.fields["overstated_t"]


class OpinionForm(forms.ModelForm):
    kind = forms.ChoiceField(label=_("Opinion"), choices=Opinion.Kind, widget=forms.RadioSelect)

    class Meta:
        model = Opinion
        fields = ["kind", "basis", "signatory"]
        widgets = {"basis": _prose(5)}
        help_texts = {"basis": _("Needed unless the opinion is unmodified and nothing is open.")}
