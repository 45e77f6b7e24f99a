"""A request and its answer in the reader's words."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext

from exchange.models import Answer, DataRequest
from factors.fuels import SITE_FUELS
from factors.units import UNITS
from intake.sheets import Vocabulary
from logistics import terms

_VOCABULARIES = {
    "fuel": terms.ENERGY_CARRIERS,
    "second_fuel": terms.ENERGY_CARRIERS,
    "distance_type": terms.DISTANCE_TYPES,
    "data_quality": terms.QUALITIES,
}
_UNITS = UNITS.labels | terms.ENERGY_UNITS.labels | terms.INTENSITY_UNITS.labels


def _label(vocabulary: Vocabulary, code: str) -> str:
    return gettext(vocabulary.labels.get(code, code))


def about(asked: DataRequest) -> str:
    """The meter or the mode. The organisation's own name for a category is not given away."""
    if asked.facility:
        return f"{asked.facility} · {_label(SITE_FUELS, asked.fuel)}"
    return _label(terms.MODES, asked.mode)


def subject(asked: DataRequest) -> str:
    return f"{asked.get_kind_display()}, {asked.when} ({about(asked)})"


def activity_unit(asked: DataRequest) -> str:
    return "t" if asked.mode == "hub" else "tkm"


def _amount(value: Decimal, unit: str) -> str:
    return f"{value.normalize():,f} {gettext(_UNITS.get(unit, unit)) if unit else ''}".strip()


def figures(answer: Answer) -> list[tuple[Any, str]]:
    """Each thing that was answered, with its label."""
    units = {
        "fuel": "",
        "quantity": answer.unit,
        "second_fuel": "",
        "second_quantity": answer.second_unit,
        "total_activity": activity_unit(answer.request),
        "wtw_intensity": answer.intensity_unit,
        "ttw_intensity": answer.intensity_unit,
        "data_quality": "",
        "distance_type": "",
        "first_reading": answer.unit,
        "last_reading": answer.unit,
        "multiplier": "",
    }
    labels = {field.name: field.verbose_name for field in Answer._meta.fields}
    rows = [
        (
            labels[name],
            _label(_VOCABULARIES[name], value) if name in _VOCABULARIES else _amount(value, unit),
        )
        for name, unit in units.items()
        if (value := getattr(answer, name)) not in (None, "")
    ]
    if answer.last_reading is not None:
        rows.append((gettext("Used in the period"), _amount(answer.metered, answer.unit)))
    return rows
