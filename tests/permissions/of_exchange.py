from tests.permissions.of_exchange_ileap import ROUTES, populate

__all__ = ["ROUTES", "populate"]
