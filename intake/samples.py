"""The sample files that a newcomer may try, and take out again."""

from functools import cache

from django.conf import settings
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import QuerySet

from accounts.models import Membership
from intake import services
from intake.models import ImportBatch
from jobs.files import sha256_of
from jobs.models import Job

NAMES = ("vehicles.csv", "driving.csv", "energy.csv", "shipments.csv")


def _files() -> list[ContentFile]:
    return [ContentFile((settings.SAMPLES_DIR / n).read_bytes(), f"sample-{n}") for n in NAMES]


@cache
def _hashes() -> list[str]:
    return [sha256_of(file) for file in _files()]


def offer(membership: Membership) -> Job:
    """Start the import wizard on them. Nothing is saved until the preview is confirmed."""
    return services.receive(_files(), membership, preview=True)


def imported() -> QuerySet[ImportBatch]:
    return ImportBatch.objects.filter(state=ImportBatch.State.SAVED, sha256__in=_hashes())


@transaction.atomic
def remove() -> list[ImportBatch]:
    """Undo them, the last first, so that nothing is left using the register's vehicles."""
    batches = list(imported().order_by("-pk"))
    for batch in batches:
        services.undo(batch)
    return batches
