from tests.permissions import of_exchange_ileap as ileap
from tests.permissions import of_exchange_requests as requests

ROUTES = {**ileap.ROUTES, **requests.ROUTES}


def populate(office, things):
    ileap.populate(office, things)
    requests.populate(office, things)
