"""Columns and filters for lists, and the lists of this app."""

from decimal import Decimal
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django import forms
from django.apps import apps
from django.utils.translation import gettext_lazy as _

from accounts.forms.widgets import SelectWidget
from accounts.models import Audited, AuditEntry, Department, Membership, Site, TenantModel


class FigureColumn(tables.Column):
    """A quantity as it was typed: right-aligned, with separators, and never rounded."""

    attrs = {"th": {"class": "number"}, "td": {"class": "number"}}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, attrs=self.attrs, **kwargs)

    def render(self, value: Decimal) -> str:
        return f"{value.normalize():,f}"


class VisibleFilter(filters.ModelChoiceFilter):
    """Chooses among what the member may see. Lists pass the membership as the filter's request."""

    def __init__(self, model: type[TenantModel], **kwargs: Any) -> None:
        kwargs.setdefault("label", model._meta.verbose_name)
        kwargs.setdefault("widget", SelectWidget)
        super().__init__(queryset=lambda membership: membership.visible(model), **kwargs)


class SiteTable(tables.Table):
    class Meta:
        model = Site
        fields = ["name", "sector"]


class DepartmentTable(tables.Table):
    class Meta:
        model = Department
        fields = ["name"]


class MemberTable(tables.Table):
    user = tables.Column(order_by="user__username")
    email = tables.Column(_("Email address"), accessor="user__email")
    sites = tables.Column(orderable=False, empty_values=())
    two_factor = tables.Column(_("Two-factor sign-in"), orderable=False)

    class Meta:
        model = Membership
        fields = ["user", "email", "role", "sites", "two_factor"]

    def render_two_factor(self, value: bool) -> Any:
        return _("In use") if value else "–"

    def render_sites(self, record: Membership) -> Any:
        return ", ".join(map(str, record.sites.all())) if record.limited else _("All")


class AuditTable(tables.Table):
    stacks = True  # on a phone
    number = tables.Column(attrs=FigureColumn.attrs)
    at = tables.DateTimeColumn(format="Y-m-d H:i:s", attrs={"td": {"class": "nowrap"}})
    actor_name = tables.Column(_("Who"), default="Jangbu")
    kind = tables.Column(_("Kind"), order_by="model")
    changes = tables.TemplateColumn(
        template_name="accounts/changes.html", verbose_name=_("Before and after"), orderable=False
    )

    class Meta:
        model = AuditEntry
        fields = ["number", "at", "actor_name", "action", "kind", "label", "changes"]


def _logged_kinds() -> list[tuple[str, str]]:
    logged = (model._meta for model in apps.get_models() if issubclass(model, Audited))
    return sorted(((m.label_lower, str(m.verbose_name)) for m in logged), key=lambda kind: kind[1])


def _day_filter(label: Any, lookup: str) -> filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return filters.DateFilter("at", f"date__{lookup}", label=label, widget=widget)


class AuditFilter(filters.FilterSet):
    label = filters.CharFilter(label=_("What"), lookup_expr="icontains")
    actor = filters.CharFilter("actor_name", "icontains", label=_("Who"))
    action = filters.ChoiceFilter(label=_("Action"), choices=AuditEntry.Action.choices)
    kind = filters.ChoiceFilter("model", label=_("Kind"), choices=_logged_kinds)
    since = _day_filter(_("First day"), "gte")
    until = _day_filter(_("Last day"), "lte")
    sha256 = filters.CharFilter(label=_("Hash"), lookup_expr="istartswith")
