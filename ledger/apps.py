from django.apps import AppConfig
from django.db.models.signals import pre_delete, pre_save


class LedgerConfig(AppConfig):
    name = "ledger"

    def ready(self) -> None:
        from accounts import audit
        from factors import drafts
        from intake import importer
        from ledger import adoption, digesting, estimates, runs, services
        from ledger.importing import RecordImporter

        audit.changed.connect(services.on_change)
        drafts.published.connect(adoption.on_published)
        runs.published.connect(digesting.request)
        audit.changed.connect(estimates.on_change)
        for signal in (pre_save, pre_delete):
            signal.connect(services.before_saving_price, sender="factors.OwnPrice")
        importer.register(RecordImporter())
