from django.urls import path

from fleet import views
from fleet.grids import DrivingGrid
from ledger.views.completeness import CompletenessPage
from ledger.views.records import GridPage

pages = [
    *views.Vehicles().urls(),
    *views.DrivingLogs().urls(),
    path("driving/grid/", GridPage.as_view(grid_class=DrivingGrid), name="driving-grid"),
    path(
        "driving/completeness/",
        CompletenessPage.as_view(grid_class=DrivingGrid),
        name="driving-completeness",
    ),
]
