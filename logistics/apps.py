from django.apps import AppConfig


class LogisticsConfig(AppConfig):
    name = "logistics"

    def ready(self) -> None:
        from factors.columns import teach
        from ledger import digesting, stores
        from logistics import documents, sums  # noqa: F401 (registers the report's maker)
        from logistics.store import STORE
        from logistics.vehicles import CLASSES

        stores.register(STORE)
        digesting.MAKERS.append(sums.MAKER)
        teach("freight", "vehicle_class", CLASSES)
