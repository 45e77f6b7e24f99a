from django.urls import path

from logistics import api as endpoints
from logistics.views import categories, chains, records, reports

pages = [
    *records.Legs().urls(),
    path("shipments/<int:pk>/chain/", chains.ChainPage.as_view(), name="chain"),
    *records.Places().urls(),
    *records.Categories().urls(),
    path(
        "freight/categories/<int:pk>/intensity/", categories.CategoryPage.as_view(), name="category"
    ),
    *records.Energy().urls(),
    *records.Refrigerants().urls(),
    *records.Activity().urls(),
    path("years/<int:year>/freight/", reports.FreightPage.as_view(), name="freight"),
    path("years/<int:year>/freight/report/", reports.ReportPage.as_view(), name="freight-report"),
    path("years/<int:year>/freight/notes/", reports.NotesPage.as_view(), name="freight-notes"),
]
api = [
    path(
        "years/<int:year>/freight-report.pdf",
        endpoints.FreightReportApi.as_view(),
        name="api-freight-report",
    )
]
