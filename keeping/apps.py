from django.apps import AppConfig, apps
from django.db.models.signals import pre_migrate


class KeepingConfig(AppConfig):
    name = "keeping"

    def ready(self) -> None:
        from keeping import services, upgrades  # noqa: F401 (registers its job with the workers)

        # The signal is sent for each app in turn, and some apps answer it by dropping triggers.
        pre_migrate.connect(upgrades.before_migrating, sender=next(iter(apps.get_app_configs())))
