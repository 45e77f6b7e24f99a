"""A factor admin's pages for one draft."""

from collections import Counter
from functools import cache
from typing import Any

from django.contrib import messages
from django.contrib.auth.mixins import UserPassesTestMixin
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.views.generic import FormView, TemplateView
from django_scopes import scopes_disabled

from accounts.models import AuditEntry
from accounts.views.users import UserView
from factors import changes, drafts, grid, plots, wording
from factors.editions import TableSpec
from factors.forms import DraftForm, PublishForm, UploadForm
from factors.models import Draft, Edition
from factors.validation import Finding
from factors.views import tables
from intake import workbooks
from intake.fields import in_language
from intake.messages import Refusal
from intake.problems import ERROR

ROWS_A_PAGE = 50
FINDINGS_SHOWN = 200


def history_of(draft: Draft) -> list[AuditEntry]:
    with scopes_disabled():
        return list(AuditEntry.of(draft).select_related("actor"))


def _report(request: HttpRequest, made: list[changes.Change]) -> None:
    text = _("Rows changed: {changed}. Added: {added}. Removed: {removed}.")
    messages.success(request, text.format(**changes.counted(made)))


class FactorAdminView(UserPassesTestMixin, UserView):
    def test_func(self) -> bool:
        return self.request.user.is_authenticated and self.user.is_factor_admin


class CopyEdition(FactorAdminView):
    def post(self, request: HttpRequest, edition: str) -> HttpResponse:
        draft = drafts.copy(get_object_or_404(Edition, slug=edition))
        return redirect(draft)


