from factors.models import OwnPrice
from tests.permissions.matrix import SIGNED_IN, UNLIMITED_EDITORS, Route, resource

ROUTES = {
    "editions": Route(SIGNED_IN),
    "edition": Route(SIGNED_IN, ("fuels-2022",)),
    **resource("price", edit=UNLIMITED_EDITORS),
}


def populate(office, things):
    things.price = OwnPrice.objects.create(
        fuel="diesel", month="2025-01", price_krw_per_l=1500, source=things.mark
    ).pk
