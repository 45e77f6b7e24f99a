from fleet.models import DrivingLog, Vehicle
from tests.permissions.matrix import EDITORS, FORM, MEMBERS, Route, resource

ROUTES = {
    **resource("vehicle"),
    **resource("driving"),
    "driving-grid": Route(EDITORS, methods=FORM),
    "driving-completeness": Route(MEMBERS),
}


def populate(office, things):
    # The litres disagree with the distance, so that each plate also appears in a warning.
    office.manager.upload(
        "date,vehicle,site,vehicle_type,size,fuel,distance_km,fuel_l\n"
        f"2025-01,{things.mark}-car,{things.near_site},passenger,medium,gasoline,100,900\n"
        f"2025-01,{things.far_mark}-car,{things.far_site},passenger,medium,gasoline,100,900\n"
    )
    things.vehicle = Vehicle.objects.get(site=things.near_site).pk
    things.driving = DrivingLog.objects.get(vehicle=things.vehicle).pk
    things.far_vehicle = Vehicle.objects.get(site=things.far_site).pk
    things.far_driving = DrivingLog.objects.get(vehicle=things.far_vehicle).pk
