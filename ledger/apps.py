from django.apps import AppConfig


class LedgerConfig(AppConfig):
    name = "ledger"

    def ready(self) -> None:
        from accounts import audit
        from intake import importer
        from ledger import services
        from ledger.importing import RecordImporter

        audit.changed.connect(services.on_change)
        importer.register(RecordImporter())
