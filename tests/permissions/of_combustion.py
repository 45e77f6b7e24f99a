from combustion.models import Facility, FuelLog
from tests.permissions.matrix import EDITORS, FORM, MEMBERS, Route, resource

ROUTES = {
    **resource("facility"),
    **resource("fuel"),
    "fuel-grid": Route(EDITORS, methods=FORM),
    "fuel-completeness": Route(MEMBERS),
}


def populate(office, things):
    office.manager.upload(
        "date,site,facility,fuel,quantity,unit\n"
        f"2025-01,{things.near_site},{things.mark} boiler,diesel,100,L\n"
        f"2025-01,{things.far_site},{things.far_mark} boiler,diesel,100,L\n"
    )
    things.facility = Facility.objects.get(site=things.near_site).pk
    things.fuel = FuelLog.objects.get(facility=things.facility).pk
    things.far_facility = Facility.objects.get(site=things.far_site).pk
    things.far_fuel = FuelLog.objects.get(facility=things.far_facility).pk
