from tests.permissions import of_exchange_requests as requests

ROUTES = {**requests.ROUTES}


def populate(office, things):
    requests.populate(office, things)
