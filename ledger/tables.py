"""What the lists of all kinds of activity record share."""

import datetime
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts.models import Site
from accounts.tables import VisibleFilter
from accounts.views.base import page_url
from intake.reading.dates import Span
from intake.sheets import ESTIMATE
from ledger.models import FIRST_YEAR, LAST_YEAR, ActivityRecord


class RecordTable(tables.Table):
    date = tables.Column(attrs={"td": {"class": "period"}})
    batch = tables.Column(
        _("Origin"), orderable=False, default=_("Typed in"), attrs={"td": {"class": "muted"}}
    )
    trace = tables.Column(_("Emissions"), orderable=False, empty_values=())

    source_name: str

    def render_date(self, record: ActivityRecord) -> str:
        estimated = getattr(record, ESTIMATE, "")
        return f"{record.when} ({_('Estimate')})" if estimated else record.when

    def render_batch(self, record: ActivityRecord) -> str:
        return f"{record.batch}:{record.row}" if record.row else str(record.batch)

    def render_trace(self, record: ActivityRecord) -> str:
        url = page_url("line", record.date.year, self.source_name, record.pk)
        return format_html('<a href="{}">{}</a>', url, _("Calculation"))


class RecordFilter(filters.FilterSet):
    year = filters.NumberFilter(
        "date", "year", label=_("Year"), min_value=FIRST_YEAR, max_value=LAST_YEAR, decimal_places=0
    )
    month = filters.ChoiceFilter(
        label=_("Month"), method="in_month", choices=[(m, m) for m in range(1, 13)]
    )
    site = VisibleFilter(Site, method="at_site")

    def in_month(self, rows: QuerySet, name: str, month: str) -> QuerySet:
        """As each year's days, which the index of dates can find."""
        dates = rows.model.objects.values_list("date", flat=True)
        first, last = dates.order_by("date").first(), dates.order_by("date").last()
        if first is None or last is None:
            return rows
        year = self.form.cleaned_data.get("year")
        years = [int(year)] if year else range(first.year, last.year + 1)
        spans = (Span(datetime.date(each, int(month), 1), 1) for each in years)
        return rows.filter(Q(*(("date__range", (s.first, s.last)) for s in spans), _connector=Q.OR))

    def at_site(self, rows: QuerySet, name: str, site: Any) -> QuerySet:
        return rows.filter(rows.model.at_sites([site]))
