import django_tables2 as tables

from accounts.tables import FigureColumn
from factors.forms import fuel_name
from factors.models import OwnPrice, SupplierFactor


class OwnPriceTable(tables.Table):
    price_krw_per_l = FigureColumn()

    class Meta:
        model = OwnPrice
        fields = ["month", "fuel", "price_krw_per_l", "source"]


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
