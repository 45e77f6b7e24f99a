from django.urls import path

from reports import api as endpoints
from reports.views import dashboard, guide, k_ets, narrative, scenarios, steering
from reports.workbook.views import WorkbookApi, WorkbookPage

pages = [
    path("", dashboard.OverviewPage.as_view(), name="overview"),
    path("guide/close/", guide.CloseGuide.as_view(), name="guide-close"),
    path("years/<int:year>/", dashboard.DashboardPage.as_view(), name="dashboard"),
    path("years/<int:year>/analysis/", steering.AnalysisPage.as_view(), name="analysis"),
    path("years/<int:year>/report/", dashboard.DisclosurePage.as_view(), name="disclosure"),
    path("years/<int:year>/report/text/", narrative.NarrativePage.as_view(), name="report-text"),
    path("years/<int:year>/k-ets/", k_ets.StatementPage.as_view(), name="k-ets"),
    path("years/<int:year>/workbook/", WorkbookPage.as_view(), name="workbook"),
    path("base-year/", steering.BaseYearPage.as_view(), name="base-year"),
    path("base-year/edit/", steering.BaseYearSettingsPage.as_view(), name="base-year-edit"),
    path("scenarios/<int:pk>/results/", scenarios.ScenarioPage.as_view(), name="scenario"),
    path(
        "scenarios/<int:pk>/measures/<int:number>/",
        scenarios.MeasurePage.as_view(),
        name="scenario-measure",
    ),
    path(
        "scenarios/<int:pk>/measures/new/<slug:lever>/",
        scenarios.MeasurePage.as_view(),
        name="scenario-measure-new",
    ),
    *dashboard.Denominators().urls(),
    *steering.Targets().urls(),
    *scenarios.Scenarios().urls(),
]
api = [
    path("years/<int:year>/k-ets.xlsx", k_ets.StatementApi.as_view(), name="api-k-ets"),
    path("years/<int:year>/report.pdf", endpoints.DisclosureApi.as_view(), name="api-disclosure"),
    path("years/<int:year>/workbook.xlsx", WorkbookApi.as_view(), name="api-workbook"),
]
