from django.urls import path

from intake import api as endpoints
from intake.views import samples, tables, uploads

pages = [
    path("imports/", uploads.ImportPage.as_view(), name="imports"),
    path("imports/samples/", samples.TrySamples.as_view(), name="samples-try"),
    path("imports/samples/remove/", samples.RemoveSamples.as_view(), name="samples-remove"),
    path("imports/<uuid:upload>/", uploads.UploadPage.as_view(), name="upload"),
    path("imports/files/<int:pk>/", uploads.OriginalFile.as_view(), name="import-file"),
    path("imports/files/<int:pk>/undo/", uploads.UndoPage.as_view(), name="import-undo"),
    path("imports/files/<int:pk>/overlap/", uploads.OverlapChoice.as_view(), name="import-overlap"),
    path(
        "imports/files/<int:pk>/rows/<int:row>/", tables.SourceRowPage.as_view(), name="import-row"
    ),
    path(
        "imports/files/<int:pk>/tables/<int:number>/",
        tables.MappingPage.as_view(),
        name="import-mapping",
    ),
    path(
        "imports/files/<int:pk>/tables/<int:number>/rows/",
        tables.BadRowsPage.as_view(),
        name="import-rows",
    ),
    path("imports/mappings/<int:pk>/", uploads.SavedMappingFile.as_view(), name="saved-mapping"),
    path(
        "imports/templates/<slug:name>.xlsx", uploads.TemplateFile.as_view(), name="import-template"
    ),
]
api = [path("imports/", endpoints.ImportApi.as_view(), name="api-imports")]
