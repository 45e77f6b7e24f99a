from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import FileResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Permission
from accounts.views.resources import Resource
from intake import workbooks
from ledger.stores import Stored
from ledger.views.records import RecordResource
from logistics import models, services, store, tables
from logistics.forms import categories as forms
from logistics.forms.chains import LegForm
from logistics.views.chains import ChainEditor


class Legs(RecordResource):
    name, prefix, title = "leg", "shipments", _("Shipments")
    store, model, form = store.STORE, models.Leg, LegForm
    table, filterset = tables.LegTable, tables.LegFilter
    empty = _("Import a file of places and weights, or add the first shipment.")

    def urls(self) -> list[URLPattern]:
        """A leg is edited within its chain."""
        return [
            *(route for route in super().urls() if route.name in ("leg-list", "leg-delete")),
            path(f"{self.prefix}/new/", ChainEditor.as_view(), name="leg-new"),
            path(f"{self.prefix}/<int:pk>/", ChainEditor.as_view(), name="leg-edit"),
        ]


class SharedResource(Resource):
    """What belongs to the whole organisation, and to no one site."""

    stored: ClassVar[Stored]
    view_permission, edit_permission = Permission.VIEW_ALL, Permission.EDIT_ALL
    exports = workbooks.FORMATS
    list_template = "logistics/category_list.html"

    def export(self, rows: QuerySet, file_format: str) -> FileResponse:
        table = workbooks.as_written(self.stored.sheet, self.stored.read(rows))
        return workbooks.export(table, gettext(self.stored.sheet.title), file_format)


class Places(SharedResource):
    name, prefix, title = "place", "places", _("Own places")
    stored, model, form, table = store.PLACES, models.Place, forms.PlaceForm, tables.PlaceTable
    list_template = Resource.list_template
    empty = _("Add a depot, a plant or a port that the built-in list of places lacks.")


class Categories(SharedResource):
    name, prefix, title = "category", "freight/categories", _("TOCs and HOCs")
    stored, model = store.CATEGORIES, models.Category
    form, table = forms.CategoryForm, tables.CategoryTable
    empty = _(
        "Add a transport or hub operation category to use your own fuel, or a carrier's figure, "
        "in place of a default."
    )

    def after_saving(self, instance: models.Category) -> str:
        """Its energy and activity are entered there."""
        return instance.get_absolute_url()

    def reason_to_keep(self, instance: Any) -> str:
        uses = services.uses_of(instance.category) if services.is_last_of_its_name(instance) else []
        kinds = ", ".join(str(rows.model._meta.verbose_name) for rows in uses if rows.exists())
        return gettext("It is still in use by: %(kinds)s.") % {"kinds": kinds} if kinds else ""


class CategoryRecords(SharedResource):
    filterset, related = tables.CategoryRecordFilter, ("batch",)
    empty = _("Add a TOC or HOC first, then its records.")

    def after_saving(self, instance: Any) -> str:
        """The page that shows what the record does to the intensity."""
        named, year = models.Category.objects.filter(category=instance.category), instance.date.year
        serving = named.filter(valid_year=year).first() or named.filter(valid_year=None).first()
        if serving is None:
            return super().after_saving(instance)
        return f"{serving.get_absolute_url()}?year={year}"


class Energy(CategoryRecords):
    name, prefix, title = "freight-energy", "freight/energy", _("Energy of TOCs and HOCs")
    stored, model, form, table = (
        store.ENERGY,
        models.EnergyUse,
        forms.EnergyForm,
        tables.EnergyTable,
    )


class Refrigerants(CategoryRecords):
    name, prefix = "refrigerant-loss", "freight/refrigerants"
    title = _("Refrigerant losses of TOCs and HOCs")
    stored, model = store.REFRIGERANTS, models.RefrigerantLoss
    form, table = forms.RefrigerantForm, tables.RefrigerantTable


class Activity(CategoryRecords):
    name, prefix, title = "freight-activity", "freight/activity", _("Activity of TOCs and HOCs")
    stored, model = store.ACTIVITY, models.Throughput
    form, table = forms.ActivityForm, tables.ActivityTable
