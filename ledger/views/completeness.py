from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext

from accounts.models import Permission
from accounts.views.base import page_url
from ledger import estimates
from ledger.grids import MONTHS
from ledger.views.records import GridView


class CompletenessPage(GridView):
    """Assets against months: which have data, which an estimate, and which nothing."""

    template_name = "ledger/completeness.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        today, store = timezone.localdate(), self.grid.store
        covered = estimates.coverage(self.grid, list(self.page))
        rows = [(each.row, list(each.months(today))) for each in covered]
        months = [month for _, own in rows for month in own]
        states = [month.state for month in months]
        return super().get_context_data(
            rows=rows,
            months=MONTHS,
            missing=states.count(estimates.MISSING),
            estimated=states.count(estimates.ESTIMATED),
            due=len(states) - states.count(estimates.FUTURE),
            can_estimate=any(month.can_estimate for month in months),
            list_url=page_url(f"{store.routes[store.log.sheet.name]}-list"),
        )

    def post(self, request: HttpRequest, slug: str) -> HttpResponse:
        if Permission.EDIT not in self.membership.permissions:
            raise PermissionDenied
        covered = estimates.coverage(self.grid, list(self.page))
        chosen = set(request.POST.getlist("gap"))
        count = estimates.fill(self.grid.store, covered, chosen, timezone.localdate())
        messages.success(request, gettext("Months estimated: %(count)s") % {"count": count})
        return redirect(request.get_full_path())
