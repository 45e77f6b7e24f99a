"""The pages of the register of holdings."""

from typing import Any

import django_tables2 as tables
import polars as pl
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.forms import TenantForm
from accounts.models import Permission
from accounts.tables import FigureColumn
from accounts.views.resources import Resource
from intake import workbooks
from intake.fields import DayField
from ledger import holding_store, holdings
from ledger.forms import CheckedForm
from ledger.holding_store import REGISTER
from ledger.holdings import HOLDINGS
from ledger.models import Holding
from ledger.stores import with_names

_FIELDS = [column.name for column in HOLDINGS.columns]


class HoldingForm(CheckedForm):
    first_day = DayField(HOLDINGS.column("first_day"))
    last_day = DayField(HOLDINGS.column("last_day"))
    sections = {"first_day": _("Only if the site opened, closed or changed hands")}

    class Meta(TenantForm.Meta):
        model = Holding
        fields = _FIELDS
        help_texts = {"entity": _("If empty, a site under financial control is of the group.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.initial.update(operational_control="yes", financial_control="yes", equity_pct=100)

    def find_problems(self) -> pl.DataFrame:
        own = with_names(REGISTER.of([self.instance]))
        is_own = pl.col("record") == own["record"].item()
        return holdings.check(pl.concat([holding_store.stored().filter(~is_own), own])).filter(
            is_own
        )


class HoldingTable(tables.Table):
    site = tables.Column(order_by="site__name")
    equity_pct = FigureColumn()
    first_day = tables.DateColumn("Y-m-d")
    last_day = tables.DateColumn("Y-m-d")

    class Meta:
        model = Holding
        fields = sequence = _FIELDS


class Holdings(Resource):
    name, prefix, title = "holding", "holdings", _("Control and ownership of sites")
    model, table, form = Holding, HoldingTable, HoldingForm
    related = ("site",)
    view_permission, edit_permission = Permission.VIEW_ALL, Permission.EDIT_ALL
    exports = workbooks.FORMATS
    empty = _(
        "Every site is counted whole. Add a holding for a site that you own or control only in "
        "part, or that opened, closed or changed hands."
    )

    def export(self, rows: QuerySet, file_format: str) -> FileResponse:
        table = workbooks.as_written(HOLDINGS, with_names(REGISTER.read(rows)))
        return workbooks.export(table, gettext(HOLDINGS.title), file_format)
