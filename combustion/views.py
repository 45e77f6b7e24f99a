import polars as pl
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.views.resources import Resource
from combustion import forms, tables
from combustion.models import Facility, FuelLog
from combustion.store import STORE
from intake import workbooks
from ledger.views.records import RecordResource


class Facilities(Resource):
    name, prefix, title = "facility", "facilities", _("Facilities")
    model, form = Facility, forms.FacilityForm
    table, filterset = tables.FacilityTable, tables.FacilityFilter
    related = ("site", "department")
    exports = workbooks.FORMATS
    empty = _("Add your boilers, meters and chillers, or import a log that names them.")

    def export(self, rows: QuerySet, file_format: str) -> FileResponse:
        heads, *cells = self.table(rows).as_values()
        table = pl.DataFrame(cells, schema=dict.fromkeys(heads, pl.String), orient="row")
        return workbooks.export(table, gettext("Facilities"), file_format)


class FuelLogs(RecordResource):
    name, prefix, title = "fuel", "fuel", _("Fuel and energy log")
    store, model, form = STORE, FuelLog, forms.FuelLogForm
    table, filterset = tables.FuelTable, tables.FuelFilter
    related = ("site", "facility__site", "batch")
    grid_route, completeness_route = "fuel-grid", "fuel-completeness"
    empty = _(
        "Import a file of meter readings, purchases or costs, or type them into the monthly grid."
    )
