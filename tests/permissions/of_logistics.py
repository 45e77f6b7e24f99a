from logistics import models
from tests.permissions.matrix import (
    FORM,
    MEMBERS,
    UNLIMITED,
    UNLIMITED_EDITORS,
    Route,
    resource,
    thing,
)

_SHARED = {
    "place": models.Place,
    "category": models.Category,
    "freight-energy": models.EnergyUse,
    "refrigerant-loss": models.RefrigerantLoss,
    "freight-activity": models.Throughput,
}
ROUTES = {
    **resource("leg"),
    "chain": Route(MEMBERS, (thing("leg"),)),
    **{
        route: rule
        for name in _SHARED
        for route, rule in resource(name, view=UNLIMITED, edit=UNLIMITED_EDITORS).items()
    },
    "category": Route(UNLIMITED, (thing("category"),)),
    "freight": Route(MEMBERS, (2025,)),
    "freight-report": Route(UNLIMITED, (2025,)),
    "api-freight-report": Route(UNLIMITED, (2025,)),
    "freight-notes": Route(UNLIMITED_EDITORS, (2025,), FORM),
}


def populate(office, things):
    toc = f"{things.mark}-toc"
    of_toc = {"date": "2025-01-01", "period": "year", "category": toc}
    made = {
        "place": {"place": f"{things.mark}-depot", "latitude": 37, "longitude": 127},
        "category": {"category": toc, "mode": "road"},
        "freight-energy": of_toc | {"fuel": "diesel", "quantity": 30, "unit": "L"},
        "refrigerant-loss": of_toc | {"refrigerant": "R-134a", "lost_kg": 1},
        "freight-activity": of_toc | {"total_activity": 9000},
    }
    for name, values in made.items():
        record = _SHARED[name](**values)
        record.clean_fields(exclude=["organisation"])
        record.save()
        setattr(things, name, record.pk)
    # One chain across both sites, so that the far leg could show through the near one.
    office.manager.upload(
        "shipment,date,mode,mass_t,distance_km,site,customer\n"
        f"{things.mark}-chain,2025-01-05,rail,10,100,{things.near_site},{things.mark}-buyer\n"
        f"{things.mark}-chain,2025-01-06,air,10,900,{things.far_site},{things.far_mark}-buyer\n"
    )
    things.leg = models.Leg.objects.get(site=things.near_site).pk
    things.far_leg = models.Leg.objects.get(site=things.far_site).pk
