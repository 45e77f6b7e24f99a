"""The list, form and delete pages that every kind of thing in an organisation shares."""

from typing import Any, ClassVar

import django_tables2 as tables
from django.contrib import messages
from django.db import transaction
from django.db.models import ProtectedError, QuerySet
from django.forms import BaseForm, Form
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.views.generic import FormView, TemplateView
from django_filters import FilterSet

from accounts.forms import TenantForm
from accounts.models import AuditEntry, Membership, Permission, TenantModel
from accounts.models.base import OvertakenError
from accounts.paging import paginate
from accounts.views.base import OrganisationView, page_url


class Resource:
    """Declares one kind of thing's pages: `<name>-list`, `-new`, `-edit` and `-delete`."""

    name: ClassVar[str]
    prefix: ClassVar[str]
    model: ClassVar[type[TenantModel]]
    table: ClassVar[type[tables.Table]]
    form: ClassVar[type[TenantForm]]
    filterset: ClassVar[type[FilterSet] | None] = None
    related: ClassVar[tuple[str, ...]] = ()
    title: ClassVar[Any]
    empty: ClassVar[Any] = ""
    """What an empty list tells the user to do next."""
    view_permission: ClassVar[Permission] = Permission.VIEW
    edit_permission: ClassVar[Permission] = Permission.EDIT
    can_add: ClassVar[bool] = True
    list_template: ClassVar[str] = "parts/list_page.html"
    form_template: ClassVar[str] = "parts/form_page.html"
    exports: ClassVar[tuple[str, ...]] = ()

    def rows(self, membership: Membership) -> QuerySet:
        rows = membership.visible(self.model)
        return rows.select_related(*self.related) if self.related else rows

    def export(self, rows: QuerySet, file_format: str) -> HttpResponseBase:
        raise NotImplementedError

    def list_context(self) -> dict[str, Any]:
        return {}

    def after_saving(self, instance: Any) -> str:
        """The page to go on to."""
        return page_url(f"{self.name}-list")

    def reason_to_keep(self, instance: Any) -> str:
        """Why this one may not be deleted, if there is a reason beyond its being in use."""
        return ""

    def delete(self, instance: Any) -> str:
        """Delete it, or say why it stays."""
        if reason := self.reason_to_keep(instance):
            return reason
        try:
            instance.delete()
        except ProtectedError as error:
            kinds = sorted({str(row._meta.verbose_name) for row in error.protected_objects})
            return _("It is still in use by: %(kinds)s.") % {"kinds": ", ".join(kinds)}
        return ""

    def urls(self) -> list[URLPattern]:
        def route(tail: str, view: type[ResourceView], name: str, needs: Permission) -> URLPattern:
            page = view.as_view(resource=self, permission=needs)
            return path(f"{self.prefix}/{tail}", page, name=f"{self.name}-{name}")

        routes = [
            route("", ListPage, "list", self.view_permission),
            route("<int:pk>/", FormPage, "edit", self.edit_permission),
            route("<int:pk>/delete/", DeletePage, "delete", self.edit_permission),
        ]
        if self.can_add:
            routes.append(route("new/", FormPage, "new", self.edit_permission))
        return routes


class ResourceView(OrganisationView):
    resource: Resource = Resource()

    @cached_property
    def instance(self) -> Any:
        if "pk" not in self.kwargs:
            return None
        return get_object_or_404(self.resource.rows(self.membership), pk=self.kwargs["pk"])

    @property
    def list_url(self) -> str:
        return page_url(f"{self.resource.name}-list")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            resource=self.resource,
            kind=self.resource.model._meta.verbose_name,
            instance=self.instance,
            list_url=self.list_url,
            **kwargs,
        )


class ListPage(ResourceView, TemplateView):
    def get_template_names(self) -> list[str]:
        return [self.resource.list_template]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        resource, rows, filters = self.resource, self.resource.rows(self.membership), None
        if resource.filterset:
            filters = resource.filterset(request.GET, rows, request=self.membership)
            rows = filters.qs if filters.is_valid() else rows.none()
        if file_format := request.GET.get("export"):
            if file_format not in resource.exports:
                raise Http404
            return resource.export(rows, file_format)
        can_edit = resource.edit_permission in self.membership.permissions
        table = resource.table(
            rows, extra_columns=[("edit", self._edit_link())] if can_edit else None
        )
        paginate(request, table)
        context = self.get_context_data(
            table=table,
            filters=filters,
            new_url=page_url(f"{resource.name}-new") if can_edit and resource.can_add else "",
            **resource.list_context(),
        )
        return self.render_to_response(context)

    def _edit_link(self) -> tables.Column:
        return tables.TemplateColumn(
            template_name="parts/edit_link.html",
            extra_context={"route": f"{self.resource.name}-edit"},
            verbose_name=_("Edit"),
            orderable=False,
            attrs={"th": {"class": "actions"}, "td": {"class": "actions"}},
        )


class FormPage(ResourceView, FormView):
    def get_template_names(self) -> list[str]:
        return [self.resource.form_template]

    def get_form(self, form_class: Any = None) -> TenantForm:
        arguments = self.get_form_kwargs() | {
            "initial": {} if self.instance else self.request.GET.dict()
        }
        return self.resource.form(instance=self.instance, membership=self.membership, **arguments)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "preview" not in request.GET or not self.resource.form.preview_template:
            return super().post(request, *args, **kwargs)
        form = self.get_form()
        form.is_valid()
        return self.response_class(request, form.preview_template, self.get_context_data(form=form))

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            with transaction.atomic():
                saved = form.save()
        except OvertakenError:
            del self.instance  # Read again, the form finds the conflict and says what it is.
            return self.post(self.request)
        messages.success(self.request, _("Saved: %(what)s") % {"what": saved})
        if "another" in self.request.POST:
            return redirect(page_url(f"{self.resource.name}-new"))
        return redirect(self.resource.after_saving(saved))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.instance and Permission.AUDIT in self.membership.permissions:
            kwargs["history"] = AuditEntry.of(self.instance).select_related("actor")[:20]
        return super().get_context_data(**kwargs)


class DeletePage(ResourceView, FormView):
    template_name = "parts/delete_page.html"

    def get_form(self, form_class: Any = None) -> BaseForm:
        return Form(**self.get_form_kwargs())

    def form_valid(self, form: BaseForm) -> HttpResponse:
        label = str(self.instance)
        if reason := self.resource.delete(self.instance):
            form.add_error(None, reason)
            return self.form_invalid(form)
        messages.success(self.request, _("Deleted: %(what)s") % {"what": label})
        return redirect(self.list_url)
