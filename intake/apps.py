from django.apps import AppConfig


class IntakeConfig(AppConfig):
    name = "intake"

    def ready(self) -> None:
        import intake.services  # noqa: F401 (registers its jobs)
