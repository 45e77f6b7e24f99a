"""Browsing the installation's editions, and an organisation's own prices."""

from typing import Any

import django_tables2 as tables
import polars as pl
from django.contrib.auth.mixins import LoginRequiredMixin
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from accounts.models import Permission
from accounts.tables import FigureColumn
from accounts.views.resources import Resource
from factors.editions import families
from factors.forms import OwnPriceForm
from factors.models import Edition, OwnPrice
from intake import workbooks
from intake.fields import in_language

ROWS_A_PAGE = 100


class EditionsPage(LoginRequiredMixin, TemplateView):
    template_name = "factors/editions.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        stored = list(Edition.objects.defer("tables"))
        return {
            "families": [
                (in_language(family.title), [e for e in stored if e.family == name])
                for name, family in families().items()
            ]
        }


class EditionPage(LoginRequiredMixin, TemplateView):
    template_name = "factors/edition.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        edition = get_object_or_404(Edition, slug=kwargs["edition"])
        specs = families()[edition.family].tables
        name = request.GET.get("table") or next(iter(specs))
        if name not in specs:
            raise Http404
        rows = specs[name].read(edition.tables[name])
        if request.GET.get("export") in workbooks.FORMATS:
            return workbooks.export(rows, name, request.GET["export"])
        for word in request.GET.get("q", "").lower().split():
            texts = pl.col(pl.String).str.to_lowercase()
            rows = rows.filter(pl.any_horizontal(texts.str.contains(word, literal=True)))
        context = {
            "edition": edition,
            "notes": in_language(edition.notes),
            "tables": {table: in_language(spec.title) for table, spec in specs.items()},
            "current": name,
            "columns": [(column, dtype.is_numeric()) for column, dtype in rows.schema.items()],
            "page": Paginator(rows.to_dicts(), ROWS_A_PAGE).get_page(request.GET.get("page")),
        }
        return self.render_to_response(context)


class OwnPriceTable(tables.Table):
    price_krw_per_l = FigureColumn()

    class Meta:
        model = OwnPrice
        fields = ["month", "fuel", "price_krw_per_l", "source"]


class OwnPrices(Resource):
    name, prefix, title = "price", "prices", _("Own fuel prices")
    model, table, form = OwnPrice, OwnPriceTable, OwnPriceForm
    edit_permission = Permission.EDIT_ALL
    empty = _(
        "Costs are turned into litres at the national monthly mean price. If you buy at a contract "
        "price, add it here."
    )
