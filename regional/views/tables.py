"""A study's tables: their list, their uploads, and each one's rows."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext

from accounts.models import Permission
from intake import received, workbooks
from intake.fields import label_of
from intake.messages import N_
from intake.sheets import Sheet
from jobs import problems
from jobs.models import Job
from jobs.views import progress_of
from regional import importing, runs, services, sheets, wording
from regional.editing import Editor
from regional.forms import StudyUploadForm
from regional.models import StudyFile
from regional.views.base import StudyView

ROWS_A_PAGE, FEW_EMPTY_ROWS, MANY_EMPTY_ROWS = 100, 5, 100
_GROUPS = {
    N_("Statistics"): sheets.STATISTICS,
    N_("Matching tables"): sheets.MATCHES,
    N_("For comparison"): sheets.COMPARISONS,
}


class TableView(StudyView):
    @cached_property
    def hashes(self) -> dict[str, str]:
        if self.version:
            return self.version.run.manifest["inputs"]
        return runs.table_hashes(self.study)

    @cached_property
    def sheet(self) -> Sheet:
        if self.kwargs["name"] not in sheets.SHEETS:
            raise Http404
        return sheets.SHEETS[self.kwargs["name"]]

    def rows_of(self, sheet: Sheet) -> Any:
        return runs.stored_table(self.study, sheet.name, self.hashes.get(sheet.name))


class TablesPage(TableView):
    template_name = "regional/tables.html"

    def _summary(self, sheet: Sheet) -> dict[str, Any]:
        rows = self.rows_of(sheet)
        return {
            "title": gettext(sheet.title),
            "url": self.url("study-table", sheet.name),
            "rows": rows.height,
            "required": sheet in sheets.REQUIRED,
            "help": gettext(wording.TABLES[sheet.name]),
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        groups = [(gettext(title), list(map(self._summary, of))) for title, of in _GROUPS.items()]
        kwargs.setdefault("form", StudyUploadForm())
        files = StudyFile.objects.filter(study=self.study).exclude(imported={})[:20]
        return super().get_context_data(groups=groups, files=files, **kwargs)


class UploadAction(TablesPage):
    permission = Permission.EDIT_ALL

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        study, form = self.study, StudyUploadForm(request.POST, request.FILES)
        if not form.is_valid():
            return self.render_to_response(self.get_context_data(form=form))
        sheet = request.POST.get("sheet", "")
        if sheet and sheet not in sheets.SHEETS:
            raise Http404
        job = importing.receive(
            study, form.cleaned_data["uploads"], sheet, form.cleaned_data["holds"]
        )
        return redirect(self.url("study-import", job.pk))


class ImportPage(StudyView):
    permission = Permission.EDIT_ALL
    template_name = "regional/import.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        job = get_object_or_404(
            Job, pk=self.kwargs["job"], lane=self.study.lane, kind=importing.importation.name
        )
        if not job.finished:
            return super().get_context_data(waiting=progress_of(job))
        imported = [
            (file, gettext(sheets.SHEETS[name].title), self.url("study-table", name), rows)
            for file in StudyFile.objects.filter(job=job).order_by("pk")
            for name, rows in file.imported.items()
        ]
        return super().get_context_data(imported=imported, found=problems.shown(job.problems))


class OriginalFile(StudyView):
    permission = Permission.AUDIT

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        file = get_object_or_404(StudyFile, study=self.study, pk=kwargs["file"])
        return received.download(file)


class TablePage(TableView):
    template_name = "regional/table.html"

    @cached_property
    def table(self) -> Any:
        return self.rows_of(self.sheet)

    @cached_property
    def page(self) -> Page:
        """The one asked for, or the one that holds the `record` that a problem points at."""
        record, number = self.request.GET.get("record", ""), self.request.GET.get("page")
        if not number and record.isdecimal():
            number = str((int(record[:9]) - 1) // ROWS_A_PAGE + 1)
        return Paginator(range(self.table.height), ROWS_A_PAGE).get_page(number)

    @cached_property
    def editor(self) -> Editor:
        wanted = MANY_EMPTY_ROWS if "more" in self.request.GET else FEW_EMPTY_ROWS
        empty_rows = max(wanted, 15 - self.table.height) if self.editable else 0
        first = (self.page.number - 1) * ROWS_A_PAGE
        span = range(first, first + ROWS_A_PAGE)
        return Editor(self.study, self.sheet, self.table, span, empty_rows)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.study and "template" in request.GET:
            name = f"{gettext(self.sheet.title)}.xlsx"
            return workbooks.download(workbooks.template(self.sheet), name)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        sheet = self.sheet
        words = {
            column.name: [gettext(label) for label in column.vocabulary.labels.values()]
            for column in sheet.columns
            if column.vocabulary
        }
        return super().get_context_data(
            sheet=sheet,
            title=gettext(sheet.title),
            help=gettext(wording.TABLES[sheet.name]),
            heads=[(column, label_of(column)) for column in sheet.columns],
            words=words,
            editor=self.editor,
            page=self.page,
            seen=self.request.POST.get("seen", self.hashes.get(sheet.name, "")),
            form=StudyUploadForm(),
            takes_matrices=sheet in (sheets.FLOWS, sheets.DISTANCES),
            **kwargs,
        )


class SaveTableAction(TablePage):
    permission = Permission.EDIT_ALL

    def post(self, request: HttpRequest, slug: str, pk: int, name: str) -> HttpResponse:
        if "clear" in request.POST:
            services.replace_tables(self.study, {self.sheet.name: self.sheet.frame()})
        else:
            self.editor.read(request.POST)
            if not self.editor.save(request.POST.get("seen", "")):
                return self.render_to_response(self.get_context_data())
        messages.success(request, gettext("Saved: %(what)s") % {"what": gettext(self.sheet.title)})
        return redirect(self.url("study-table", name, page=self.page.number))
