from django.urls import path

from ledger import api as endpoints
from ledger.views import editions, holdings, lines, years

site_pages = [
    path("factors/drafts/<int:pk>/effect/", editions.EffectPage.as_view(), name="draft-effect")
]
pages = [
    *holdings.Holdings().urls(),
    path(
        "years/<int:year>/editions/<str:edition>/", editions.AdoptionPage.as_view(), name="adoption"
    ),
    path("years/new/", years.OpenYearPage.as_view(), name="year-new"),
    path("years/<int:year>/settings/", years.SettingsPage.as_view(), name="year-settings"),
    path("years/<int:year>/recalculate/", years.Recalculate.as_view(), name="recalculate"),
    path("years/<int:year>/lines/", lines.LinesPage.as_view(), name="lines"),
    path(
        "years/<int:year>/lines/<slug:source>/<int:record>/", lines.LinePage.as_view(), name="line"
    ),
    path("years/<int:year>/problems/", lines.ProblemsPage.as_view(), name="problems"),
]
api = [
    path("years/<int:year>/", endpoints.YearApi.as_view(), name="api-year"),
    path(
        "years/<int:year>/recalculate/", endpoints.RecalculateApi.as_view(), name="api-recalculate"
    ),
]
