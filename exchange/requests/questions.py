"""The short forms behind a link. They judge only what is typed, so their errors reveal nothing."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import FigureField
from exchange.models import Answer, DataRequest
from factors.fuels import BASE_UNITS
from factors.units import UNITS
from intake.fields import choices_of
from intake.forms.uploads import ManyFilesField
from intake.sheets import Vocabulary
from logistics import terms

MOST_FILES = 5
MOST_MEGABYTES = 20
MOST_BYTES = MOST_MEGABYTES * 1_000_000
FILE_LIMITS = format_lazy(
    _("Attach at most {files} files, of {megabytes} MB together."),
    files=MOST_FILES,
    megabytes=MOST_MEGABYTES,
)

_METER_UNITS = {
    "L": ("L", "kL"),
    "kg": ("kg", "t"),
    "Nm3": ("m3", "Nm3", "MJ"),
    "kWh": ("kWh", "MWh"),
    "MJ": ("Mcal", "Gcal", "MJ", "GJ", "MWh"),
}
_HUB_INTENSITIES = ("kg_per_t", "kg_per_container", "g_per_item")
_TRANSPORT_INTENSITIES = ("g_per_tkm", "kg_per_tkm", "g_per_teu_km", "g_per_ton_mile", "g_per_item")
_DISTANCES = (
    ("actual", _("The distance really travelled")),
    ("sfd", _("The shortest route, as planned")),
    ("gcd", _("A straight line (great circle)")),
)
_QUALITIES = (
    ("primary", _("The fuel that we really used")),
    ("modelled", _("A model or an estimate")),
    ("default", _("Published default values")),
)


def _above_zero(value: Decimal) -> None:
    if value <= 0:
        raise forms.ValidationError(_("This must be more than 0."))


def _amount(label: Any, help_text: Any = "", *, required: bool = True) -> FigureField:
    limits: dict[str, Any] = {"max_digits": 21, "decimal_places": 6, "validators": [_above_zero]}
    return FigureField(label=label, help_text=help_text, required=required, **limits)


def _reading(label: Any) -> FigureField:
    return FigureField(label=label, min_value=0, max_digits=14, decimal_places=4)


def _choice(label: Any, choices: Iterable[Any], *, required: bool = True) -> forms.ChoiceField:
    """Nothing is chosen beforehand, since a unit that was overlooked would look like an answer."""
    return forms.ChoiceField(label=label, choices=[("", "–"), *choices], required=required)


def _among(vocabulary: Vocabulary, codes: Iterable[str]) -> list[tuple[str, Any]]:
    labels = dict(choices_of(vocabulary))
    return [(code, labels[code]) for code in codes]


class AnswerForm(forms.Form):
    def __init__(self, *args: Any, asked: DataRequest, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.asked = asked
        self.fields |= self.questions() | {
            "uploads": ManyFilesField(
                label=_("Evidence"),
                required=False,
                help_text=format_lazy("{} {}", _("Invoices, photos or logs."), FILE_LIMITS),
            ),
            "respondent": forms.CharField(label=_("Your name"), max_length=100),
            "note": forms.CharField(
                label=_("Note"), max_length=1000, required=False, widget=forms.Textarea({"rows": 2})
            ),
        }
        self.fields["uploads"].widget.attrs |= {
            "data-most-files": MOST_FILES,
            "data-most-bytes": MOST_BYTES,
            "data-limits": FILE_LIMITS,
        }

    def questions(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def distance_question(self) -> dict[str, forms.Field]:
        if self.asked.mode == "hub":
            return {}
        return {"distance_type": _choice(_("Which distance is that based on?"), _DISTANCES)}

    def clean_uploads(self) -> list[Any]:
        files = [file for file in self.cleaned_data["uploads"] if file]
        if len(files) > MOST_FILES or sum(file.size for file in files) > MOST_BYTES:
            raise forms.ValidationError(FILE_LIMITS)
        return files

    def _post_clean(self) -> None:
        if self.errors and self.cleaned_data.get("uploads"):
            self.add_error("uploads", _("Your browser does not keep files. Choose them again."))

    def answer(self) -> Answer:
        values = {name: value for name, value in self.cleaned_data.items() if name != "uploads"}
        return Answer(request=self.asked, **values)


class FuelForm(AnswerForm):
    def questions(self) -> dict[str, forms.Field]:
        fuels, units = choices_of(terms.ENERGY_CARRIERS), choices_of(terms.ENERGY_UNITS)
        if self.asked.mode == "hub":
            hint = _("For all your customers, in the same period.")
            activity = _amount(_("Freight handled (t)"), hint)
            quantity = _amount(_("Quantity"))
        else:
            hint = _("Tonnes × km, added up over all the loaded trips that this fuel served.")
            activity = _amount(_("Freight carried (tkm)"), hint)
            quantity = _amount(_("Quantity"), _("All that was used, including empty running."))
        return {
            "fuel": _choice(_("Energy carrier"), fuels),
            "quantity": quantity,
            "unit": _choice(_("Unit"), units),
            "second_fuel": _choice(_("Second energy carrier"), fuels, required=False),
            "second_quantity": _amount(_("Second quantity"), required=False),
            "second_unit": _choice(_("Second unit"), units, required=False),
            "total_activity": activity,
            **self.distance_question(),
        }

    @property
    def second(self) -> list[forms.BoundField]:
        return [self[name] for name in ("second_fuel", "second_quantity", "second_unit")]

    @property
    def has_second(self) -> bool:
        return any(field.value() for field in self.second)

    def clean(self) -> dict[str, Any]:
        if self.has_second:
            for field in self.second:
                if field.name in self.cleaned_data and not self.cleaned_data[field.name]:
                    self.add_error(field.name, field.field.error_messages["required"])
        return self.cleaned_data


class IntensityForm(AnswerForm):
    def questions(self) -> dict[str, forms.Field]:
        units = _HUB_INTENSITIES if self.asked.mode == "hub" else _TRANSPORT_INTENSITIES
        ttw = FigureField(
            label=_("Of which in operation (TTW)"),
            help_text=_("From the exhaust alone, in the same unit. Leave it empty if unknown."),
            required=False,
            min_value=0,
            max_digits=21,
            decimal_places=6,
        )
        return {
            "wtw_intensity": _amount(
                _("Emission intensity (WTW, CO2e)"),
                _("Well-to-wheel: with the production of the fuel, and with empty running."),
            ),
            "intensity_unit": _choice(_("Unit"), _among(terms.INTENSITY_UNITS, units)),
            "ttw_intensity": ttw,
            "data_quality": _choice(_("What was it calculated from?"), _QUALITIES),
            **self.distance_question(),
        }

    def clean(self) -> dict[str, Any]:
        wtw, ttw = (self.cleaned_data.get(f"{part}_intensity") for part in ("wtw", "ttw"))
        if wtw and ttw and ttw > wtw:
            error = gettext("TTW is a part of WTW. Give a WTW value that is at least as large.")
            self.add_error("ttw_intensity", error)
        return self.cleaned_data


class MeterForm(AnswerForm):
    def questions(self) -> dict[str, forms.Field]:
        units = _METER_UNITS[BASE_UNITS.get(self.asked.fuel, "L")]
        return {
            "first_reading": _reading(_("Reading at the start")),
            "last_reading": _reading(_("Reading at the end")),
            "unit": _choice(_("Unit"), _among(UNITS, units)),
            "multiplier": FigureField(
                label=_("The meter's multiplier"),
                help_text=_("If the meter or the bill states one. 1 if empty."),
                required=False,
                max_digits=10,
                decimal_places=5,
                validators=[_above_zero],
            ),
        }

    def clean(self) -> dict[str, Any]:
        first, last = (self.cleaned_data.get(f"{end}_reading") for end in ("first", "last"))
        if first is not None and last is not None and last < first:
            error = _(
                "This is below the reading at the start. If the meter was replaced or ran past "
                "its end, give 0 and the amount used, and say so in the note."
            )
            self.add_error("last_reading", error)
        return self.cleaned_data


FORMS: dict[str, type[AnswerForm]] = {
    DataRequest.Kind.FUEL: FuelForm,
    DataRequest.Kind.INTENSITY: IntensityForm,
    DataRequest.Kind.METER: MeterForm,
}
