from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.views.resources import Resource
from fleet import forms, tables
from fleet.models import DrivingLog, Vehicle
from fleet.sheets import VEHICLES
from fleet.store import REGISTER, STORE
from intake import workbooks
from ledger.stores import with_names
from ledger.views.records import RecordResource


class Vehicles(Resource):
    name, prefix, title = "vehicle", "vehicles", _("Vehicle register")
    model, form = Vehicle, forms.VehicleForm
    table, filterset = tables.VehicleTable, tables.VehicleFilter
    related = ("site", "department")
    exports = workbooks.FORMATS
    empty = _("Import your vehicle register, or add the first vehicle.")

    def export(self, rows: QuerySet, file_format: str) -> FileResponse:
        table = workbooks.as_written(VEHICLES, with_names(REGISTER.read(rows)))
        return workbooks.export(table, gettext(VEHICLES.title), file_format)


class DrivingLogs(RecordResource):
    name, prefix, title = "driving", "driving", _("Driving log")
    store, model, form = STORE, DrivingLog, forms.DrivingLogForm
    table, filterset = tables.DrivingTable, tables.DrivingFilter
    related = ("site", "vehicle__site", "batch")
    grid_route, completeness_route = "driving-grid", "driving-completeness"
    empty = _(
        "Import a file of kilometres, litres or fuel costs, or type them into the monthly grid."
    )
