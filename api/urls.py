from django.urls import URLPattern, URLResolver, include, path
from django.views.generic import TemplateView

from accounts.views.organisations import Departments, Sites
from api.endpoints import Endpoint
from api.views import editions, findings, freight, lines, resources, studies, submissions, years
from combustion.sheets import COMBUSTION
from combustion.views import Facilities, FuelLogs
from factors.views.own import OwnPrices, SupplierFactors
from fleet.sheets import FLEET
from fleet.views import DrivingLogs, Vehicles
from ledger.views.holdings import Holdings
from logistics.sheets import SHIPMENTS
from logistics.views import records
from regional.views.studies import Studies

ENDPOINTS = (
    Endpoint(Sites(), exact=("name",), natural_key=("name",)),
    Endpoint(Departments(), exact=("name",), natural_key=("name",)),
    Endpoint(Holdings()),
    Endpoint(OwnPrices(), exact=("fuel", "month")),
    Endpoint(SupplierFactors(), exact=("fuel",), also=("unit",)),
    Endpoint(Vehicles(), natural_key=("plate",)),
    Endpoint(DrivingLogs(), sheet=FLEET, also=("estimate",)),
    Endpoint(Facilities(), natural_key=("name", "site")),
    Endpoint(FuelLogs(), sheet=COMBUSTION, also=("estimate",)),
    Endpoint(
        records.Legs(),
        own_form=freight.SingleLegForm,
        exact=("shipment", "customer", "carrier"),
        sheet=SHIPMENTS,
        group="shipment",
    ),
    Endpoint(records.Places(), exact=("place",), natural_key=("place",)),
    Endpoint(
        records.Categories(),
        exact=("category", "mode", "carrier"),
        natural_key=("category", "valid_year"),
    ),
    *(
        Endpoint(each, sheet=each.stored.sheet)
        for each in (records.Energy(), records.Refrigerants(), records.Activity())
    ),
    Endpoint(Studies(), "regional/studies", exact=("region",), also=("frozen", "editions")),
)

_of_version = [
    path("", submissions.SubmissionApi.as_view(), name="api-version"),
    path("<slug:kind>.pdf", submissions.KeptDocumentApi.as_view(), name="api-version-document"),
    path("review/", submissions.ReviewApi.as_view(), name="api-review"),
    path("request-changes/", submissions.RequestChangesApi.as_view(), name="api-changes-request"),
    path("opinion/", submissions.OpinionApi.as_view(), name="api-opinion"),
    path("sample/", submissions.SampleApi.as_view(), name="api-sample"),
    path("sample/<int:position>/agree/", submissions.AgreeApi.as_view(), name="api-sample-agree"),
    path("findings/", findings.RaiseFindingApi.as_view(), name="api-finding-new"),
]
_of_year: list[URLPattern | URLResolver] = [
    path("settings/", years.SettingsApi.as_view(), name="api-year-settings"),
    path("editions/<slug:edition>/", years.AdoptionApi.as_view(), name="api-adoption"),
    path("runs/", lines.RunsApi.as_view(), name="api-runs"),
    path("lines/", lines.LinesApi.as_view(), name="api-lines"),
    path("lines/<slug:source>/<int:record>/", lines.LineApi.as_view(), name="api-line"),
    path("problems/", lines.ProblemsApi.as_view(), name="api-problems"),
    path("checklist/", submissions.ChecklistApi.as_view(), name="api-checklist"),
    path("correct/", submissions.CorrectionApi.as_view(), name="api-correction"),
    path("submissions/", submissions.SubmissionsApi.as_view(), name="api-versions"),
    path("submissions/<int:number>/", include(_of_version)),
    path("findings/", findings.FindingsApi.as_view(), name="api-findings"),
    path("findings/<int:number>/", findings.FindingApi.as_view(), name="api-finding"),
    path("findings/<int:number>/replies/", findings.ReplyApi.as_view(), name="api-finding-reply"),
]
_of_study = [
    path("results/", studies.ResultsApi.as_view(), name="api-study-results"),
    path("results/<slug:step>/", studies.StepApi.as_view(), name="api-study-step"),
    path("tables/<slug:table>/", studies.StudyTableApi.as_view(), name="api-study-table"),
    path("imports/", studies.StudyImportApi.as_view(), name="api-study-import"),
    path("recalculate/", studies.StudyRecalculateApi.as_view(), name="api-study-recalculate"),
    path("suggestions/", studies.SuggestionsApi.as_view(), name="api-study-suggestions"),
    path("versions/", studies.StudyVersionsApi.as_view(), name="api-study-versions"),
    path("reopen/", studies.StudyReopenApi.as_view(), name="api-study-reopen"),
    path("documents/<slug:kind>/", studies.StudyDocumentApi.as_view(), name="api-study-document"),
]
_TABLE = "tables/<slug:table>/"

site_pages = [
    path("api/v1/docs/", TemplateView.as_view(template_name="api/browser.html"), name="api-docs")
]
site_api = [
    path("organisations/", years.OrganisationsApi.as_view(), name="api-organisations"),
    path("editions/", editions.EditionsApi.as_view(), name="api-editions"),
    path("editions/<slug:edition>/", editions.EditionApi.as_view(), name="api-edition"),
    path(
        f"editions/<slug:edition>/{_TABLE}",
        editions.EditionTableApi.as_view(),
        name="api-edition-table",
    ),
    path("drafts/", editions.DraftsApi.as_view(), name="api-drafts"),
    path("drafts/<int:pk>/", editions.DraftApi.as_view(), name="api-draft"),
    path(f"drafts/<int:pk>/{_TABLE}", editions.DraftTableApi.as_view(), name="api-draft-table"),
    path("drafts/<int:pk>/publish/", editions.PublishApi.as_view(), name="api-draft-publish"),
]
api = [
    *(route for endpoint in ENDPOINTS for route in resources.routes(endpoint)),
    path("calculate/", freight.CalculateApi.as_view(), name="api-calculate"),
    path("shipments/<int:pk>/chain/", freight.ChainApi.as_view(), name="api-chain"),
    path(
        "freight/categories/<int:pk>/intensity/",
        freight.IntensityApi.as_view(),
        name="api-intensity",
    ),
    path("years/", years.YearsApi.as_view(), name="api-years"),
    path("years/<int:year>/", include(_of_year)),
    path("regional/studies/example/", studies.ExampleApi.as_view(), name="api-study-example"),
    path("regional/studies/<int:pk>/", include(_of_study)),
]
