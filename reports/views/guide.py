from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.models import Permission
from accounts.views.base import OrganisationView, page_url
from reports.models import ClosedGuide


class CloseGuide(OrganisationView):
    permission = Permission.EDIT_ALL

    def post(self, request: HttpRequest, slug: str) -> HttpResponse:
        ClosedGuide.objects.get_or_create()
        return redirect(page_url("overview"))
