from django.apps import AppConfig


class RegionalConfig(AppConfig):
    name = "regional"

    def ready(self) -> None:
        import regional.documents
        import regional.importing  # noqa: F401 (they register their jobs and documents)
