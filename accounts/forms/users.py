import datetime
from typing import Any

from allauth.account.forms import LoginForm
from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import services
from accounts.models import ApiToken, Invitation, Organisation, User

TOKEN_DAYS = 90


class NewUserForm(UserCreationForm):
    email = forms.EmailField(label=_("Email address"))

    class Meta:
        model = User
        fields = ["username", "email"]
        labels = {"username": _("Username")}
        help_texts = {"username": _("To sign in with. Letters, digits and . _ - @ + only.")}

    def clean_email(self) -> str:
        email = self.cleaned_data["email"].lower()
        if User.objects.filter(email__iexact=email).exists():
            raise forms.ValidationError(
                _("This address already has an account. Sign in, then open the link again.")
            )
        return email


class TokenForm(forms.ModelForm):
    days = forms.IntegerField(
        label=_("Days until it expires"),
        min_value=1,
        max_value=730,
        initial=TOKEN_DAYS,
        required=False,
    )
    field_order = ["name", "scope", "only_for", "days"]

    class Meta:
        model = ApiToken
        fields = ["name", "scope", "only_for", "own_rate"]

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.user = user
        own = services.memberships_of(user).values("organisation")
        choice: Any = self.fields["only_for"]
        choice.queryset, choice.empty_label = Organisation.objects.filter(pk__in=own), _("All")
        self.fields["scope"].required = False

    def issue(self) -> str:
        lifetime = datetime.timedelta(days=self.cleaned_data["days"] or TOKEN_DAYS)
        self.instance.expires_at = timezone.now() + lifetime
        return self.instance.issue()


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


class SignInForm(LoginForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["login"].label = _("Username or email")
        self.fields["login"].widget.attrs.pop("placeholder", None)
