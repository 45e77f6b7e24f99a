"""A small year to submit and verify."""

from ledger.models import ReportingYear
from verification import submissions

VEHICLES = (
    "vehicle,site,vehicle_type,size,fuel,road\n12가3456,North,passenger,medium,gasoline,urban\n"
)
DRIVING = "date,vehicle,distance_km\n2024-01,12가3456,1000\n2024-02,12가3456,2000\n"
FUEL = (
    "date,site,facility,fuel,quantity,unit,basis\n"
    "2024-01,North,Boiler,diesel,10000,L,metered\n"
    "2024-02,North,Boiler,diesel,20000,L,metered\n"
    "2024-03,South,Kiln,diesel,70000,L,metered\n"
)


def stored(year=2024):
    return ReportingYear.objects.select_related("current_run").get(year=year)


def filled(office):
    for name, content in {"vehicles": VEHICLES, "driving": DRIVING, "fuel": FUEL}.items():
        assert office.manager.upload(content, f"{name}.csv")["state"] == "done"


def submitted(office, year=2024):
    office.work()
    return submissions.submit(stored(year), office.manager.user, "Known and accepted.")
