"""Reading the installation's published editions."""

from typing import Any

import polars as pl
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.views.generic import TemplateView

from accounts.views.users import UserView
from factors import plots, wording
from factors.changes import Row
from factors.editions import TableSpec, families
from factors.models import Draft, Edition
from factors.views import tables
from factors.views.drafts import history_of
from factors.wording import Head
from intake import workbooks
from intake.fields import in_language

ROWS_A_PAGE = 100
MOST_IN_VIEW = 14


def _laid_out(spec: TableSpec, table: pl.DataFrame, rows: list[Row]) -> tuple[list[Head], list]:
    """The columns that these rows fill. A row's name is left out where it only repeats its key."""
    heads = [
        head
        for head in wording.heads(spec)
        if not (head.name == "id" and spec.key)
        and (not rows or any(row[head.name] is not None for row in rows))
    ]
    if len(heads) <= MOST_IN_VIEW or not spec.key:
        return heads, [[(head, head.text(row[head.name])) for head in heads] for row in rows]
    # The key's words share one cell and the sparse columns go last, to keep the figures in view.
    words = [head for head in heads if head.name in spec.key and not head.numeric]
    heads = sorted(
        (head for head in heads if head not in words),
        key=lambda head: (head.name == "source", table[head.name].has_nulls()),
    )
    first = Head(spec, "id")
    return [first, *heads], [
        [
            (first, wording.row_title(spec, row)),
            *((head, head.text(row[head.name])) for head in heads),
        ]
        for row in rows
    ]


class EditionsPage(UserView, TemplateView):
    template_name = "factors/editions.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        stored = list(Edition.objects.defer("tables"))
        drafts = Draft.objects.filter(edition=None).select_related("parent")
        return {
            "families": [
                (in_language(family.title), [e for e in stored if e.family == name])
                for name, family in families().items()
            ],
            "drafts": drafts.defer("tables", "parent__tables") if self.user.is_factor_admin else (),
        }


class EditionPage(UserView, TemplateView):
    template_name = "factors/edition.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        edition = get_object_or_404(Edition, slug=kwargs["edition"])
        spec = tables.spec_of(edition.family, request.GET.get("table"))
        table = edition.content.table(spec.name)
        if request.GET.get("export") in workbooks.FORMATS:
            return workbooks.export(table, spec.name, request.GET["export"])
        context = {
            "edition": edition,
            "notes": in_language(edition.notes).strip().partition("\n\n"),
            "tables": tables.titles(edition.family),
        }
        if "changes" in request.GET and edition.parent:
            context["comparison"] = tables.comparison(
                request, edition.parent.content, edition.content
            )
            if self.user.is_factor_admin:
                context["history"] = history_of(Draft.objects.get(edition=edition))
            return self.render_to_response(context)
        rows = tables.searched(spec, table, request.GET.get("q", ""))
        page = tables.page_of(request, rows, ROWS_A_PAGE)
        heads, cells = _laid_out(spec, table, list(page))
        parent = (edition.parent or edition).content
        context |= plots.of_table(spec, edition.content, parent, request.GET.get("class", "")) | {
            "current": spec.name,
            "heads": heads,
            "page": page,
            "rows": cells,
        }
        return self.render_to_response(context)
