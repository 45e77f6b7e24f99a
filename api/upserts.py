"""Many records in one call, each under the caller's own id. All are stored, or none."""

import hashlib
import json
import uuid
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from accounts.models import Membership, Organisation
from api import rows
from intake import importer
from intake.messages import N_
from intake.models import ImportBatch
from intake.overlap import CORRECT
from intake.problems import ERROR
from intake.reading import Table, findings
from intake.sheets import Column, Sheet
from ledger.stores import EXTERNAL_ID

KEY = "records"
ID = Column(EXTERNAL_ID, N_("External id"), required=True)
MOST_RECORDS = 50_000


@dataclass(frozen=True)
class Outcome:
    created: int
    updated: int
    unchanged: int
    removed: int
    warnings: list[dict[str, str]]


def take_turn(membership: Membership) -> None:
    """A retry may arrive while the first call is still at work, and must see what that stored."""
    Organisation.objects.select_for_update(no_key=True).get(pk=membership.organisation_id)


def ids_of(items: Sequence[Mapping[str, Any]]) -> list[str]:
    own = [{EXTERNAL_ID: item.get(EXTERNAL_ID)} for item in items]
    return rows.table(Sheet("", "", (ID,), ()), [ID], own, KEY)[EXTERNAL_ID].to_list()


def refuse_repeats(ids: Sequence[str]) -> None:
    counts, text = Counter(ids), gettext("Another record of this call has the same id.")
    rows.refuse(KEY, ((i, EXTERNAL_ID, text) for i, each in enumerate(ids) if counts[each] > 1))


def _batch(name: str, items: Sequence[Mapping[str, Any]], membership: Membership) -> ImportBatch:
    """The call is kept as a file would be: for tracing a line to it, and for undoing it."""
    content = json.dumps({KEY: items}, ensure_ascii=False).encode()
    batch = ImportBatch(
        organisation=membership.organisation,
        upload=uuid.uuid4(),
        name=name,
        sha256=hashlib.sha256(content).hexdigest(),
        user=membership.user,
        rows=len(items),
    )
    batch.file.save(name, ContentFile(content))
    return batch


def of_log(
    sheet: Sheet, items: Sequence[Mapping[str, Any]], membership: Membership, group: str = ""
) -> Outcome:
    """Where records form groups, as legs do, they may share an id. It names an unnamed `group`."""
    records = rows.table(sheet, (ID, *sheet.columns), items, KEY).with_columns(row="record")
    if group:
        records = records.with_columns(pl.coalesce(group, EXTERNAL_ID))
    else:
        refuse_repeats(records[EXTERNAL_ID].to_list())
    name = f"api-{sheet.name}-{timezone.localtime():%Y%m%d-%H%M%S}.json"
    table = Table(name, "", sheet, records, findings.SCHEMA.to_frame())
    with transaction.atomic():
        take_turn(membership)
        checked = importer.current().check([table], [], membership, CORRECT, lambda done: None)
        rows.refuse(KEY, rows.faults_of(checked.problems.filter(severity=ERROR), "row"))
        counts = checked.preview["tables"][0]["counts"]
        if counts["new"] or counts["changed"] or counts["absent"]:
            batch = _batch(name, items, membership)
            checked.save(batch, lambda done: None)
            batch.state, batch.preview = ImportBatch.State.SAVED, checked.preview
            batch.save()
    warnings = rows.notes(KEY, rows.faults_of(checked.problems, "row"))
    return Outcome(counts["new"], counts["changed"], counts["same"], counts["absent"], warnings)
