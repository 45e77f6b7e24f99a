from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts import audit, services
from accounts.forms.base import TenantForm
from accounts.forms.conflicts import MergingForm
from accounts.models import Department, Invitation, Membership, Organisation, Role, Site
from accounts.signing_in import two_factor


class OrganisationForm(MergingForm):
    class Meta:
        model = Organisation
        fields = ["name", "boundary", "requires_two_factor"]
        widgets = {"boundary": forms.Textarea(attrs={"rows": 5})}

    def clean_requires_two_factor(self) -> bool:
        required = self.cleaned_data["requires_two_factor"]
        if required and not two_factor.apps().filter(user=audit.actor()).exists():
            raise forms.ValidationError(
                _("Set it up for yourself first, under “Sign-in security”.")
            )
        return required


class NewOrganisationForm(forms.ModelForm):
    class Meta:
        model = Organisation
        fields = ["name", "slug"]


class SiteForm(TenantForm):
    unique_name = "name"

    class Meta(TenantForm.Meta):
        model = Site
        fields = ["name", "sector"]


class DepartmentForm(TenantForm):
    unique_name = "name"

    class Meta(TenantForm.Meta):
        model = Department
        fields = ["name"]


class RoleForm(TenantForm):
    class Meta(TenantForm.Meta):
        widgets = {"sites": forms.CheckboxSelectMultiple}
        help_texts = {
            "role": _(
                "Managers also handle members and settings. Staff enter data. Verifiers read "
                "everything, with the audit log, until they are first engaged for a year: from "
                "then on, only the years of their engagements. Viewers read the figures."
            ),
            "sites": _(
                "To limit a member of staff, tick their sites. With none ticked, they see all."
            ),
        }

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        self.instance.limited = bool(values.get("sites"))
        if self.instance.limited and values.get("role") != Role.STAFF:
            self.add_error("sites", _("Only staff can be limited to sites."))
        return values


class MembershipForm(RoleForm):
    class Meta(RoleForm.Meta):
        model = Membership
        fields = ["role", "sites"]

    def clean_role(self) -> str:
        role = self.cleaned_data["role"]
        if role != Role.MANAGER and services.is_last_manager(self.instance):
            raise forms.ValidationError(_("An organisation needs at least one manager."))
        return role

    def _save_m2m(self) -> None:
        services.set_sites(self.instance, self.cleaned_data["sites"])


class InvitationForm(RoleForm):
    class Meta(RoleForm.Meta):
        model = Invitation
        fields = ["email", "role", "sites"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].required = self.fields["role"].required = True
