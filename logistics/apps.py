from django.apps import AppConfig


class LogisticsConfig(AppConfig):
    name = "logistics"

    def ready(self) -> None:
        from factors.columns import teach
        from ledger import stores
        from logistics import documents  # noqa: F401 (registers the report's maker)
        from logistics.store import STORE
        from logistics.vehicles import CLASSES

        stores.register(STORE)
        teach("freight", "vehicle_class", CLASSES)
