"""Staff's pages: who has answered, asking, and deciding on an answer."""

from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.views.generic import FormView, TemplateView

from accounts.models import Permission
from accounts.paging import paginate
from accounts.views.base import OrganisationView, page_url
from exchange.models import Answer, AnswerFile, DataRequest
from exchange.requests import acceptance, mail, services, wording
from exchange.requests.forms import SendBackForm
from exchange.requests.tables import STATUSES, RequestFilter, RequestTable, with_status
from intake import received
from intake.messages import Refusal
from ledger.stores import STORES
from logistics import store as freight
from verification.inert import inert


def _page_of(record: Any) -> str:
    routes = {name: route for store in STORES.values() for name, route in store.routes.items()}
    logs = (freight.CATEGORIES, *(log for store in STORES.values() for log in store.logs))
    sheet = next(log.sheet for log in logs if isinstance(record, log.model))
    return page_url(f"{routes[sheet.name]}-edit", record.pk)


class RequestsView(OrganisationView):
    permission = Permission.EDIT

    @property
    def rows(self) -> Any:
        return self.membership.visible(DataRequest).select_related("facility__site")

    @cached_property
    def asked(self) -> DataRequest:
        return get_object_or_404(self.rows, pk=self.kwargs["pk"])

    def hand_over(self, asked: DataRequest, path: str) -> HttpResponse:
        """Mail the link if that can be done, and show it this once in any case."""
        asked.refresh_from_db()
        link = self.request.build_absolute_uri(path)
        if mail.send(asked, link):
            text = gettext("We mailed this link to %(email)s. It works until %(day)s.")
        else:
            text = gettext("No mail was sent. Pass this link to %(name)s. It works until %(day)s.")
        values = {"email": asked.email, "name": asked.recipient, "day": asked.expires_on}
        context = self.get_context_data(
            title=asked, text=text % values, secret=link, back_url=asked.get_absolute_url()
        )
        return TemplateResponse(self.request, "accounts/secret.html", context)


class ListPage(RequestsView, TemplateView):
    template_name = "exchange/requests/list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        filters = RequestFilter(self.request.GET, self.rows)
        table = RequestTable(filters.qs if filters.is_valid() else self.rows.none())
        paginate(self.request, table)
        counts = [(code, label, with_status(self.rows, code).count()) for code, label in STATUSES]
        return super().get_context_data(
            table=table,
            filters=filters,
            counts=[count for count in counts if count[2]],
            list_url=page_url("request-list"),
        )


class NewPage(RequestsView, FormView):
    template_name = "exchange/requests/new.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = self.request.GET.dict()
        return super().get_form_kwargs() | {"membership": self.membership, "initial": initial}

    def form_valid(self, form: Any) -> HttpResponse:
        return self.hand_over(form.instance, services.open_request(form.instance))


class RequestPage(RequestsView, TemplateView):
    template_name = "exchange/requests/request.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        asked = self.asked
        answers = list(asked.answers.prefetch_related("files").order_by("-id"))
        if asked.state == DataRequest.State.ANSWERED:
            kwargs["proposal"] = proposal = acceptance.review(answers[0])
            kwargs["obstacles"] = [note.text(gettext) for note in proposal.obstacles]
            kwargs["warnings"] = [note.text(gettext) for note in proposal.warnings]
        records = acceptance.records_of(answers[0], self.membership) if answers else []
        return super().get_context_data(
            asked=asked,
            about=wording.about(asked),
            answers=[(answer, wording.figures(answer)) for answer in answers],
            records=[(row._meta.verbose_name, row, _page_of(row)) for row in records],
            send_back=SendBackForm(),
            **kwargs,
        )


class Action(RequestsView):
    """A button on a request's page. A refusal is shown there."""

    def act(self) -> HttpResponse | None:
        raise NotImplementedError

    @property
    def answer(self) -> Answer:
        return get_object_or_404(self.asked.answers, pk=self.kwargs["answer"])

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        back = redirect(self.asked)
        try:
            return self.act() or back
        except Refusal as refusal:
            messages.error(request, refusal.message.text(gettext))
            return back


class Accept(Action):
    def act(self) -> None:
        acceptance.accept(self.answer, self.membership)
        messages.success(self.request, gettext("The answer is now in the records."))


class SendBack(Action):
    def act(self) -> HttpResponse | None:
        answer, form = self.answer, SendBackForm(self.request.POST)
        if not form.is_valid():
            messages.error(self.request, f"{form['reply'].label}: {form.errors['reply'][0]}")
            return None
        return self.hand_over(self.asked, services.send_back(answer, form.cleaned_data["reply"]))


class NewLink(Action):
    def act(self) -> HttpResponse:
        return self.hand_over(self.asked, services.replace_links(self.asked))


class Withdraw(Action):
    def act(self) -> None:
        services.withdraw(self.asked)


class Delete(Action):
    def act(self) -> HttpResponse:
        services.delete(self.asked)
        messages.success(self.request, gettext("Deleted: %(what)s") % {"what": self.asked})
        return redirect(page_url("request-list"))


class AnsweredFile(RequestsView):
    def get(self, request: HttpRequest, slug: str, pk: int, file: int) -> FileResponse:
        upload = get_object_or_404(AnswerFile, answer__request=self.asked, pk=file)
        return inert(received.intact(upload).open("rb"), upload.name)
