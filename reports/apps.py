from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        import reports.disclosure
        import reports.workbook.issuing  # noqa: F401 (these register their makers with the workers)
        from ledger import runs
        from reports import services

        runs.published.connect(services.prepare_comparisons)
