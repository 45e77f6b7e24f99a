"""The list of who has answered."""

from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.tables import FigureColumn
from exchange.models import DataRequest
from exchange.requests import wording

EXPIRED = "expired"
STATUSES = [*DataRequest.State.choices, (EXPIRED, _("Expired without an answer"))]


def with_status(rows: QuerySet[DataRequest], status: str) -> QuerySet[DataRequest]:
    expired = {"state__in": DataRequest.AWAITING, "expires_on__lt": timezone.localdate()}
    if status == EXPIRED:
        return rows.filter(**expired)
    return rows.filter(state=status).exclude(**expired)


class RequestTable(tables.Table):
    recipient = tables.Column(linkify=True)
    about = tables.Column(_("Facility or mode"), orderable=False, empty_values=())
    when = tables.Column(_("Period"), order_by="date", attrs={"td": {"class": "nowrap"}})
    state = tables.TemplateColumn(template_name="exchange/requests/state.html")
    expires_on = tables.DateColumn(format="Y-m-d", attrs={"td": {"class": "nowrap"}})
    reminders = tables.Column(attrs=FigureColumn.attrs)

    class Meta:
        model = DataRequest
        fields = ["recipient", "state", "kind", "about", "when", "expires_on", "reminders"]

    def render_about(self, record: DataRequest) -> str:
        return wording.about(record)


class RequestFilter(filters.FilterSet):
    recipient = filters.CharFilter(label=_("Who is asked"), lookup_expr="icontains")
    status = filters.ChoiceFilter(label=_("Status"), choices=STATUSES, method="by_status")
    kind = filters.ChoiceFilter(label=_("What is asked for"), choices=DataRequest.Kind.choices)
    year = filters.ChoiceFilter("date__year", label=_("Year"))

    def __init__(self, data: Any, queryset: QuerySet, **kwargs: Any) -> None:
        super().__init__(data, queryset, **kwargs)
        years = [day.year for day in queryset.dates("date", "year", "DESC")]
        self.filters["year"].extra["choices"] = [(year, str(year)) for year in years]

    def by_status(self, rows: QuerySet, name: str, status: str) -> QuerySet:
        return with_status(rows, status)
