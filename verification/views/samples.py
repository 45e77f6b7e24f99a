"""Drawing a sample, and working through it item by item."""

import secrets
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property

from accounts.models import AuditEntry, Permission
from accounts.views.base import page_url
from intake.figures import rounded
from intake.forms.refusals import attempt
from intake.models import ImportBatch
from ledger.stores import STORES
from ledger.views import lines
from verification import fieldwork, source_rows
from verification.findings import MisstatementLog
from verification.forms import FindingForm, SampleForm
from verification.models import Evidence, Finding, Sample, SampleItem
from verification.views.base import VersionView

USUAL_SIZE = 25


class _SampleView(VersionView):
    permission = Permission.AUDIT
    section = "sample"

    @property
    def items(self) -> Any:
        return SampleItem.objects.filter(version=self.version).select_related(
            "version__year", "checked_by"
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(progress=fieldwork.progress(self.version), **kwargs)


class SamplePage(_SampleView):
    template_name = "verification/sample.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        log = MisstatementLog.of(self.version, self.terms.materiality_percent)
        proposal = {
            "size": USUAL_SIZE,
            "threshold_t": rounded(log.materiality_t / 2, 3),
            "seed": secrets.randbelow(1_000_000),
        }
        context = super().get_context_data(
            form=kwargs.get("form") or SampleForm(initial=proposal),
            samples=Sample.objects.filter(version=self.version).select_related("drawn_by"),
            items=self.items,
            first_pending=self.items.filter(state=SampleItem.State.PENDING).first(),
        )
        share = context["progress"]["checked_t"] / log.total_t if log.total_t else None
        return context | {"checked_share": share}


class DrawSample(SamplePage):
    http_method_names = ["post"]

    def post(self, request: HttpRequest, slug: str, year: int, number: int) -> HttpResponse:
        engagement, version, form = self.own_engagement, self.version, SampleForm(request.POST)
        if form.is_valid() and attempt(
            form, lambda: fieldwork.draw(engagement, version, **form.cleaned_data)
        ):
            return redirect(page_url("sample", year, number))
        return self.render_to_response(self.get_context_data(form=form))


class ItemPage(_SampleView, lines.LinePage):
    template_name = "verification/item.html"

    @cached_property
    def item(self) -> SampleItem:
        return get_object_or_404(self.items, position=self.kwargs["position"])

    def _evidence(self, record: Any) -> list[tuple[Evidence, bool]]:
        """Each file, and whether it came after the submission."""
        label = STORES[self.item.source].model._meta.label_lower
        own = Q(target_model=label, target_id=self.item.record)
        if record and record.batch_id:
            own |= Q(target_model=ImportBatch._meta.label_lower, target_id=record.batch_id)
        submitted = set(self.version.evidence.filter(own))
        files = (e for e in Evidence.objects.filter(own) if e in submitted or not e.removed_at)
        return [(each, each not in submitted) for each in files]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        item = self.item
        context = super().get_context_data(source=item.source, record=item.record)
        record, label = context["live"], STORES[item.source].model._meta.label_lower
        return context | {
            "item": item,
            "form": kwargs.get("form") or FindingForm(),
            "cells": source_rows.of(record) if record else [],
            "files": self._evidence(record),
            "history": AuditEntry.objects.filter(model=label, object_id=item.record)[:20],
            "findings": Finding.objects.filter(
                year=self.year, source=item.source, record=item.record
            ),
            "previous": self.items.filter(position=item.position - 1).first(),
            "following": self.items.filter(position=item.position + 1).first(),
        }


class CheckItem(ItemPage):
    """Ticks the item, or with a form queries it, and moves on to the next that is unchecked."""

    http_method_names = ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        engagement, item, form = self.own_engagement, self.item, FindingForm(request.POST)
        if "tick" in request.POST:
            fieldwork.check(engagement, item)
        elif not (
            form.is_valid()
            and attempt(form, lambda: fieldwork.check(engagement, item, form.instance))
        ):
            return self.render_to_response(self.get_context_data(form=form))
        pending = self.items.filter(state=SampleItem.State.PENDING)
        following = pending.filter(position__gt=item.position).first() or pending.first()
        return redirect(following or page_url("sample", self.year.year, self.version.number))
