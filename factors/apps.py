from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


def _install_shipped(**kwargs: Any) -> None:
    from factors import services

    services.install_shipped()


class FactorsConfig(AppConfig):
    name = "factors"

    def ready(self) -> None:
        post_migrate.connect(_install_shipped, sender=self)
