import secrets
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Audited, TenantModel
from accounts.wording import Wording
from intake.fields import choices_of
from intake.overlap import CHOICES, CORRECT
from jobs.models import Job

_ANSWERS = {
    "layout": _("Layout of the headers"),
    "table": _("Table in the file"),
    "sheet": _("Kind of table"),
    "columns": _("Columns"),
    "units": _("Unit"),
    "constants": _("Constants"),
    "values": _("Unknown values"),
    "fill_down": _("Empty cells repeat the one above"),
    "date_order": _("Order of dates"),
    "decimal_mark": _("Decimal mark"),
    "encoding": _("Encoding"),
    "cards": _("Cards"),
    "merchants": _("Other merchants"),
    "skip": _("Do not import this table"),
    "header_row": _("Row of the header"),
    "year": _("Year of dates that state none"),
    "cells": _("Corrected cells"),
    "left_out": _("Rows left out"),
}
"""The words for an `intake.reading.Mapping` in the log."""


def _by_hash(batch: "ImportBatch", filename: str) -> str:
    return f"imports/{batch.organisation_id}/{batch.sha256}"


def _beside(batch: "ImportBatch", filename: str) -> str:
    # A name is never used twice, or a backup could pair a row with its file's successor.
    return f"imports/{batch.organisation_id}/{batch.pk}-{filename}-{secrets.token_hex(4)}.parquet"


class ImportBatch(Audited, TenantModel):
    """One uploaded file. Files that were uploaded together share `upload`."""

    class State(models.TextChoices):
        RECEIVED = "received", _("Being checked")
        READY = "ready", _("Ready to import")
        REFUSED = "refused", _("Not imported")
        DUPLICATE = "duplicate", _("Already imported")
        SAVED = "saved", _("Imported")
        UNDONE = "undone", _("Undone")

    upload = models.UUIDField(db_index=True)
    name = models.CharField(_("File"), max_length=255)
    sha256 = models.CharField(max_length=64)
    file = models.FileField(upload_to=_by_hash, max_length=200)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("Who")
    )
    created_at = models.DateTimeField(_("When"), auto_now_add=True)
    state = models.CharField(_("State"), max_length=10, choices=State, default=State.RECEIVED)
    rows = models.PositiveIntegerField(_("Rows"), null=True)
    problems = models.JSONField(default=list)
    problem_count = models.PositiveIntegerField(default=0)
    preview: Any = models.JSONField(default=dict)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    # The user's answers, corrections and left-out rows, each an `intake.reading.Mapping`.
    mappings: Any = models.JSONField(_("Mapping"), default=list)
    overlap = models.CharField(
        _("Overlap with earlier records"),
        max_length=20,
        choices=choices_of(CHOICES),
        default=CORRECT,
    )
    outlines: Any = models.JSONField(default=list)
    cells = models.FileField(upload_to=_beside, max_length=200, blank=True)
    bad_rows = models.FileField(upload_to=_beside, max_length=200, blank=True)
    # What undoing needs: the records that it replaced, what else it changed, and the earlier
    # files that must outlast it because it left some of its rows to them.
    replaced = models.FileField(upload_to=_beside, max_length=200, blank=True)
    effects: Any = models.JSONField(default=dict)
    overlapped = models.ManyToManyField("self", symmetrical=False, related_name="+")

    unlogged = (
        *("upload", "file", "created_at", "problems", "problem_count", "preview", "job"),
        *("outlines", "cells", "bad_rows", "replaced", "effects"),
    )
    takes_evidence = True

    class Meta:
        verbose_name = _("Imported file")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def log_wording_of_part(cls, name: str, key: str) -> Wording | None:
        return Wording(_ANSWERS.get(key, key))


class SavedMapping(Audited, TenantModel):
    """The answers that were given for one file, which the next with the same headers gets too."""

    layout = models.CharField(max_length=16)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    name = models.CharField(_("File"), max_length=255)
    mapping: Any = models.JSONField(_("Mapping"))
    updated_at = models.DateTimeField(_("When"), auto_now=True)

    unlogged = ("layout", "updated_at")

    class Meta:
        verbose_name = _("Remembered mapping")
        ordering = ["-updated_at"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def log_wording_of_part(cls, name: str, key: str) -> Wording | None:
        return Wording(_ANSWERS.get(key, key))


class Stage(TenantModel):
    """A large import or undo that is being written, or whose remains are still to be cleared."""

    open = models.BooleanField(default=True)
    # The sites, vehicles and so on that go when it is cleared, each as a `model` and an `id`.
    made: Any = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint("organisation", name="one_stage_at_a_time")]

    def __str__(self) -> str:
        return str(self.pk)


class HiddenSpan(models.Model):
    """Ids of records that do not count yet, or no longer. Spans never overlap."""

    stage = models.ForeignKey(Stage, models.CASCADE, related_name="+")
    model = models.CharField(max_length=80)
    first_id = models.BigIntegerField()
    last_id = models.BigIntegerField()

    class Meta:
        indexes = [models.Index(fields=["model", "first_id", "last_id"], name="span_by_id")]

    def __str__(self) -> str:
        return f"{self.model} {self.first_id}–{self.last_id}"
