from django.apps import AppConfig


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        from fleet import services
        from fleet.store import STORE
        from ledger import stores
        from ledger.services import reopened

        stores.register(STORE)
        reopened.connect(services.on_reopened)
