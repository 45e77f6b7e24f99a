from django.apps import AppConfig


class CombustionConfig(AppConfig):
    name = "combustion"

    def ready(self) -> None:
        from combustion.store import STORE
        from ledger import stores

        stores.register(STORE)
