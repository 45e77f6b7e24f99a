"""Checking an answer, and writing it into the records once."""

from typing import Any

from django.apps import apps
from django.core.files.base import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from accounts.forms import TenantForm
from accounts.models import Membership
from exchange.models import Answer, DataRequest
from exchange.requests import carriers, meters, services
from exchange.requests.proposals import Proposal
from intake import received
from intake.messages import N_, Message, Refusal
from ledger.models import FROZEN, ReportingYear
from verification import evidence


def review(answer: Answer) -> Proposal:
    """Nothing is written."""
    asked = answer.request
    try:
        proposal = (meters if asked.kind == DataRequest.Kind.METER else carriers).propose(answer)
    except Refusal as refusal:
        proposal = Proposal([], obstacles=[refusal.message])
    if asked.date.year in ReportingYear.frozen_years():
        proposal.obstacles.insert(0, Message(FROZEN, {"year": asked.date.year}))
    if timezone.localdate(answer.created_at) < asked.last_day:
        proposal.warnings.append(Message(N_("The answer was given before the period had ended.")))
    if not answer.files.exists():
        proposal.warnings.append(Message(N_("No evidence came with the answer.")))
    return proposal


def _saved(form_class: type[TenantForm], row: Any, membership: Membership) -> Any:
    """As if the member had typed it in."""
    values = {name: getattr(row, name) for name in form_class.base_fields}
    stored = type(row).objects.filter(pk=row.pk).first()
    form = form_class(values, instance=stored, membership=membership)
    if not form.is_valid():
        reasons = " ".join(str(error) for errors in form.errors.values() for error in errors)
        raise Refusal(N_("{row} cannot be saved. {reasons}"), row=str(row), reasons=reasons)
    return form.save()


def _attach(answer: Answer, record: Any, membership: Membership) -> None:
    note = gettext("Sent by %(name)s in answer to a data request") % {"name": answer.respondent}
    for upload in answer.files.all():
        with received.intact(upload).open("rb") as content:
            evidence.attach(record, File(content, upload.name), membership.user, note)


@transaction.atomic
def accept(answer: Answer, membership: Membership) -> None:
    asked = services.held_for(answer)
    # This also makes two answers about the same thing take turns, so the second sees the first.
    ReportingYear.require_open([asked.date.year])
    proposal = review(answer)
    for obstacle in proposal.obstacles:
        raise Refusal(obstacle.template, **obstacle.params)
    for estimate in proposal.superseded:
        estimate.delete()
    records = [_saved(form, row, membership) for form, row in proposal.rows]
    for record in records:
        _attach(answer, record, membership)
    answer.records = [[record._meta.label_lower, record.pk] for record in records]
    answer.save()
    asked.state = DataRequest.State.ACCEPTED
    asked.save()


def records_of(answer: Answer, membership: Membership) -> list[Any]:
    """Those that it wrote, and that are still there."""
    return [
        record
        for label, pk in answer.records
        for record in membership.visible(apps.get_model(label)).filter(pk=pk)
    ]
