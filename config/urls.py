from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView

import accounts.urls
import api.urls
import combustion.urls
import exchange.urls
import factors.urls
import fleet.urls
import intake.urls
import jobs.urls
import keeping.urls
import ledger.urls
import logistics.urls
import regional.urls
import reports.urls
import verification.urls
from api.schema import Generator
from config import health

APPS = (
    accounts.urls,
    jobs.urls,
    intake.urls,
    factors.urls,
    ledger.urls,
    fleet.urls,
    combustion.urls,
    logistics.urls,
    regional.urls,
    exchange.urls,
    verification.urls,
    reports.urls,
    keeping.urls,
    api.urls,
)


def _gathered(name: str) -> list:
    return [pattern for app in APPS for pattern in getattr(app, name, ())]


urlpatterns = [
    *health.site_pages,
    *_gathered("site_pages"),
    path("o/<slug:slug>/", include(_gathered("pages"))),
    path(
        "api/v1/schema/", SpectacularAPIView.as_view(generator_class=Generator), name="api-schema"
    ),
    path("api/v1/", include(_gathered("site_api"))),
    path("api/v1/organisations/<slug:slug>/", include(_gathered("api"))),
]
handler500 = "jobs.views.server_error"
