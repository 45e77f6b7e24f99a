"""The chain editor's form: a shipment's name, and its legs in order."""

import re
from decimal import Decimal
from typing import Any

import polars as pl
from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from accounts.models import Membership
from intake import problems
from ledger.forms import RecordForm
from logistics import services
from logistics.forms.suggestions import suggest, vehicle_classes
from logistics.models import Category, Leg, Place
from logistics.sheets import SHIPMENTS
from logistics.store import STORE

_MAIN = ("mode", "origin", "destination", "mass_t", "distance_km", "vehicle_class", "category")
_CARRIED_ON = (
    *("when", "mass_t", "mass_kg", "mass_lb", "mass_short_ton", "teu", "containers", "items"),
    *("container_size", "temperature", "customer", "site", "department"),
)
"""What a new leg takes from the one before it."""
_MOST_PLACES = 200
_NEW = re.compile(r"new\d{1,3}")


class LegForm(RecordForm):
    store = STORE
    sections = {"customer": _("Customer, other units, cargo and route")}
    folded_from = "customer"
    starred = ("mode",)
    """Marked as required, though only the method can ask for it: other fields may imply it."""
    first_seen = ""
    """What the leg held when the editor was opened, kept while the chain is rearranged."""

    class Meta(TenantForm.Meta):
        model = Leg
        fields = list(
            dict.fromkeys(
                name
                for name in (
                    *_MAIN,
                    "customer",
                    "carrier",
                    "ownership",
                    "site",
                    "department",
                    *SHIPMENTS.schema,
                )
                if name not in ("record", "date", "period", "shipment", "leg")
            )
        )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = self.membership.visible(Category).values_list("category", "description")
        suggest(self.fields["category"], dict(names).items())
        own = self.membership.visible(Place).values_list("place", flat=True)
        places = [(name, "") for name in own[:_MOST_PLACES]]
        for end in ("origin", "destination"):
            suggest(self.fields[end], places)
        suggest(self.fields["vehicle_class"], vehicle_classes())
        self.fields["when"].help_text = ""
        hints = {
            "when": "2025-03-04",
            "origin": gettext("City, KRPUS, ICN…"),
            "destination": gettext("City, KRPUS, ICN…"),
            "distance_km": gettext("Measured if empty"),
        }
        for name, hint in hints.items():
            self.fields[name].widget.attrs["placeholder"] = hint

    @property
    def seen(self) -> str:
        return self.first_seen or super().seen

    @property
    def unfolded(self) -> bool:
        return any(name not in ("when", *_MAIN) for name in self.errors)

    def find_problems(self) -> pl.DataFrame:
        """None yet: the chain's legs are calculated together."""
        return problems.combine([])


class ChainForm(forms.Form):
    """`order` lists the legs' prefixes: a stored leg's number, or `new1`, `new2`, …"""

    shipment = forms.CharField(label=_("Shipment"), max_length=200, required=False)
    order = forms.CharField(widget=forms.HiddenInput, required=False)
    removed = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, stored: list[Leg], membership: Membership, data: Any = None, initial: Any = None
    ) -> None:
        self.stored = {str(leg.pk): leg for leg in stored}
        self.name = stored[0].shipment if stored else ""
        self.membership = membership
        values = data or initial or {"shipment": self.name, "order": " ".join(self.stored)}
        keys = dict.fromkeys(values.get("order", "").split())
        known = [key for key in keys if key in self.stored or _NEW.fullmatch(key)]
        self.keys = known[: services.LONGEST_CHAIN] or ["new1"]
        dropped = set(values.get("removed", "").split()) - set(self.keys)
        self.dropped = [leg for key, leg in self.stored.items() if key in dropped]
        super().__init__(data, initial={**values, "order": " ".join(self.keys)})
        self.legs = [self._leg(key, data, initial or {}) for key in self.keys]
        self.calculated: list[services.Calculated] = []

    def _leg(self, key: str, data: Any, typed: dict[str, str]) -> LegForm:
        form = LegForm(data, prefix=key, instance=self.stored.get(key), membership=self.membership)
        form.initial.update({n: typed[f"{key}-{n}"] for n in form.fields if f"{key}-{n}" in typed})
        form.first_seen = typed.get(f"{key}-seen", "")
        return form

    def rearranged(self, action: str) -> "ChainForm":
        """The same values, unchecked, after `add`, `up:KEY` or `remove:KEY`."""
        values = self.data.dict() if isinstance(self.data, QueryDict) else dict(self.data)
        verb, _colon, key = action.partition(":")
        keys = list(self.keys)
        if verb == "add":
            last = keys[-1]
            taken = {name.partition("-")[0] for name in values}
            new = next(f"new{n}" for n in range(1, len(taken) + 2) if f"new{n}" not in taken)
            values |= {f"{new}-{name}": values.get(f"{last}-{name}", "") for name in _CARRIED_ON}
            ends = (values.get(f"{last}-{end}") for end in ("destination", "origin"))
            values[f"{new}-origin"] = next(filter(None, ends), "")
            keys.append(new)
        elif verb == "up" and key in keys[1:]:
            keys.remove(key)
            keys.insert(self.keys.index(key) - 1, key)
        elif verb == "remove" and key in keys and len(keys) > 1:
            keys.remove(key)
            values["removed"] = f"{values.get('removed', '')} {key}"
        values["order"] = " ".join(keys)
        return ChainForm(list(self.stored.values()), self.membership, initial=values)

    def _check_name(self, name: str, sound: list[LegForm]) -> None:
        if len(self.legs) > 1 and not name:
            self.add_error(
                "shipment", gettext("Name the shipment, so that its legs stay together.")
            )
        elif name and name != self.name and sound:
            rivals = services.same_shipment(Leg.objects.all(), name, sound[0].instance.date)
            if rivals.exists():
                self.add_error("shipment", gettext("This already exists."))

    def clean(self) -> dict[str, Any]:
        name = self.cleaned_data.get("shipment", "")
        sound = [form for form in self.legs if form.is_valid()]
        self._check_name(name, sound)
        for position, form in enumerate(self.legs, 1):
            form.instance.shipment = name
            if len(self.legs) > 1:
                form.instance.leg = Decimal(position)
        self.calculated = services.calculate([form.instance for form in sound], self.dropped)
        for form, leg in zip(sound, self.calculated, strict=True):
            form.take(leg.problems)
        return self.cleaned_data

    def is_valid(self) -> bool:
        return super().is_valid() and not any(form.errors for form in self.legs)

    def save(self) -> Leg:
        services.save_chain([form.instance for form in self.legs], self.dropped)
        return self.legs[0].instance
