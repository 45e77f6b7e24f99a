"""The pages for customers' clients, carriers' hosts, imports, and the admin's allowed hosts."""

from typing import Any

import django_tables2 as tables
import polars as pl
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView, TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView, page_url
from accounts.views.installation import AdminView
from accounts.views.resources import FormPage, Resource
from exchange.ileap import forms
from exchange.ileap.receiving import services
from exchange.ileap.serving import extensions
from exchange.ileap.serving.footprints import Footprints
from exchange.ileap.serving.legs import REASONS, SERVED
from exchange.models import AllowedHost, Client, Delivery, Event, Host
from intake.models import ImportBatch
from jobs import problems
from jobs.models import Job
from jobs.views import progress_of

MOST_LISTED = 50


class ClientTable(tables.Table):
    customer = tables.Column(linkify=lambda record: page_url("ileap-client", record.pk))
    created_at = tables.DateTimeColumn(format="Y-m-d H:i")

    class Meta:
        model = Client
        fields = ["customer", "client_id", "created_at"]


class HostTable(tables.Table):
    class Meta:
        model = Host
        fields = ["carrier", "url", "client_id"]


def _with_new_secret(view: OrganisationView, client: Client) -> HttpResponse:
    context = OrganisationView.get_context_data(view, client=client, secret=client.issue())
    response = TemplateResponse(view.request, "exchange/ileap/secret.html", context)
    response["Cache-Control"] = "no-store"
    return response


class NewClientPage(FormPage):
    def form_valid(self, form: Any) -> HttpResponse:
        return _with_new_secret(self, form.instance)


class Clients(Resource):
    name, prefix, model = "ileap-client", "ileap/clients", Client
    table, form = ClientTable, forms.ClientForm
    title = _("Customers' clients")
    empty = _("Add a client, and a customer's system can fetch the footprints of its shipments.")
    view_permission = edit_permission = Permission.MANAGE
    list_template = "exchange/ileap/list.html"

    def urls(self) -> list[URLPattern]:
        new = NewClientPage.as_view(resource=self, permission=self.edit_permission)
        others = [route for route in super().urls() if route.name != f"{self.name}-new"]
        return [*others, path(f"{self.prefix}/new/", new, name=f"{self.name}-new")]


class Hosts(Resource):
    name, prefix, model = "ileap-host", "ileap/hosts", Host
    table, form = HostTable, forms.HostForm
    title = _("Carriers' hosts")
    empty = _("Add the address and the credentials that a carrier gave you, to fetch its figures.")
    view_permission = edit_permission = Permission.MANAGE
    list_template = "exchange/ileap/list.html"


def _offered(client: Client) -> dict[str, Any]:
    footprints = Footprints(client)
    if (legs := footprints.legs).is_empty():
        return {}
    served, left_out = legs.filter(SERVED), legs.filter(~SERVED)
    why = pl.col("left_out").replace({code: gettext(text) for code, text in REASONS.items()})
    return {
        "shipments": served["shipment_id"].n_unique(),
        "categories": served["category_id"].n_unique(),
        "activities": extensions.with_both_places(legs, footprints.places).height,
        "wtw_t": served["wtw_t"].sum(),
        "left_out": left_out.head(MOST_LISTED).with_columns(why=why).to_dicts(),
        "left_out_count": left_out.height,
    }


class ClientPage(OrganisationView, TemplateView):
    """What the customer sees, and what it does not. Posting replaces its secret."""

    permission = Permission.MANAGE
    template_name = "exchange/ileap/client.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        client = get_object_or_404(Client, pk=self.kwargs["pk"])
        events = Event.objects.filter(client=client)
        return super().get_context_data(client=client, offered=_offered(client), events=events)

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        return _with_new_secret(self, get_object_or_404(Client, pk=pk))


class ImportPage(OrganisationView, FormView):
    permission = Permission.EDIT_ALL
    template_name = "exchange/ileap/import.html"
    form_class = forms.FileForm

    def form_valid(self, form: forms.FileForm) -> HttpResponse:
        file, carrier, mode = (form.cleaned_data[name] for name in ("file", "carrier", "mode"))
        job = services.receive(file.name, file.read(), self.membership.user, carrier, mode)
        return redirect(page_url("ileap-result", job.pk))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        earlier = Delivery.objects.select_related("batch").order_by("-pk")[:MOST_LISTED]
        return super().get_context_data(hosts=Host.objects.all(), deliveries=earlier, **kwargs)


class Fetch(OrganisationView):
    permission = Permission.EDIT_ALL

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        return redirect(page_url("ileap-result", services.fetch(get_object_or_404(Host, pk=pk)).pk))


class ResultPage(OrganisationView, TemplateView):
    permission = Permission.EDIT_ALL
    template_name = "exchange/ileap/result.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        job = get_object_or_404(Job, pk=self.kwargs["pk"])
        if not services.started_by_import(job):
            raise Http404
        batch = ImportBatch.objects.filter(upload=job.params["upload"]).first()
        for step in (job, batch and batch.job):
            if step and not all(each.finished for each in step.with_follow_ups()):
                return super().get_context_data(waiting=progress_of(step))
        # Read again: the job may have finished since.
        job.refresh_from_db()
        batch = ImportBatch.objects.filter(upload=job.params["upload"]).first()
        return super().get_context_data(
            batch=batch,
            summary=batch and services.summary_of(batch),
            found=problems.shown((batch and batch.problems) or job.problems),
        )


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
