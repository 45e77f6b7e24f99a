from django.urls import path

from intake import api as endpoints
from intake import views

pages = [
    path("imports/", views.ImportPage.as_view(), name="imports"),
    path("imports/<uuid:upload>/", views.UploadPage.as_view(), name="upload"),
    path("imports/files/<int:pk>/", views.OriginalFile.as_view(), name="import-file"),
    path(
        "imports/templates/<slug:name>.xlsx", views.TemplateFile.as_view(), name="import-template"
    ),
]
api = [path("imports/", endpoints.ImportApi.as_view(), name="api-imports")]
