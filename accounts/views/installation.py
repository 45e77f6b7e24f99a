"""The installation admin's pages. They manage access, and see no organisation's records."""

from typing import Any

from django.contrib.auth.mixins import UserPassesTestMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView, TemplateView, UpdateView
from django_scopes import scopes_disabled

from accounts import services, tables
from accounts.forms.organisations import NewOrganisationForm
from accounts.forms.users import AdminInvitationForm, UserAccessForm
from accounts.models import AuditEntry, Organisation, User
from accounts.paging import paginate
from accounts.views.invitations import invitation_sent
from accounts.views.users import UserView


class AdminView(UserPassesTestMixin, UserView):
    def test_func(self) -> bool:
        return self.request.user.is_superuser


class InstallationPage(AdminView, TemplateView):
    template_name = "accounts/installation.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        with scopes_disabled():
            entries = AuditEntry.objects.filter(organisation=None)
        table = tables.AuditTable(entries)
        with scopes_disabled():
            paginate(self.request, table)
        return {
            "users": User.objects.all(),
            "organisations": Organisation.objects.all(),
            "table": table,
        }


class NewOrganisationPage(AdminView, FormView):
    template_name = "parts/simple_form_page.html"
    form_class = NewOrganisationForm
    extra_context = {
        "title": _("New organisation"),
        "intro": _("You become its first manager, and can then invite others and leave."),
    }

    def form_valid(self, form: NewOrganisationForm) -> HttpResponse:
        services.found_organisation(form.instance, self.user)
        return redirect(form.instance)


class InviteAdminPage(AdminView, FormView):
    template_name = "parts/simple_form_page.html"
    form_class = AdminInvitationForm
    extra_context = {"title": _("Invite an admin"), "button": _("Invite")}

    def form_valid(self, form: AdminInvitationForm) -> HttpResponse:
        secret = form.instance.issue()
        context = {"back_url": reverse("installation")}
        return invitation_sent(self.request, form.instance, secret, context)


class UserAccessPage(AdminView, UpdateView):
    model = User
    form_class = UserAccessForm
    template_name = "parts/simple_form_page.html"
    context_object_name = "title"
    success_url = reverse_lazy("installation")


class ResetLink(AdminView):
    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        user = get_object_or_404(User, pk=pk)
        text = gettext("Pass this link to %(user)s. It works once, within three days.")
        context = {
            "title": gettext("Password reset"),
            "text": text % {"user": user},
            "secret": request.build_absolute_uri(services.password_reset_path(user)),
            "back_url": reverse("installation"),
        }
        return render(request, "accounts/secret.html", context)
