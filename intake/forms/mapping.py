"""The wizard's form: one table's columns, constants and open questions, as a `Mapping`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from intake.fields import choices_of, label_of
from intake.reading import Mapping, choices, numbers, units
from intake.reading.dates import read_span
from intake.reading.findings import Unreadable
from intake.sheets import Column, Kind, Sheet

_BLANK = "-"
"""Settles a value as an empty cell. No code is spelled like this."""


def _options(column: Column) -> list[tuple[str, Any]]:
    return choices_of(column.vocabulary) if column.vocabulary else []


class MappingForm(forms.Form):
    date_order = forms.ChoiceField(
        label=_("Order of dates"),
        required=False,
        choices=[
            ("", _("Automatic")),
            ("ymd", _("Year, month, day")),
            ("dmy", _("Day, month, year")),
            ("mdy", _("Month, day, year")),
        ],
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("Automatic")), (".", _("Point: 1,234.5")), (",", _("Comma: 1.234,5"))],
    )
    year = forms.IntegerField(
        label=_("Year of dates that state none"), required=False, min_value=1990, max_value=2100
    )
    header_row = forms.IntegerField(
        label=_("Row of the header"), required=False, min_value=1, max_value=10**6
    )
    skip = forms.BooleanField(label=_("Do not import this table"), required=False)

    def __init__(
        self,
        *args: Any,
        outline: dict[str, Any],
        sheet: Sheet | None,
        names: Callable[[str], list[str]],
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.outline, self.sheet, self.names = outline, sheet, names
        self.before = Mapping.from_dict(outline["mapping"])
        self.same_kind = sheet is not None and sheet.name == outline["sheet"]
        if not self.same_kind:
            self.before = replace(self.before, columns={}, constants={}, values={}, fill_down=[])
        self.questions = outline["questions"] if self.same_kind else []
        self.topics = {question["topic"] for question in self.questions}
        self.columns = {c.name: c for c in (*sheet.columns, *sheet.aids)} if sheet else {}
        self.initial = {name: getattr(self.before, name) or None for name in self.base_fields}
        self.initial["skip"] = self.before.skip or "skip" in self.topics
        self.lists: dict[str, list[str]] = {}
        self.headings = list(self._headings()) if sheet else []
        self.values, self.cards = list(self._values()), list(self._cards())
        self.merchants, self.constants = list(self._merchants()), list(self._constants())

    def _asked(self, *topics: str) -> list[dict[str, Any]]:
        return [question for question in self.questions if question["topic"] in topics]

    def _add(self, name: str, field: forms.Field, initial: Any, label: Any) -> forms.BoundField:
        field.required, field.initial, field.label = False, initial, label
        field.widget.is_required = False
        field.widget.attrs["aria-label"] = label
        self.fields[name] = field
        return self[name]

    def _name_field(self, column: str) -> forms.CharField:
        """Free text, which offers the names that exist."""
        self.lists.setdefault(column, self.names(column))
        widget = forms.TextInput({"list": f"names-{column}", "autocomplete": "off"})
        return forms.CharField(max_length=200, widget=widget)

    def _headings(self) -> Iterator[dict[str, Any]]:
        doubtful = {question["value"] for question in self._asked("columns")}
        options = [(name, label_of(column)) for name, column in self.columns.items()]
        for number, heading in enumerate(self.outline["headings"]):
            key, text = heading["key"], heading["text"] or heading["letter"]
            asked = key in doubtful
            found = heading["column"] if self.same_kind and not asked else ""
            helps = self.same_kind and heading["used"] and not heading["column"]
            unread = (
                gettext("(used to check or explain the others)") if helps else gettext("(not read)")
            )
            column = forms.ChoiceField(choices=[("", unread), *options])
            unit = forms.CharField(
                max_length=30, widget=forms.TextInput({"placeholder": heading["unit"]})
            )
            target = self.columns.get(found)
            repeats = target and target.kind is not Kind.NUMBER
            yield heading | {
                "asked": asked,
                "choice": self._add(
                    f"column-{number}", column, self.before.columns.get(key, found), text
                ),
                "own_unit": not repeats
                and self._add(
                    f"unit-{number}",
                    unit,
                    self.before.units.get(key, ""),
                    f"{text}: {gettext('Unit')}",
                ),
                "down": repeats
                and self._add(
                    f"down-{number}",
                    forms.BooleanField(),
                    found in self.before.fill_down,
                    f"{text}: {gettext('Empty cells repeat the one above')}",
                ),
            }

    def _values(self) -> Iterator[dict[str, Any]]:
        settled = [
            {
                "column": column,
                "value": value,
                "rows": None,
                "suggestions": (),
                "answer": code or _BLANK,
            }
            for column, values in self.before.values.items()
            for value, code in values.items()
        ]
        for number, each in enumerate([*self._asked("values"), *settled]):
            if not (column := self.columns.get(each["column"])) or not column.vocabulary:
                continue
            labels = dict(_options(column))
            likely = [(code, labels[code]) for code in each["suggestions"]]
            options: list[Any] = [("", gettext("Choose…"))]
            options += [(gettext("Suggested"), likely)] if likely else []
            options += [
                (gettext("All"), list(labels.items())),
                (_BLANK, gettext("(treat as empty)")),
            ]
            field = self._add(
                f"value-{number}",
                forms.ChoiceField(choices=options),
                each.get("answer"),
                each["value"],
            )
            yield each | {
                "label": gettext(column.label),
                "field": field,
                "likely": dict(likely).values(),
            }

    def _cards(self) -> Iterator[dict[str, Any]]:
        for number, each in enumerate(self._asked("cards")):
            card = each["value"]
            owner = self.before.owner_of(card)
            yield each | {
                "field": self._add(f"card-{number}", self._name_field(each["column"]), owner, card),
                "none": self._add(
                    f"no-card-{number}",
                    forms.BooleanField(),
                    owner == "",
                    f"{card}: {gettext('Not for a vehicle')}",
                ),
            }

    def _merchants(self) -> Iterator[forms.BoundField]:
        kept = {each["value"]: False for each in self._asked("merchants")} | self.before.merchants
        for number, (name, keep) in enumerate(kept.items()):
            yield self._add(f"merchant-{number}", forms.BooleanField(), keep, name)

    def _constants(self) -> Iterator[dict[str, Any]]:
        needed = {each["column"] for each in self._asked("constants")} | set(self.before.constants)
        for column in self.sheet.columns if self.sheet else ():
            field: forms.Field = forms.CharField(max_length=200)
            if column.vocabulary:
                field = forms.ChoiceField(choices=[("", "–"), *_options(column)])
            elif column.kind is Kind.TEXT:
                field = self._name_field(column.name)
            given = self.before.constants.get(column.name)
            if given and column.vocabulary and self.sheet:
                given = (choices.meaning(given, column, self.sheet) or {}).get(column.name)
            bound = self._add(f"constant-{column.name}", field, given, label_of(column))
            yield {"column": column, "field": bound, "needed": column.name in needed}

    def clean(self) -> dict[str, Any]:
        for heading in (each for each in self.headings if each["own_unit"]):
            name = heading["own_unit"].name
            if (unit := self.cleaned_data.get(name)) and not units.unit_of(unit):
                self.add_error(name, gettext("“{value}” is not known here.").format(value=unit))
        readers: dict[Kind, Callable[[str], Any]] = {
            Kind.DATE: read_span,
            Kind.NUMBER: numbers.read_one,
        }
        for constant in self.constants:
            name, read = constant["field"].name, readers.get(constant["column"].kind)
            try:
                if read and (text := self.cleaned_data.get(name)):
                    read(text)
            except Unreadable as fault:
                self.add_error(name, gettext(fault.template).format(**fault.params))
        return self.cleaned_data

    def _answer(self, field: forms.BoundField) -> Any:
        return self.cleaned_data[field.name]

    def _columns(self) -> dict[str, Any]:
        """Only what the user changed or was asked is a choice. The rest stays automatic."""
        columns, own_units, down = dict(self.before.columns), {}, []
        for heading in self.headings:
            column = self._answer(heading["choice"])
            if heading["asked"] or heading["choice"].name in self.changed_data:
                columns[heading["key"]] = column
            if heading["own_unit"] and (unit := self._answer(heading["own_unit"])):
                own_units[heading["key"]] = unit
            if heading["down"] and self._answer(heading["down"]) and column:
                down.append(column)
        return {"columns": columns, "units": own_units, "fill_down": down}

    def _settled(self) -> dict[str, Any]:
        values: dict[str, dict[str, str]] = {}
        for each in self.values:
            if code := self._answer(each["field"]):
                values.setdefault(each["column"], {})[each["value"]] = (
                    "" if code == _BLANK else code
                )
        cards = dict(self.before.cards)
        for each in self.cards:
            cards.pop(each["value"], None)
            if self._answer(each["none"]) or self._answer(each["field"]):
                cards[each["value"]] = (
                    "" if self._answer(each["none"]) else self._answer(each["field"])
                )
        merchants = {
            str(field.label): self._answer(field)
            for field in self.merchants
            if self._answer(field) or field.label in self.before.merchants
        }
        return {"values": values, "cards": cards, "merchants": merchants}

    @property
    def mapping(self) -> Mapping:
        answers = self.cleaned_data
        constants = {each["column"].name: self._answer(each["field"]) for each in self.constants}
        chosen = self.sheet and (not self.same_kind or self.before.sheet or "sheet" in self.topics)
        return replace(
            self.before,
            **self._columns(),
            **self._settled(),
            table=self.outline["key"],
            layout=self.outline["layout"],
            sheet=self.sheet.name if self.sheet and chosen else "",
            constants={name: text for name, text in constants.items() if text},
            date_order=answers["date_order"],
            decimal_mark=answers["decimal_mark"],
            year=answers["year"] or 0,
            header_row=answers["header_row"] or 0,
            skip=answers["skip"],
        )
