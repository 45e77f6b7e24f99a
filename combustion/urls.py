from django.urls import path

from combustion import views
from combustion.grids import FuelGrid
from ledger.views.completeness import CompletenessPage
from ledger.views.records import GridPage

pages = [
    *views.Facilities().urls(),
    *views.FuelLogs().urls(),
    path("fuel/grid/", GridPage.as_view(grid_class=FuelGrid), name="fuel-grid"),
    path(
        "fuel/completeness/",
        CompletenessPage.as_view(grid_class=FuelGrid),
        name="fuel-completeness",
    ),
]
