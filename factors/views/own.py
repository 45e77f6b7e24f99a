"""An organisation's own prices and supplier factors."""

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from accounts.models import Permission
from accounts.tables import FigureColumn
from accounts.views.resources import Resource
from factors.forms import OwnPriceForm, SupplierFactorForm, fuel_name
from factors.models import OwnPrice, SupplierFactor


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


class SupplierFactorTable(tables.Table):
    ncv_mj_per_unit = FigureColumn()
    carbon_t_per_tj = FigureColumn()

    class Meta:
        model = SupplierFactor
        fields = [
            *("fuel", "supplier", "site", "first_month", "last_month", "unit"),
            *("ncv_mj_per_unit", "carbon_t_per_tj", "source"),
        ]

    def render_fuel(self, value: str) -> str:
        return fuel_name(value)


class SupplierFactors(Resource):
    name, prefix, title = "supplier-factor", "supplier-factors", _("Supplier factors")
    model, table, form = SupplierFactor, SupplierFactorTable, SupplierFactorForm
    related = ("site",)
    edit_permission = Permission.EDIT_ALL
    empty = _(
        "Fuel is calculated with the national calorific values and carbon factors. If your "
        "supplier certifies its own, add them here and attach the certificate."
    )
