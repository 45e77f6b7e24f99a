from django.urls import path

from keeping import api as endpoints
from keeping import views

pages = [path("export/", views.ExportPage.as_view(), name="export")]
api = [
    path("export/", endpoints.ExportApi.as_view(), name="api-export"),
    path("export.zip", endpoints.ExportFileApi.as_view(), name="api-export-file"),
]
