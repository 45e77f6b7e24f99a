from django.apps import AppConfig


class LedgerConfig(AppConfig):
    name = "ledger"

    def ready(self) -> None:
        from accounts import audit
        from factors import drafts
        from intake import importer
        from ledger import adoption, services
        from ledger.importing import RecordImporter

        audit.changed.connect(services.on_change)
        drafts.published.connect(adoption.on_published)
        importer.register(RecordImporter())
