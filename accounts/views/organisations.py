"""An organisation's own pages: its details, sites, departments and members."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from accounts import services, tables
from accounts.forms import organisations as forms
from accounts.models import (
    Department,
    Invitation,
    Membership,
    Organisation,
    Permission,
    Site,
    current_organisation,
)
from accounts.models.base import OvertakenError
from accounts.signing_in import two_factor
from accounts.views.base import OrganisationView, page_url
from accounts.views.invitations import invitation_sent
from accounts.views.resources import Resource


class Sites(Resource):
    name, prefix, title = "site", "sites", _("Sites")
    model, table, form = Site, tables.SiteTable, forms.SiteForm
    edit_permission = Permission.EDIT_ALL
    empty = _("Add your plants and offices, or import a file that names them.")


class Departments(Resource):
    name, prefix, title = "department", "departments", _("Departments")
    model, table, form = Department, tables.DepartmentTable, forms.DepartmentForm
    edit_permission = Permission.EDIT_ALL
    empty = _("Add your departments, or import a file that names them.")


class Members(Resource):
    name, prefix, title = "member", "members", _("Members")
    model, table, form = Membership, tables.MemberTable, forms.MembershipForm
    related = ("user",)
    view_permission = edit_permission = Permission.MANAGE
    can_add = False
    list_template = "accounts/members.html"

    def rows(self, membership: Membership) -> QuerySet:
        own = two_factor.apps().filter(user=OuterRef("user"))
        return super().rows(membership).annotate(two_factor=Exists(own))

    def list_context(self) -> dict[str, Any]:
        return {"invitations": Invitation.open().filter(organisation=current_organisation())}

    def reason_to_keep(self, instance: Membership) -> str:
        last = services.is_last_manager(instance)
        return gettext("An organisation needs at least one manager.") if last else ""


class SettingsPage(OrganisationView, FormView):
    permission = Permission.MANAGE
    template_name = "parts/simple_form_page.html"
    extra_context = {"title": _("Organisation settings")}

    def get_form(self, form_class: Any = None) -> forms.OrganisationForm:
        organisation = Organisation.objects.get(pk=self.membership.organisation_id)
        return forms.OrganisationForm(instance=organisation, **self.get_form_kwargs())

    def form_valid(self, form: forms.OrganisationForm) -> HttpResponse:
        try:
            saved = form.save()
        except OvertakenError:
            return self.post(self.request)
        messages.success(self.request, gettext("Saved: %(what)s") % {"what": saved})
        return redirect(self.request.path)


class InvitePage(OrganisationView, FormView):
    permission = Permission.MANAGE
    template_name = "parts/simple_form_page.html"
    extra_context = {"title": _("Invite someone"), "button": _("Invite")}

    def get_form(self, form_class: Any = None) -> forms.InvitationForm:
        return forms.InvitationForm(membership=self.membership, **self.get_form_kwargs())

    def form_valid(self, form: forms.InvitationForm) -> HttpResponse:
        with transaction.atomic():
            secret = form.instance.issue()
            form.save()
        context = self.get_context_data(back_url=page_url("member-list"))
        return invitation_sent(self.request, form.instance, secret, context)


class RevokeInvitation(OrganisationView):
    permission = Permission.MANAGE

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        get_object_or_404(Invitation, organisation=self.membership.organisation, pk=pk).delete()
        return redirect(page_url("member-list"))
