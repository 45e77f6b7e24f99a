"""A `Resource` of the screens as an endpoint: the same rows, form, filters and permissions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from accounts.forms import TenantForm
from accounts.models import Membership
from accounts.models.base import Identified
from accounts.views.resources import Resource
from api.forms import described, fields_of, filled, public_name, shape
from api.paging import PageQuery
from intake.sheets import Sheet
from ledger.models import ActivityRecord
from ledger.stores import EXTERNAL_ID


class _ExternalId(forms.ModelForm):
    external_id = forms.CharField(label=_("External id"), max_length=200, required=False)
    shared_ids = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial[EXTERNAL_ID] = self.instance.external_id

    def clean_external_id(self) -> str:
        wanted = self.cleaned_data[EXTERNAL_ID]
        others = type(self.instance).objects.filter(external_id=wanted).exclude(pk=self.instance.pk)
        if wanted and not self.shared_ids and others.exists():
            raise forms.ValidationError(_("This already exists."))
        self.instance.external_id = wanted
        return wanted


def _exactly(field: Any) -> filters.Filter:
    if field.choices:
        return filters.ChoiceFilter(label=field.verbose_name, choices=field.choices)
    return filters.CharFilter(label=field.verbose_name)


@dataclass(frozen=True)
class Endpoint:
    resource: Resource
    path: str = ""
    """If it differs from the pages' prefix."""
    own_form: type[TenantForm] | None = None
    exact: tuple[str, ...] = ()
    """Fields to filter by, besides the page's own filters."""
    also: tuple[str, ...] = ()
    """Fields that are shown, though the form does not set them."""
    natural_key: tuple[str, ...] = ()
    """By these an upsert finds a register's row that has no external id yet."""
    sheet: Sheet | None = None
    """A log's, whose columns an upsert takes."""
    group: str = ""
    """The column that names a group of records, which share an external id."""

    @property
    def model(self) -> Any:
        return self.resource.model

    @property
    def identified(self) -> bool:
        return issubclass(self.model, Identified)

    @cached_property
    def form(self) -> Any:
        form = self.own_form or self.resource.form
        if not self.identified:
            return form
        return type(form.__name__, (form, _ExternalId), {"shared_ids": bool(self.group)})

    @cached_property
    def filterset(self) -> Any:
        exact = [*self.exact, *([EXTERNAL_ID] if self.identified else [])]
        own = {name: _exactly(self.model._meta.get_field(name)) for name in exact}
        return type("Filters", (self.resource.filterset or filters.FilterSet,), own)

    @cached_property
    def _shown(self) -> dict[str, Any]:
        stored = {field.name: field for field in self.model._meta.fields}
        names = ("id", *map(public_name, self.form.base_fields), *self.also)
        return {name: stored[name] for name in names if name in stored}

    def rows(self, membership: Membership) -> QuerySet:
        return self.resource.rows(membership)

    def show(self, instance: Any) -> dict[str, Any]:
        values = {name: getattr(instance, field.attname) for name, field in self._shown.items()}
        if isinstance(instance, ActivityRecord):
            values["date"] = instance.when
        return {name: None if value == "" else value for name, value in values.items()}

    def checked(self, given: Mapping[str, Any], instance: Any, membership: Membership) -> Any:
        """The valid form. What an answer adds to the form's fields may be sent back unchanged."""
        added, shown = ("id", *self.also), self.show(instance) if instance else {}
        for name in added:
            if name in given and given[name] != shown.get(name):
                raise serializers.ValidationError({name: [_("This field cannot be set.")]})
        given = {name: value for name, value in given.items() if name not in (*added, "warnings")}
        return filled(partial(self.form, instance=instance, membership=membership), given)

    @cached_property
    def answer(self) -> Any:
        fields = fields_of(self.form, required=False)
        shown = {name: fields.get(name) or serializers.JSONField() for name in self._shown}
        return shape(self.model.__name__, shown | {"id": serializers.IntegerField()})

    @cached_property
    def request(self) -> Any:
        return shape(f"{self.model.__name__}Input", fields_of(self.form))

    @cached_property
    def query(self) -> Any:
        fields = {
            name: serializers.IntegerField(required=False)
            if hasattr(each, "queryset")
            else described(each.field)
            for name, each in self.filterset.base_filters.items()
        }
        return type(f"{self.model.__name__}Query", (PageQuery,), fields)
