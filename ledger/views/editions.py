"""An edition's effect: in aggregate for a factor admin, and on one year for its manager."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from accounts.models import Permission
from factors.models import Edition
from factors.views.drafts import DraftView
from factors.views.tables import comparison
from intake.messages import Refusal
from intake.problems import ERROR
from jobs import heartbeat, problems
from jobs.views import progress_of
from ledger import adoption, effects, trials
from ledger.views.base import YearView


class EffectPage(DraftView):
    template_name = "ledger/draft_effect.html"

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not any(finding.severity == ERROR for finding in self.findings):
            effects.request(self.draft)
        return redirect(request.path)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            effect=effects.of(self.draft), worker_is_alive=heartbeat.worker_is_alive(), **kwargs
        )


class AdoptionPage(YearView):
    permission = Permission.MANAGE
    template_name = "ledger/adoption.html"

    @cached_property
    def edition(self) -> Edition:
        return get_object_or_404(Edition, slug=self.kwargs["edition"])

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        choice = request.POST.get("choice")
        if choice not in ("adopt", "keep"):
            adoption.difference(self.year, self.edition, again=True)
            return redirect(request.path)
        try:
            seen = request.POST.get("trial", "")
            adoption.decide(self.year, self.edition, seen, adopt=choice == "adopt")
        except Refusal as refusal:
            messages.error(request, refusal.message.text(_))
            return redirect(request.path)
        text = (
            _("{year} now uses {edition}.") if choice == "adopt" else _("{year} keeps its edition.")
        )
        messages.success(request, text.format(year=self.year, edition=self.edition))
        return redirect(self.year)

    def _trial(self) -> dict[str, Any]:
        trial = adoption.difference(self.year, self.edition)
        if trial.job and not trial.finished:
            return {"waiting": progress_of(trial.job)}
        rows = trial.tonnes or []
        breakdowns = {"total": {"": trials.total(rows)}}
        breakdowns |= {name: trials.by(rows, name) for name in ("scope", "source", "site")}
        shown = problems.shown(trial.problems)
        return {"trial": trial, "trial_problems": shown, "breakdowns": breakdowns}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        edition = self.edition
        in_use = Edition.objects.filter(slug=self.year.editions.get(edition.family)).first()
        if in_use != edition and not self.year.frozen:
            kwargs |= self._trial()
        if in_use and in_use != edition:
            kwargs["comparison"] = comparison(self.request, in_use.content, edition.content)
        unfit = edition.last_year != 0 and not edition.content.covers(self.year.year)
        kwargs |= {"edition": edition, "in_use": in_use, "unfit": unfit}
        return super().get_context_data(**kwargs)
