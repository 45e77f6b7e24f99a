from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import sealing
from accounts.forms import TenantForm
from exchange.ileap import remote, terms
from exchange.models import AllowedHost, Client, Host
from intake.fields import choices_of
from intake.messages import Refusal
from logistics.forms.suggestions import named_in_legs, suggest
from logistics.terms import MODES


def _allowed(url: str) -> str:
    try:
        if url:
            remote.require_allowed(url)
    except Refusal as refusal:
        raise forms.ValidationError(refusal.message.text(gettext)) from None
    return url


class ClientForm(TenantForm):
    folded_from = "company_urn"
    unique_name = "customer"

    class Meta(TenantForm.Meta):
        model = Client
        fields = ["customer", "company_urn", "host"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        suggest(self.fields["customer"], named_in_legs("customer"))


class HostForm(TenantForm):
    # Not the model's field, so that no page, and no record of an edit, ever holds it.
    secret = forms.CharField(
        label=_("Client secret"),
        max_length=500,
        required=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        help_text=_("It is never shown. Leave it empty to keep the present one."),
    )
    field_order = ["carrier", "url", "client_id", "secret", "token_url"]
    unique_name = "carrier"

    class Meta(TenantForm.Meta):
        model = Host
        fields = ["carrier", "url", "client_id", "token_url"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        suggest(self.fields["carrier"], named_in_legs("carrier"))
        if not self.instance.pk:
            self.starred, self.fields["secret"].help_text = ("secret",), ""

    def clean_url(self) -> str:
        return _allowed(self.cleaned_data["url"].rstrip("/").removesuffix("/2/footprints"))

    def clean_token_url(self) -> str:
        return _allowed(self.cleaned_data["token_url"])

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        moved = any(values.get(n, "") != getattr(self.instance, n) for n in ("url", "token_url"))
        if values.get("secret"):
            self.instance.client_secret = sealing.seal(values["secret"])
        elif moved and not self.errors:
            self.add_error("secret", _("Give the secret for this address."))
        return values


class FileForm(forms.Form):
    file = forms.FileField(label=_("File"), widget=forms.FileInput(attrs={"accept": ".json"}))
    carrier = forms.CharField(
        label=_("Carrier"), max_length=80, help_text=_("As your shipments name it.")
    )
    mode = forms.ChoiceField(
        label=_("Mode"),
        required=False,
        choices=[("", "–"), *choices_of(MODES.only(*terms.MODES))],
        help_text=_("Only for legs whose TOC is not in the file."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        suggest(self.fields["carrier"], named_in_legs("carrier"))

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        if file.size > remote.MOST_MEGABYTES * 1_000_000:
            text = gettext("An iLEAP file may have up to %(most)s MB.")
            raise forms.ValidationError(text % {"most": remote.MOST_MEGABYTES})
        return file


class AllowedHostForm(forms.ModelForm):
    class Meta:
        model = AllowedHost
        fields = ["origin"]

    def clean_origin(self) -> str:
        try:
            return remote.origin_of(self.cleaned_data["origin"])
        except Refusal as refusal:
            raise forms.ValidationError(refusal.message.text(gettext)) from None
