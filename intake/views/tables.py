"""One table of an uploaded file: its mapping, its bad rows, and a record's row in it."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import polars as pl
from django.core.paginator import Page, Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.views.generic import FormView, TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView
from intake import copies, importer, services, workbooks
from intake.forms import MappingForm
from intake.models import ImportBatch
from intake.problems import message_of
from intake.reading import Mapping
from intake.reading.findings import LISTED
from intake.sheets import Sheet
from intake.views.uploads import BatchView

ROWS_A_PAGE = 40
AROUND = 3

col = pl.col


class TableView(BatchView):
    @cached_property
    def outline(self) -> dict[str, Any]:
        if not 1 <= self.kwargs["number"] <= len(self.batch.outlines):
            raise Http404
        return self.batch.outlines[self.kwargs["number"] - 1]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        is_open = self.batch.state in services.OPEN
        return super().get_context_data(outline=self.outline, open=is_open, **kwargs)


class MappingPage(TableView, FormView):
    template_name = "intake/mapping.html"
    form_class = MappingForm

    @cached_property
    def sheet(self) -> Sheet | None:
        name = self.request.GET.get("sheet") or self.outline["sheet"]
        return next((each for each in importer.current().sheets() if each.name == name), None)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {
            "outline": self.outline,
            "sheet": self.sheet,
            "names": lambda column: importer.current().names(column, self.membership),
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        sheets = importer.current().sheets()
        return super().get_context_data(sheet=self.sheet, sheets=sheets, **kwargs)

    def form_valid(self, form: MappingForm) -> HttpResponse:
        services.revise(self.batch, form.mapping)
        return self.to_upload()


class BadRowsPage(TableView, TemplateView):
    """Mend rows in place, leave them out on the record, or download them with their causes."""

    template_name = "intake/rows.html"

    @cached_property
    def mapping(self) -> Mapping:
        mapping = Mapping.from_dict(self.outline["mapping"])
        return replace(mapping, table=self.outline["key"], layout=self.outline["layout"])

    @cached_property
    def errors(self) -> pl.DataFrame:
        if not self.batch.bad_rows:
            return pl.DataFrame(
                schema={
                    "row": pl.Int64,
                    "column": pl.String,
                    "template": pl.String,
                    "params": pl.String,
                }
            )
        return copies.get(self.batch.bad_rows).filter(col("table") == self.outline["key"]).collect()

    @cached_property
    def page(self) -> Page:
        rows = self.errors["row"].unique().sort().to_list()
        return Paginator(rows, ROWS_A_PAGE).get_page(self.request.GET.get("page"))

    def _cells(self, rows: list[int]) -> list[dict[str, Any]]:
        return copies.rows_of(
            self.batch.cells, self.outline["worksheet"], col("row").is_in(rows)
        ).to_dicts()

    def _text(self, row: dict[str, Any], letter: str) -> str:
        return self.mapping.cells.get(f"{letter}{row['row']}", row[letter] or "")

    def _causes(self, rows: list[int]) -> dict[int, list[dict[str, Any]]]:
        causes = defaultdict(list)
        for problem in self.errors.filter(col("row").is_in(rows)).iter_rows(named=True):
            causes[problem["row"]].append(problem | {"text": message_of(problem).text(gettext)})
        return causes

    def _download(self, file_format: str) -> FileResponse:
        rows = self.errors["row"].unique().to_list()
        causes, headings = self._causes(rows), self.outline["headings"]
        titles = [
            each["text"] if "#" not in each["key"] else f"{each['text']} {each['letter']}"
            for each in headings
        ]
        titles += [gettext("Row in the file"), gettext("Cause of the error")]
        lines = [
            [
                *(self._text(row, heading["letter"]) for heading in headings),
                str(row["row"]),
                " ".join(cause["text"] for cause in causes[row["row"]]),
            ]
            for row in self._cells(rows)
        ]
        titles = [
            title if titles.index(title) == index else f"{title} {index + 1}"
            for index, title in enumerate(titles)
        ]
        table = pl.DataFrame(lines, schema=dict.fromkeys(titles, pl.String), orient="row")
        return workbooks.export(table, gettext("Bad rows"), file_format)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (file_format := request.GET.get("export")) in workbooks.FORMATS:
            return self._download(str(file_format))
        causes, rows = self._causes(list(self.page)), []
        for row in self._cells(list(self.page)):
            wrong = {cause["column"] for cause in causes[row["row"]]}
            cells = [
                (each, self._text(row, each["letter"]), each["column"] in wrong)
                for each in self.outline["headings"]
            ]
            rows.append({"number": row["row"], "cells": cells, "causes": causes[row["row"]]})
        left_out = self.mapping.left_out
        context = self.get_context_data(
            page=self.page, rows=rows, left_out=left_out[: LISTED * 4], left_out_count=len(left_out)
        )
        return self.render_to_response(context)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        corrections, left_out = dict(self.mapping.cells), set(self.mapping.left_out)
        for row in self._cells(list(self.page)):
            if str(row["row"]) in request.POST.getlist("leave"):
                left_out.add(row["row"])
            for letter in (heading["letter"] for heading in self.outline["headings"]):
                reference = f"{letter}{row['row']}"
                if (typed := request.POST.get(reference)) is not None:
                    corrections.pop(reference, None)
                    if typed.strip() != (row[letter] or ""):
                        corrections[reference] = typed.strip()
        if "leave_all" in request.POST:
            left_out |= set(self.errors["row"])
        if "take_back" in request.POST:
            left_out = set()
        services.revise(
            self.batch, replace(self.mapping, cells=corrections, left_out=sorted(left_out))
        )
        return self.to_upload()


class SourceRowPage(OrganisationView, TemplateView):
    """The row that a record came from, among its neighbours, as the file has it."""

    permission = Permission.AUDIT
    template_name = "intake/source_row.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        batch = get_object_or_404(ImportBatch, pk=kwargs["pk"])
        worksheet, number = self.request.GET.get("worksheet", ""), min(kwargs["row"], 2**31)
        above = [
            o for o in batch.outlines if o["worksheet"] == worksheet and o["header_row"] < number
        ]
        if not above:
            raise Http404
        outline = max(above, key=lambda each: each["header_row"])
        near = col("row").is_between(
            max(number - AROUND, outline["header_row"] + 1), number + AROUND
        )
        corrections = outline["mapping"].get("cells", {})
        letters = [heading["letter"] for heading in outline["headings"]]
        rows = [
            (row["row"], [(row[each], corrections.get(f"{each}{row['row']}")) for each in letters])
            for row in copies.rows_of(batch.cells, worksheet, near).iter_rows(named=True)
        ]
        return super().get_context_data(batch=batch, outline=outline, rows=rows, number=number)
