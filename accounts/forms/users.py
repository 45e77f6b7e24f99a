from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.utils.translation import gettext_lazy as _

from accounts.models import ApiToken, Invitation, User


class NewUserForm(UserCreationForm):
    email = forms.EmailField(label=_("Email address"))

    class Meta:
        model = User
        fields = ["username", "email"]

    def clean_email(self) -> str:
        email = self.cleaned_data["email"].lower()
        if User.objects.filter(email__iexact=email).exists():
            raise forms.ValidationError(
                _("This address already has an account. Sign in, then open the link again.")
            )
        return email


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ["name"]


class AdminInvitationForm(forms.ModelForm):
    email = forms.EmailField(label=_("Email address"))

    class Meta:
        model = Invitation
        fields = ["email", "makes_factor_admin", "makes_admin"]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if not (values.get("makes_admin") or values.get("makes_factor_admin")):
            raise forms.ValidationError(_("Tick at least one of the two roles."))
        return values


class UserAccessForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["is_active", "is_factor_admin", "is_superuser"]
        labels = {"is_active": _("May sign in"), "is_superuser": _("Installation admin")}
        help_texts = {"is_active": "", "is_superuser": ""}

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        others = User.objects.filter(is_superuser=True, is_active=True).exclude(pk=self.instance.pk)
        if not (values["is_superuser"] and values["is_active"]) and not others.exists():
            raise forms.ValidationError(_("The installation needs at least one admin."))
        return values
