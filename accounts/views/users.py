"""A user's own pages: their organisations and their API tokens."""

from typing import Any, cast

from allauth.account.views import PasswordResetView
from django.conf import settings
from django.contrib.auth.mixins import LoginRequiredMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views import View
from django.views.generic import FormView

from accounts import services
from accounts.forms.users import TokenForm
from accounts.models import Role, User
from accounts.signing_in import two_factor


class UserView(LoginRequiredMixin, View):
    @property
    def user(self) -> User:
        return cast(User, self.request.user)


class HomePage(UserView):
    def get(self, request: HttpRequest) -> HttpResponse:
        memberships = list(services.memberships_of(self.user).order_by("organisation__name"))
        closed = any(each.organisation.requires_two_factor for each in memberships) and not (
            two_factor.apps().filter(user=self.user).exists()
        )
        if closed and "all" not in request.GET:
            return redirect("mfa_index")
        if {each.role for each in memberships} == {Role.VERIFIER} and "all" not in request.GET:
            return redirect("queue")
        if len(memberships) == 1 and "all" not in request.GET:
            return redirect(memberships[0].organisation)
        return render(request, "accounts/home.html", {"memberships": memberships})


class TokensPage(UserView, FormView):
    template_name = "accounts/tokens.html"
    form_class = TokenForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.user}

    def form_valid(self, form: TokenForm) -> HttpResponse:
        context = {
            "title": _("API token"),
            "text": _("Copy this token now: it will not be shown again."),
            "secret": form.issue(),
            "back_url": reverse("tokens"),
        }
        return render(self.request, "accounts/secret.html", context)


class RevokeToken(UserView):
    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        get_object_or_404(self.user.tokens, pk=pk).delete()
        return redirect("tokens")


class ForgottenPasswordPage(PasswordResetView):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not settings.EMAIL_URL:
            return render(request, "accounts/no_mail.html")
        return super().dispatch(request, *args, **kwargs)
