"""An organisation's own prices and supplier factors."""

from django.utils.translation import gettext_lazy as _

from accounts.models import Permission
from accounts.views.resources import Resource
from factors.forms import OwnPriceForm, SupplierFactorForm
from factors.models import OwnPrice, SupplierFactor
from factors.tables import OwnPriceTable, SupplierFactorTable


class OwnPrices(Resource):
    name, prefix, title = "price", "prices", _("Own fuel prices")
    model, table, form = OwnPrice, OwnPriceTable, OwnPriceForm
    edit_permission = Permission.EDIT_ALL
    empty = _(
        "Costs are turned into litres at the national monthly mean price. If you buy at a contract "
        "price, add it here."
    )


class SupplierFactors(Resource):
    name, prefix, title = "supplier-factor", "supplier-factors", _("Supplier factors")
    model, table, form = SupplierFactor, SupplierFactorTable, SupplierFactorForm
    related = ("site",)
    edit_permission = Permission.EDIT_ALL
    empty = _(
        "Fuel is calculated with the national calorific values and carbon factors. If your "
        "supplier certifies its own, add them here and attach the certificate."
    )
