"""How the intensity of a TOC or HOC arises."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.views.generic import TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView
from intake import problems
from intake.messages import fill
from ledger.models import ReportingYear
from logistics import services
from logistics.method.profile import profile
from logistics.models import Category, Leg
from logistics.source import SOURCE


def _explained(row: dict[str, Any]) -> dict[str, Any]:
    steps = [SOURCE.steps[code] for code in row["steps"]]
    return row | {
        "steps": [(gettext(step.title), fill(step.formula, row, gettext)) for step in steps],
        "assumptions": [gettext(SOURCE.assumptions[code]) for code in row["assumptions"]],
    }


class CategoryPage(OrganisationView, TemplateView):
    permission = Permission.VIEW_ALL
    template_name = "logistics/category.html"

    @cached_property
    def category(self) -> Category:
        return get_object_or_404(Category, pk=self.kwargs["pk"])

    def _years(self) -> tuple[list[int], int]:
        """The years on offer, and the one asked for; else the latest in which it was used, or
        in which anything was shipped."""
        if self.category.valid_year:
            return [int(self.category.valid_year)], int(self.category.valid_year)
        years = sorted(ReportingYear.objects.values_list("year", flat=True))
        if (asked := self.request.GET.get("year", "")) in map(str, years):
            return years, int(asked)
        latest = (
            rows.order_by("-date").first() for rows in services.uses_of(self.category.category)
        )
        used = [record.date.year for record in latest if record]
        shipped = Leg.objects.order_by("-date").values_list("date", flat=True)
        year = max(used) if used else (shipped.first() or timezone.localdate()).year
        return sorted({*years, year}), year

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        years, year = self._years()
        shown = profile(services.working(self.category, year), self.category.category)
        return super().get_context_data(
            category=self.category,
            years=years,
            year=year,
            shown=shown,
            intensities=[_explained(row) for row in shown.intensities],
            notes=[(p["severity"], problems.message_of(p).text(gettext)) for p in shown.problems],
        )
