from django.urls import include, path

from regional import api as endpoints
from regional.views import results, studies, tables

_of_a_study = [
    path("results/", results.ResultsPage.as_view(), name="study"),
    path("steps/", results.StepsPage.as_view(), name="study-steps"),
    path("lines/", results.LinesPage.as_view(), name="study-lines"),
    path("lines/<int:number>/", results.LinePage.as_view(), name="study-line"),
    path("years/", results.YearsPage.as_view(), name="study-years"),
    path("documents/<slug:kind>/", results.DocumentPage.as_view(), name="study-document"),
    path("tables/", tables.TablesPage.as_view(), name="study-tables"),
    path("tables/<slug:name>/", tables.TablePage.as_view(), name="study-table"),
    path("tables/<slug:name>/save/", tables.SaveTableAction.as_view(), name="study-table-save"),
    path("imports/", tables.UploadAction.as_view(), name="study-upload"),
    path("imports/<uuid:job>/", tables.ImportPage.as_view(), name="study-import"),
    path("files/<int:file>/", tables.OriginalFile.as_view(), name="study-file"),
    path("recalculate/", studies.RecalculateAction.as_view(), name="study-recalculate"),
    path("suggestions/", studies.SuggestionsAction.as_view(), name="study-suggestions"),
    path("versions/", studies.VersionsPage.as_view(), name="study-versions"),
    path("freeze/", studies.FreezeAction.as_view(), name="study-freeze"),
    path("reopen/", studies.ReopenAction.as_view(), name="study-reopen"),
]
pages = [
    *studies.Studies().urls(),
    path("regional/example/", studies.ExampleAction.as_view(), name="study-example"),
    path("regional/<int:pk>/", include(_of_a_study)),
]
api = [path("regional/mileage/", endpoints.MileageApi.as_view(), name="api-mileage")]
