"""Handing out an invitation's link, and following it."""

from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.views import View

from accounts import services
from accounts.forms.users import NewUserForm
from accounts.models import Invitation, User
from accounts.models.credentials import digest


def invitation_sent(
    request: HttpRequest, invitation: Invitation, secret: str, context: dict[str, Any]
) -> HttpResponse:
    link = request.build_absolute_uri(services.invitation_path(secret))
    if services.mail_invitation(invitation, link):
        text = _("We mailed this link to %(email)s. It works once, within seven days.")
    else:
        text = _("No mail was sent. Pass this link to %(email)s. It works once, within seven days.")
    shown = {"title": _("Invitation"), "text": text % {"email": invitation.email}, "secret": link}
    return TemplateResponse(request, "accounts/secret.html", context | shown)


class AcceptPage(View):
    """A signed-in user joins as they are; anyone else makes an account first."""

    invitation: Invitation

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        invitation = Invitation.open().filter(digest=digest(kwargs["secret"])).first()
        if invitation is None:
            return render(request, "accounts/link_gone.html", status=404)
        self.invitation = invitation
        return super().dispatch(request, *args, **kwargs)

    def get(self, request: HttpRequest, secret: str) -> HttpResponse:
        return self._page(NewUserForm(initial={"email": self.invitation.email}))

    def post(self, request: HttpRequest, secret: str) -> HttpResponse:
        if isinstance(request.user, User):
            services.accept(self.invitation, User.objects.get(pk=request.user.pk))
        else:
            form = NewUserForm(request.POST)
            if not form.is_valid():
                return self._page(form)
            user = form.save(commit=False)
            services.accept(self.invitation, user)
            login(request, user, settings.AUTHENTICATION_BACKENDS[0])
        return redirect(self.invitation.organisation or "home")

    def _page(self, form: NewUserForm) -> HttpResponse:
        context = {"form": form, "invitation": self.invitation}
        return render(self.request, "accounts/invitation.html", context)
