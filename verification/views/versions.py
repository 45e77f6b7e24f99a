"""A version as it was submitted: its totals, lines and PDFs, and how it differs from the last."""

from collections.abc import Iterator
from typing import Any

import polars as pl
from django.conf import settings
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import get_language, gettext

from accounts.paging import PAGE_SIZE
from intake import workbooks
from intake.messages import Message
from intake.sheets import period_label
from jobs.views import document_page
from ledger import dimensions, summary, trace
from ledger.results import Figures
from ledger.stores import STORES, all_options
from ledger.views import lines
from verification import difference, documents, standing
from verification.models import Submission
from verification.views.base import VerificationView, VersionView

_CLASSED_BY = ("site", "department", "scope", "category", "method", "data_quality", "basis")


class VersionPage(VersionView):
    template_name = "verification/version.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        total = summary.totals(self.figures.summary)["co2e_t"]
        return super().get_context_data(
            total=total,
            sums=summary.by(self.figures.summary, "scope", "source").to_dicts(),
            evidenced=self.version.evidenced_co2e_t / total if total else None,
            warnings=[Message(**stored).text(gettext) for stored in self.version.warnings],
            opinion=standing.opinion_on(self.version.run),
            kinds=documents.kinds_of(self.version),
        )


class DocumentPage(VersionView):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        kind, language = kwargs["kind"], request.GET.get("lang") or get_language()
        if kind not in documents.kinds_of(self.version) or language not in dict(settings.LANGUAGES):
            raise Http404
        outcome = documents.obtain(self.version, kind, language)
        return document_page(self, outcome, documents.Kind(kind).label)


class LinesPage(VersionView, lines.LinesPage):
    pass


class LinePage(VersionView, lines.LinePage):
    pass


def _entered(figures: Figures, page: list[dict[str, Any]], suffix: str) -> dict[Any, Any]:
    """What each of the page's records held, by its source and number."""
    found = {}
    for source in {row[f"source{suffix}"] for row in page} - {None}:
        sheet = STORES[source].source.log
        numbers = [row[f"record{suffix}"] for row in page if row[f"source{suffix}"] == source]
        records = figures.inputs(source, sheet.name).filter(pl.col("record").is_in(numbers))
        for record in records.collect().to_dicts():
            found[source, record["record"]] = dict(trace.described(sheet, record))
    return found


def _described(earlier: Figures, later: Figures, page: list[dict[str, Any]]) -> Iterator[Any]:
    held = {"": _entered(earlier, page, ""), "_after": _entered(later, page, "_after")}

    def values(row: dict[str, Any], suffix: str) -> dict[str, Any]:
        classed = {
            str(dimensions.TITLES[name]): dimensions.label(name, row[name + suffix])
            for name in _CLASSED_BY
        }
        return held[suffix][row[f"source{suffix}"], row[f"record{suffix}"]] | classed

    for row in page:
        suffix = "" if row["change"] == difference.REMOVED else "_after"
        line = {name: row[name + suffix] for name in ("source", "asset", "site", "date", "period")}
        fields = []
        if row["change"] == difference.CHANGED:
            old, new = values(row, ""), values(row, "_after")
            fields = [(n, old.get(n), new.get(n)) for n in old | new if old.get(n) != new.get(n)]
        when = period_label(line["date"], line["period"])
        yield row | {"line": line, "when": when, "fields": fields}


def _other_changes(earlier: Figures, later: Figures) -> Iterator[tuple[str, Any, Any]]:
    """Settings, editions and methods, which change lines whose records are the same."""
    for option in all_options():
        old, new = (f.options.get(option.name, option.default) for f in (earlier, later))
        if old != new:
            words = option.values.labels
            yield gettext(option.label), gettext(words[old]), gettext(words[new])
    before, after = earlier.run.manifest, later.run.manifest
    for family in sorted(before["editions"].keys() & after["editions"].keys()):
        old, new = (manifest["editions"][family]["slug"] for manifest in (before, after))
        if old != new:
            yield gettext("Factor editions"), old, new
    for name in sorted(before["methods"].keys() & after["methods"].keys()):
        if before["methods"][name] != after["methods"][name]:
            title = f"{gettext('Method')}: {dimensions.label('source', name)}"
            yield title, before["methods"][name], after["methods"][name]


class ChangesPage(VerificationView):
    """A version against the one before it; with no number, the draft against the last version."""

    template_name = "verification/changes.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        versions = Submission.objects.filter(year=self.year)
        later = get_object_or_404(versions, number=kwargs["number"]) if "number" in kwargs else None
        earlier = versions.filter(number=later.number - 1).first() if later else self.latest
        if earlier is None:
            raise Http404
        old, new = earlier.figures, later.figures if later else self.figures_or_404()
        found = difference.between(old.lines(), new.lines())
        if (file_format := request.GET.get("export")) in workbooks.FORMATS:
            table = found.select("change", "difference_t", pl.exclude("change", "difference_t"))
            return workbooks.export(table, f"changes-{self.year}", file_format)
        page = Paginator(range(found.height), PAGE_SIZE).get_page(request.GET.get("page"))
        shown = found.slice((page.number - 1) * PAGE_SIZE, PAGE_SIZE).to_dicts()
        before_t, after_t = (summary.totals(f.summary)["co2e_t"] for f in (old, new))
        context = self.get_context_data(
            earlier=earlier,
            later=later,
            page=page,
            rows=list(_described(old, new, shown)),
            others=list(_other_changes(old, new)),
            before_t=before_t,
            after_t=after_t,
            difference_t=after_t - before_t,
        )
        return self.render_to_response(context)
