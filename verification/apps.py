from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class VerificationConfig(AppConfig):
    name = "verification"

    def ready(self) -> None:
        import verification.documents  # noqa: F401 (registers its job with the workers)
        from accounts import audit
        from accounts import services as accounts
        from verification import engagements, guards
        from verification.models import Engagement
        from verification.packs import issuing  # noqa: F401 (likewise)

        accounts.admitting.connect(engagements.confine)
        accounts.joined.connect(engagements.on_joined)
        audit.changed.connect(engagements.on_changed, Engagement)
        pre_migrate.connect(guards.before_migrating, sender=self)
        post_migrate.connect(guards.after_migrating, sender=self)