class DraftView(FactorAdminView, TemplateView):
    @cached_property
    def draft(self) -> Draft:
        found = Draft.objects.filter(edition=None).select_related("parent")
        return get_object_or_404(found, pk=self.kwargs["pk"])

    @cached_property
    def findings(self) -> list[Finding]:
        return drafts.findings(self.draft)

    @cached_property
    def spec(self) -> TableSpec:
        return tables.spec_of(self.draft.parent.family, self.request.GET.get("table"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        errors = sum(finding.severity == ERROR for finding in self.findings)
        return super().get_context_data(
            draft=self.draft,
            error_count=errors,
            warning_count=len(self.findings) - errors,
            **kwargs,
        )


class GridPage(DraftView):
    template_name = "factors/draft_grid.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.GET.get("export") in workbooks.FORMATS:
            table = self.draft.content.table(self.spec.name)
            return workbooks.export(table, self.spec.name, request.GET["export"])
        return super().get(request, *args, **kwargs)

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        try:
            lines = grid.posted(self.spec, request.POST)
        except ValueError as error:
            raise BadRequest from error
        made = drafts.edit(self.draft, self.spec, lambda now: grid.applied(self.spec, now, lines))
        if any(cell.error for line in lines for cell in line.cells):
            return self.render_to_response(self.get_context_data(lines=lines, unsaved=True))
        _report(request, made)
        return redirect(request.get_full_path())

    def _marked(self, rows: Any) -> list[grid.Line]:
        """The lines, with each cell's finding and whether it differs from the parent's."""
        lines, name = grid.of_rows(self.spec, rows), self.spec.name
        parent = changes.by_id(self.draft.parent.content.table(name))
        found = {(f.row, f.column): f for f in self.findings if f.table == name}
        for line in (line for line in lines if line.was):
            before = parent.get(line.was["id"], {})
            for cell in line.cells:
                cell.changed = before.get(cell.head.name) != line.was[cell.head.name]
                if finding := found.get((line.was["id"], cell.head.name)):
                    part = "error" if finding.severity == ERROR else "warning"
                    setattr(cell, part, finding.message.text(_))
        return lines

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        spec, content, query = self.spec, self.draft.content, self.request.GET
        rows = tables.searched(spec, content.table(spec.name), query.get("q", ""))
        page = tables.page_of(self.request, rows, ROWS_A_PAGE)
        lines = kwargs.pop("lines", None) or self._marked(page)
        made = changes.between(self.draft.parent.content, content)
        return super().get_context_data(
            tables=tables.titles(content.family),
            edited=Counter(change.spec.name for change in made),
            current=spec.name,
            heads=wording.heads(spec),
            lines=lines,
            titled=not spec.key,
            faults=[(n, line, c) for n, line in enumerate(lines, 1) for c in line.cells if c.error],
            page=page,
            **plots.of_table(spec, content, self.draft.parent.content, query.get("class", "")),
            **kwargs,
        )


class UploadPage(DraftView, FormView):
    template_name = "factors/draft_upload.html"
    form_class = UploadForm

    def form_valid(self, form: UploadForm) -> HttpResponse:
        file, mode, spec = form.cleaned_data["file"], form.cleaned_data["mode"], self.spec
        try:
            made, notes = drafts.upload(self.draft, spec, file, mode)
        except Refusal as refusal:
            form.add_error("file", refusal.message.text(_))
            return self.form_invalid(form)
        _report(self.request, made)
        for note in notes[:10]:
            messages.warning(self.request, note.text(_))
        return redirect("draft-changes", self.draft.pk)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        title = tables.titles(self.draft.parent.family)[self.spec.name]
        return super().get_context_data(current=self.spec.name, table_title=title, **kwargs)


class DetailsPage(DraftView, FormView):
    template_name = "factors/draft_details.html"

    def get_form(self, form_class: Any = None) -> DraftForm:
        return DraftForm(draft=self.draft, **self.get_form_kwargs())

    def form_valid(self, form: DraftForm) -> HttpResponse:
        drafts.describe(self.draft, **form.details)
        messages.success(
            self.request, _("Saved: %(what)s") % {"what": in_language(form.details["title"])}
        )
        return redirect(self.request.path)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(history=history_of(self.draft), **kwargs)


class DeletePage(DraftView):
    template_name = "factors/draft_delete.html"

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        drafts.discard(self.draft)
        messages.success(request, _("Deleted: %(what)s") % {"what": self.draft})
        return redirect("editions")


class ChangesPage(DraftView):
    template_name = "factors/draft_changes.html"

    def _shown(self) -> list[dict[str, Any]]:
        family, shown = self.draft.parent.family, []
        rows_of = cache(lambda name: changes.by_id(self.draft.content.table(name)))
        for finding in self.findings[:FINDINGS_SHOWN]:
            entry = {"finding": finding, "text": finding.message.text(_)}
            if finding.table:
                spec = tables.spec_of(family, finding.table)
                entry["table"] = tables.titles(family)[spec.name]
                row = rows_of(spec.name).get(finding.row)
                entry["row"] = wording.row_title(spec, row) if row else finding.row
                entry["column"] = finding.column and wording.Head(spec, finding.column).title
            shown.append(entry)
        return shown

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            findings=self._shown(),
            unlisted=max(0, len(self.findings) - FINDINGS_SHOWN),
            comparison=tables.comparison(
                self.request, self.draft.parent.content, self.draft.content
            ),
            **kwargs,
        )


class PublishPage(ChangesPage, FormView):
    template_name = "factors/draft_publish.html"
    form_class = PublishForm

    def get_initial(self) -> dict[str, Any]:
        return {"seen": self.draft.state}

    def form_valid(self, form: PublishForm) -> HttpResponse:
        seen, reason = form.cleaned_data["seen"], form.cleaned_data["reason"]
        try:
            address = self.request.build_absolute_uri(reverse("home"))
            edition = drafts.publish(self.draft, seen, reason, address)
        except Refusal as refusal:
            # The page is drawn from the draft as it is now, so a second try has seen that.
            again = PublishForm({"seen": self.draft.state, "reason": reason})
            again.add_error(None, refusal.message.text(_))
            return self.form_invalid(again)
        messages.success(self.request, _("Published. Managers can now adopt it, year by year."))
        return redirect(edition)
