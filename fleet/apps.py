from django.apps import AppConfig


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        from fleet.store import STORE
        from ledger import stores

        stores.register(STORE)
