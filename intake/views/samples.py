from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.models import Permission
from accounts.views.base import OrganisationView, page_url
from intake import samples


class TrySamples(OrganisationView):
    permission = Permission.EDIT_ALL

    def post(self, request: HttpRequest, slug: str) -> HttpResponse:
        return redirect(page_url("upload", samples.offer(self.membership).params["upload"]))


class RemoveSamples(OrganisationView):
    permission = Permission.EDIT_ALL

    def post(self, request: HttpRequest, slug: str) -> HttpResponse:
        batches = samples.remove()
        return redirect(page_url("upload", batches[-1].upload) if batches else page_url("overview"))
