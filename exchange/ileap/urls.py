from django.urls import path

from exchange.ileap import api
from exchange.ileap.views import clients, hosts, imports

site_pages = [
    path("auth/token", api.TokenApi.as_view(), name="ileap-token"),
    path("2/footprints", api.FootprintsApi.as_view(), name="ileap-footprints"),
    path("2/footprints/<str:footprint_id>", api.FootprintApi.as_view(), name="ileap-footprint"),
    path("2/events", api.EventsApi.as_view(), name="ileap-events"),
    path("2/ileap/tad", api.ActivityApi.as_view(), name="ileap-tad"),
    path("ileap-hosts/", hosts.AllowedHostsPage.as_view(), name="ileap-allowed-hosts"),
    path("ileap-hosts/<int:pk>/delete/", hosts.Disallow.as_view(), name="ileap-disallow"),
]
pages = [
    path("ileap/imports/", imports.ImportPage.as_view(), name="ileap-import"),
    path("ileap/imports/<uuid:pk>/", imports.ResultPage.as_view(), name="ileap-result"),
    *clients.Clients().urls(),
    path("ileap/clients/<int:pk>/access/", clients.ClientPage.as_view(), name="ileap-client"),
    *hosts.Hosts().urls(),
    path("ileap/hosts/<int:pk>/fetch/", imports.Fetch.as_view(), name="ileap-fetch"),
]
