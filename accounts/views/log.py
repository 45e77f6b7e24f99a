"""An organisation's audit log: its list, its export and its check."""

import io
from typing import Any

from django.http import FileResponse, Http404, HttpRequest
from django.views.generic import TemplateView

from accounts import exact_csv, log, tables
from accounts.models import Permission
from accounts.paging import paginate
from accounts.views.base import OrganisationView


class AuditPage(OrganisationView, TemplateView):
    permission = Permission.AUDIT
    template_name = "accounts/audit.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        organisation = self.membership.organisation
        filters = tables.AuditFilter(request.GET, log.chained(organisation.pk))
        entries = filters.qs if filters.is_valid() else filters.qs.none()
        if file_format := request.GET.get("export"):
            if file_format != "csv":
                raise Http404
            content = exact_csv.written(log.table(entries.iterator()))
            name = f"{organisation.slug}-audit-log.csv"
            return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)
        table = tables.AuditTable(entries.order_by("-number"))
        paginate(request, table)
        return self.render_to_response(self.get_context_data(table=table, filters=filters))


class CheckPage(OrganisationView, TemplateView):
    permission = Permission.AUDIT
    template_name = "accounts/audit_check.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        checked = log.check(self.membership.organisation_id)
        return super().get_context_data(checked=checked, **kwargs)
