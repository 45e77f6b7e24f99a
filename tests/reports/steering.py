"""Small ledgers, and their emissions worked out separately from the published factors."""

from ledger import services
from ledger.models import ReportingYear
from ledger.results import Figures
from tests.offices import text_of

# MJ per litre and tC/TJ, National Inventory Report 2024
DIESEL, DIESEL_2017, KEROSENE = (35.3, 20.090), (35.2, 20.111), (34.1, 19.926)
AR5, SAR = (28, 265), (21, 310)


def tonnes(litres, fuel=DIESEL, gwp=AR5):
    """Burned at a manufacturing site: 3 kg of CH4 and 0.6 kg of N2O a TJ."""
    return litres * fuel[0] / 1e6 * (fuel[1] * 44 / 12 + (3 * gwp[0] + 0.6 * gwp[1]) / 1000)


def load(manager, header, *rows):
    job = manager.upload("\n".join([header, *rows]))
    assert job["state"] == "done", job


def burn(manager, *rows):
    load(manager, "date,site,fuel,quantity,unit", *(f"{row},L" for row in rows))


def hold(manager, *rows):
    header = "site,operational_control,financial_control,equity_pct,first_day,began,last_day,ended"
    load(manager, header, *rows)


def configure(office, year, **options):
    stored = ReportingYear.objects.get(year=year)
    services.configure(stored, stored.options | options, stored.editions)
    office.work()


def figures(year):
    return Figures.of(ReportingYear.objects.get(year=year))


def page(person, route, *args):
    """A page once the worker that it waits for has finished."""
    response = person.open(route, *args)
    if "waiting" in response.context:
        person.office.work()
        response = person.open(route, *args)
    assert response.status_code == 200
    response.words = text_of(response)
    return response
