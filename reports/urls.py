from django.urls import path

from reports import api as endpoints
from reports import k_ets_views, views
from reports.workbook.views import WorkbookApi, WorkbookPage

pages = [
    path("years/<int:year>/k-ets/", k_ets_views.StatementPage.as_view(), name="k-ets"),
    path("", views.OverviewPage.as_view(), name="overview"),
    path("years/<int:year>/", views.DashboardPage.as_view(), name="dashboard"),
    path("years/<int:year>/report/", views.DisclosurePage.as_view(), name="disclosure"),
    path("years/<int:year>/workbook/", WorkbookPage.as_view(), name="workbook"),
    *views.Denominators().urls(),
]
api = [
    path("years/<int:year>/k-ets.xlsx", k_ets_views.StatementApi.as_view(), name="api-k-ets"),
    path("years/<int:year>/report.pdf", endpoints.DisclosureApi.as_view(), name="api-disclosure"),
    path("years/<int:year>/workbook.xlsx", WorkbookApi.as_view(), name="api-workbook"),
]
