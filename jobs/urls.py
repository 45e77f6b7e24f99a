from django.urls import path

from jobs import api as endpoints
from jobs import views

pages = [path("jobs/<uuid:pk>/", views.ProgressPart.as_view(), name="job-progress")]
site_api = [path("jobs/<uuid:pk>/", endpoints.JobApi.as_view(), name="api-job")]
