"""The pages that show a run, from its total down to one line's formulas."""

from functools import partial
from typing import Any
from urllib.parse import urlencode

import polars as pl
from django.conf import settings
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest
from django.utils.translation import get_language, gettext

from accounts.paging import PAGE_SIZE
from accounts.views.base import page_url
from intake.messages import fill
from jobs.views import document_page
from ledger.trace import Trace, factor_rows
from regional import documents, services, sheets, wording
from regional.method.matching import FACTOR_CLASS
from regional.showing import basis, overview, steps, years
from regional.showing.tables import FIELDS, class_name, show
from regional.views.base import StudyView

_FILTERS = ("flow", "vehicle_type", "size", "fuel", "road")
_LISTED = ("line", "flow", "traffic_class", "class", "road", "speed_kmh", "distance_km")


class ResultsPage(StudyView):
    template_name = "regional/results.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if results := self.results:
            inputs = results.manifest["inputs"]
            kwargs |= {
                "is_new": not any(sheet.name in inputs for sheet in sheets.REQUIRED),
                "problems": basis.listed_problems(results),
                "suggestions": [
                    (class_name(row), class_name(row, FACTOR_CLASS))
                    for row in services.suggestions(results)
                ],
            }
        if results := self.whole_results():
            kwargs |= overview.of(results, partial(self.url, "study-lines")) | basis.of(results)
        return super().get_context_data(**kwargs)


class StepsPage(StudyView):
    template_name = "regional/steps.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if results := self.results:
            kwargs["balance"] = steps.balance(results) if results.has("mileage") else []
            kwargs["sections"] = steps.sections(results)
        return super().get_context_data(**kwargs)


class YearsPage(StudyView):
    template_name = "regional/years.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        results, study = self.whole_results(), self.study
        figures = ("area_km2", "radius_km", "detour")
        kept = {
            **{name: getattr(study, name) for name in ("region", "own_zones", "weighting", "gwp")},
            **{n: f"{value.normalize():f}" for n in figures if (value := getattr(study, n))},
        }
        query = urlencode(kept | {"year": study.year + 1, "copy_of": study.pk})
        return super().get_context_data(
            years=results and years.compared(results),
            copy_url=f"{page_url('study-new')}?{query}",
            **kwargs,
        )


class LinesPage(StudyView):
    template_name = "regional/lines.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if results := self.whole_results():
            query = self.request.GET
            chosen = {name: query[name] or None for name in _FILTERS if name in query}
            lines = results.step("lines")
            for name, value in chosen.items():
                lines = lines.filter(pl.col(name).eq_missing(value))
            page = Paginator(range(lines.height), PAGE_SIZE).get_page(query.get("page"))
            run = results.run.sha256[:12]
            kwargs |= {
                "page": page,
                "chosen": [FIELDS[name].text(value) for name, value in chosen.items()],
                "total": lines["co2e_t"].sum(),
                "table": show(
                    lines.slice((page.number - 1) * PAGE_SIZE, PAGE_SIZE),
                    (*_LISTED, "co2_g_per_km", "co2e_t"),
                    link=lambda line: self.url("study-line", line["line"], run=run),
                ),
            }
        return super().get_context_data(**kwargs)


class LinePage(StudyView):
    template_name = "regional/line.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        results = self.whole_results()
        # Lines are numbered anew in each run, so an older run's link must not show another line.
        if results and results.run.sha256.startswith(self.request.GET.get("run", "")):
            for line in results.step("lines").filter(line=self.kwargs["number"]).to_dicts():
                kwargs |= self._explained(line)
                kwargs["factors"] = factor_rows(line, results.manifest, results.factor_table)
        return super().get_context_data(**kwargs)

    @staticmethod
    def _explained(line: dict[str, Any]) -> dict[str, Any]:
        recorded = [wording.STEPS[code] for code in line["steps"].split()]
        named = ("flow", "traffic_class", "road", "speed_class")
        return {
            "trace": Trace(
                line,
                class_name(line),
                [(gettext(step.title), fill(step.formula, line)) for step in recorded],
                [gettext(wording.ASSUMPTIONS[code]) for code in line["assumptions"].split()],
            ),
            "about": [
                *((gettext(FIELDS[n].label), FIELDS[n].text(line[n])) for n in named if line[n]),
                (gettext("Factor class"), class_name(line, FACTOR_CLASS)),
            ],
        }


class DocumentPage(StudyView):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        language, kind = request.GET.get("lang") or get_language(), kwargs["kind"]
        if language not in dict(settings.LANGUAGES) or kind not in documents.ENDINGS:
            raise Http404
        if self.results and (self.version or self.study.is_current):
            outcome = documents.obtain(self.results, self.version, kind, language)
        else:
            outcome = services.awaited_calculation(self.study)
        return document_page(self, outcome, str(self.study))
