"""A draft's life: copied from an edition, edited, checked and published. Each step is logged."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

import polars as pl
from django.conf import settings
from django.core.files.base import File
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone, translation
from django.utils.translation import gettext

from accounts.models import AuditEntry
from factors import changes, uploads, validation
from factors.changes import Change, Row
from factors.editions import TableSpec
from factors.models import Draft, Edition
from intake import received
from intake.messages import N_, Message, Refusal
from intake.problems import ERROR

published = Signal()
"""Sent inside the transaction, with the new `edition` and the installation's `address`."""


def copy(parent: Edition) -> Draft:
    title, today = {}, timezone.localdate().isoformat()
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            title[language] = gettext("{title}, revised {date}").format(title=parent, date=today)
    return Draft.objects.create(
        parent=parent,
        title=title,
        notes=parent.notes,
        first_year=parent.first_year,
        last_year=parent.last_year,
        tables=parent.tables,
    )


def _locked(draft: Draft) -> Draft:
    found = Draft.objects.select_for_update().filter(pk=draft.pk, edition=None).first()
    if found is None:
        raise Refusal(N_("This draft has been published or deleted meanwhile."))
    return found


@transaction.atomic
def describe(draft: Draft, **details: Any) -> None:
    draft = _locked(draft)
    for name, value in details.items():
        setattr(draft, name, value)
    draft.save()


@transaction.atomic
def discard(draft: Draft) -> None:
    _locked(draft).delete()


def _logged(made: list[Change], side: Callable[[Change], Row]) -> dict[str, Any]:
    return {
        f"{change.spec.name}:{change.row['id']}": {n: side(change)[n] for n in change.columns}
        for change in made
        if side(change)
    }


@transaction.atomic
def edit(
    draft: Draft, spec: TableSpec, change: Callable[[pl.DataFrame], pl.DataFrame], file: str = ""
) -> list[Change]:
    """Apply `change` to the table as it stands now, with no other edit in between."""
    draft = _locked(draft)
    before = draft.content.table(spec.name)
    after = change(before)
    if made := list(changes.of_table(spec, before, after)):
        draft.tables = draft.tables | {spec.name: after.write_csv()}
        draft.save()
        origin = {"file": file} if file else {}
        old, new = _logged(made, lambda c: c.before), _logged(made, lambda c: c.after)
        draft.log(AuditEntry.Action.CHANGED, old, origin | new)
    return made


def upload(
    draft: Draft, spec: TableSpec, file: File, mode: str
) -> tuple[list[Change], list[Message]]:
    """Change the table by a file's rows. Returns the changes, and the reader's notes."""
    name = file.name or ""
    with received.on_disk(file) as path:
        read = uploads.read(spec, path, name)
    return edit(draft, spec, lambda now: uploads.applied(spec, now, read, mode), name), read.notes


def findings(draft: Draft) -> list[validation.Finding]:
    family = {e.pk: e for e in Edition.objects.filter(family=draft.parent.family)}
    titles = [edition.title for edition in family.values()]
    ancestor = draft.parent_id
    while ancestor in family:
        ancestor = family.pop(ancestor).parent_id  # type: ignore[assignment]
    rivals = [edition.content for edition in family.values()]
    found = validation.check(draft.content, draft.parent.content, rivals)
    if any(title.items() & draft.title.items() for title in titles):
        text = N_("A published edition has this title. Managers must be able to tell them apart.")
        found.insert(0, validation.Finding(ERROR, Message(text)))
    return found


@transaction.atomic
def publish(draft: Draft, seen: str, reason: str = "", address: str = "") -> Edition:
    """`seen` is the draft's `state` when its publisher last looked at it."""
    draft = _locked(draft)
    if draft.state != seen:
        raise Refusal(N_("The draft has changed since you opened this page. Review it again."))
    found = findings(draft)
    if any(finding.severity == ERROR for finding in found):
        raise Refusal(N_("A draft with errors cannot be published."))
    if found and not reason.strip():
        raise Refusal(N_("Say why the warnings can stand."))
    family = Edition.objects.filter(family=draft.parent.family)
    released = max(f"{timezone.localdate():%Y-%m}", *family.values_list("released", flat=True))
    # No edition that a later release ships will have such a name.
    slug = f"{draft.parent.family}-{released}-local{draft.pk}"
    content = replace(draft.content, slug=slug, released=released)
    draft.edition = edition = Edition.objects.create(
        **asdict(content), sha256=content.sha256, parent=draft.parent, reason=reason.strip()
    )
    draft.save()
    published.send(Edition, edition=edition, address=address)
    return edition
