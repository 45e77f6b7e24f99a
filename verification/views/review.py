"""The analytical review of a version."""

import datetime
from collections.abc import Iterator
from typing import Any

import polars as pl
from django.db.models import Q
from django.utils.translation import gettext

from accounts.models import AuditEntry, Permission
from factors.editions import families
from intake.fields import in_language
from intake.sheets import period_text
from ledger.models import ReportingYear, record_models
from ledger.results import Figures
from ledger.stores import STORES
from ledger.trace import OWN_TABLES
from verification import analysis, independence
from verification.models import Submission
from verification.views.base import VersionView

LATE = datetime.timedelta(days=14)


def _own_factors(lines: pl.LazyFrame) -> Iterator[dict[str, Any]]:
    """Each with its words, and the filter of the lines page that lists it."""
    published = [table for family in families().values() for table in family.tables]
    bases = [basis for store in STORES.values() for basis in store.source.own_bases]
    for row in analysis.own_factors(lines, published, bases).to_dicts():
        code, source = row["code"], STORES[row["source"]].source
        if code in source.assumptions:
            yield row | {"text": gettext(source.assumptions[code]), "filter": "assumption"}
        elif code in bases:
            yield row | {"text": gettext(source.bases.labels[code]), "filter": "basis"}
        else:
            text = in_language(OWN_TABLES[code].title) if code in OWN_TABLES else code
            yield row | {"text": text, "filter": "table"}


class ReviewPage(VersionView):
    permission = Permission.AUDIT
    template_name = "verification/review.html"
    section = "review"

    def _late_edits(self) -> Any:
        """Those of the fortnight before the sign-off, and all since the version before."""
        end = self.version.submitted_at
        earlier = Submission.objects.filter(year=self.year, number=self.version.number - 1).first()
        start = earlier.submitted_at if earlier else end - LATE
        edits = independence.edits_bearing_on(self.year).filter(at__range=(start, end))
        registered = Q(action=AuditEntry.Action.CREATED) & ~Q(
            model__in=[model._meta.label_lower for model in record_models()]
        )
        return edits.exclude(registered).select_related("actor")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        lines = self.figures.lines()
        earlier = ReportingYear.objects.select_related("current_run").filter(
            year=self.year.year - 1
        )
        before = Figures.of(earlier.first())
        if before and before.summary.height:
            kwargs["movements"] = analysis.movements(lines, before.lines()).to_dicts()
            kwargs["last_year"] = before.year
        outliers, edits = analysis.outliers(lines), self._late_edits()
        return super().get_context_data(
            outliers=outliers.head(analysis.SHOWN).with_columns(date=period_text()).to_dicts(),
            outlier_count=outliers.height,
            estimates=analysis.estimates(lines).to_dicts(),
            own_factors=list(_own_factors(lines)),
            edits=edits[:50],
            edit_count=edits.count(),
            **kwargs,
        )
