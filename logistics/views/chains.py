"""One shipment: its editor, and its page with the comparison of modes."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.views.generic import TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView, page_url
from ledger.models import ReportingYear
from logistics import chains, maps, services
from logistics.forms.chains import ChainForm
from logistics.models import Leg


class ChainView(OrganisationView, TemplateView):
    @cached_property
    def chain(self) -> list[Leg]:
        if "pk" not in self.kwargs:
            return []
        visible = self.membership.visible(Leg)
        return services.chain_of(get_object_or_404(visible, pk=self.kwargs["pk"]), visible)

    @cached_property
    def frozen(self) -> int | None:
        """The year that keeps the chain from being edited: it is saved whole or not at all."""
        years = {leg.date.year for leg in self.chain}
        return min(years & ReportingYear.frozen_years(), default=None)


class ChainPage(ChainView):
    template_name = "logistics/chain.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        legs = services.calculate(self.chain)
        shown = chains.results(legs, len(legs), maps.LARGE) | chains.compared(legs)
        return super().get_context_data(first=self.chain[0], frozen=self.frozen, **shown)


class ChainEditor(ChainView):
    permission = Permission.EDIT
    template_name = "logistics/chain_form.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = kwargs.get("form") or ChainForm(self.chain, self.membership)
        return super().get_context_data(form=form, chain=self.chain, frozen=self.frozen)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = ChainForm(self.chain, self.membership, request.POST)
        if "preview" in request.GET:
            form.is_valid()
            shown = chains.results(form.calculated, len(form.legs), maps.SMALL)
            return self.response_class(
                request, "logistics/chain_preview.html", {"form": form, **shown}
            )
        if action := request.POST.get("do"):
            form = form.rearranged(action)
        elif form.is_valid():
            first = form.save()
            messages.success(
                request, gettext("Saved: %(what)s") % {"what": first.shipment or first}
            )
            return redirect(page_url("chain", first.pk))
        return self.render_to_response(self.get_context_data(form=form))
