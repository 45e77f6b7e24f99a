from django.urls import path

from factors import views

site_pages = [
    path("factors/", views.EditionsPage.as_view(), name="editions"),
    path("factors/<slug:edition>/", views.EditionPage.as_view(), name="edition"),
]
pages = views.OwnPrices().urls()
