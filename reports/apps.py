from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        import reports.disclosure  # noqa: F401 (registers its maker with the workers)
        from ledger import runs
        from reports import services

        runs.published.connect(services.prepare_comparisons)
