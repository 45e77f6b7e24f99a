from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from intake.messages import Refusal
from intake.reading import limits


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ManyFilesField(forms.FileField):
    widget = _ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file, initial) for file in data or [None]]


class UploadForm(forms.Form):
    uploads = ManyFilesField(label=_("Files"), allow_empty_file=True)

    def clean_uploads(self) -> list[Any]:
        try:
            for file in self.cleaned_data["uploads"]:
                limits.check_size(file.size, file.name)
        except Refusal as refusal:
            raise forms.ValidationError(refusal.message.text(gettext)) from refusal
        return self.cleaned_data["uploads"]
