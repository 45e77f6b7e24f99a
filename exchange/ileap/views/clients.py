"""Customers' clients: their credentials, and what each is served."""

from typing import Any

import polars as pl
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView
from accounts.views.resources import FormPage, Resource
from exchange.ileap import forms
from exchange.ileap.serving import extensions
from exchange.ileap.serving.footprints import Footprints
from exchange.ileap.serving.legs import REASONS, SERVED
from exchange.ileap.tables import ClientTable
from exchange.models import Client, Event

MOST_LISTED = 50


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
