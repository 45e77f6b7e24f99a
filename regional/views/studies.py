"""The list of studies, their settings, and what is done to a study as a whole."""

from typing import Any, cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Permission, User
from accounts.views.base import OrganisationView
from accounts.views.resources import Resource
from intake.messages import Refusal
from regional import services
from regional.forms import FreezeForm, StudyForm
from regional.models import Study, StudyVersion
from regional.tables import StudyTable
from regional.views.base import StudyView


class Studies(Resource):
    name, prefix, title = "study", "regional", _("Regional road studies")
    model, table, form = Study, StudyTable, StudyForm
    related = ("current_run",)
    view_permission, edit_permission = Permission.VIEW_ALL, Permission.EDIT_ALL
    list_template = "regional/studies.html"
    empty = _("Add a study of your region, or open the Seoul example to see what one holds.")

    def after_saving(self, instance: Study) -> str:
        return instance.get_absolute_url()

    def reason_to_keep(self, instance: Study) -> str:
        if StudyVersion.objects.filter(study=instance).exists():
            return gettext("A study that has been frozen is kept.")
        return ""


class ExampleAction(OrganisationView):
    permission = Permission.EDIT_ALL

    def post(self, request: HttpRequest, slug: str) -> HttpResponse:
        return redirect(services.add_example())


class StudyAction(StudyView):
    permission = Permission.EDIT_ALL
    http_method_names = ["post"]

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        self.act()
        return redirect(self.study)

    def act(self) -> None:
        raise NotImplementedError


class RecalculateAction(StudyAction):
    def act(self) -> None:
        services.mark_changed(self.study)


class SuggestionsAction(StudyAction):
    def act(self) -> None:
        if self.results:
            services.accept_suggestions(self.results)


class ReopenAction(StudyAction):
    permission = Permission.MANAGE

    def act(self) -> None:
        services.reopen(self.study)


class VersionsPage(StudyView):
    template_name = "regional/versions.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        run = self.study.current_run
        kwargs.setdefault("form", FreezeForm(initial={"run": run and run.sha256}))
        versions = StudyVersion.objects.filter(study=self.study).select_related("run", "user")
        if "recompute" in self.request.GET and self.results:
            kwargs |= {"recomputed": True, "differences": self.results.differences()}
        return super().get_context_data(versions=versions, **kwargs)


class FreezeAction(VersionsPage):
    permission = Permission.MANAGE

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        form, study = FreezeForm(request.POST), self.study
        if form.is_valid():
            run, reason = form.cleaned_data["run"], form.cleaned_data["reason"]
            try:
                version = services.freeze(study, run, cast(User, request.user), reason)
            except Refusal as refusal:
                form.add_error(None, refusal.message.text(gettext))
            else:
                messages.success(request, gettext("Frozen: %(what)s") % {"what": version})
                return redirect(self.url("study-versions"))
        return self.render_to_response(self.get_context_data(form=form))
