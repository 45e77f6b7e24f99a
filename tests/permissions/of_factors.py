from factors import drafts
from factors.models import Edition, OwnPrice, SupplierFactor
from tests.permissions.matrix import (
    FACTOR_ADMINS,
    FORM,
    POST,
    SIGNED_IN,
    UNLIMITED_EDITORS,
    Route,
    resource,
    thing,
)

ROUTES = {
    "editions": Route(SIGNED_IN),
    "edition": Route(SIGNED_IN, ("fuels-2022",)),
    "edition-copy": Route(FACTOR_ADMINS, ("fuels-2022",), POST),
    "draft-changes": Route(FACTOR_ADMINS, (thing("draft"),)),
    **{
        name: Route(FACTOR_ADMINS, (thing("draft"),), FORM)
        for name in ("draft", "draft-upload", "draft-details", "draft-publish", "draft-delete")
    },
    **resource("price", edit=UNLIMITED_EDITORS),
    **resource("supplier-factor", edit=UNLIMITED_EDITORS),
}


def populate(office, things):
    things.price = OwnPrice.objects.create(
        fuel="diesel", month="2025-01", price_krw_per_l=1500, source=things.mark
    ).pk
    supplied = SupplierFactor.objects.create(
        fuel="diesel",
        unit="L",
        supplier=things.mark,
        first_month="2025-01",
        last_month="2025-06",
        ncv_mj_per_unit=35,
        source=things.mark,
    )
    setattr(things, "supplier-factor", supplied.pk)
    things.draft = drafts.copy(Edition.objects.get(slug="fuels-2022")).pk
