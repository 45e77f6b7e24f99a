from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "exchange"

    def ready(self) -> None:
        import exchange.ileap.receiving.services
        import exchange.ileap.serving.events  # noqa: F401 (they register their jobs)
