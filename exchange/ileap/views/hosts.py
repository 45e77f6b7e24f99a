"""Where figures are fetched from: an organisation's hosts, among those that the admin allows."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from accounts.models import Permission
from accounts.views.installation import AdminView
from accounts.views.resources import Resource
from exchange.ileap import forms
from exchange.ileap.tables import HostTable
from exchange.models import AllowedHost, Host


class Hosts(Resource):
    name, prefix, model = "ileap-host", "ileap/hosts", Host
    table, form = HostTable, forms.HostForm
    title = _("Carriers' hosts")
    empty = _("Add the address and the credentials that a carrier gave you, to fetch its figures.")
    view_permission = edit_permission = Permission.MANAGE
    list_template = "exchange/ileap/list.html"


class AllowedHostsPage(AdminView, FormView):
    template_name = "exchange/ileap/allowed_hosts.html"
    form_class = forms.AllowedHostForm

    def form_valid(self, form: forms.AllowedHostForm) -> HttpResponse:
        form.save()
        return redirect("ileap-allowed-hosts")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(hosts=AllowedHost.objects.all(), **kwargs)


class Disallow(AdminView):
    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        get_object_or_404(AllowedHost, pk=pk).delete()
        return redirect("ileap-allowed-hosts")
