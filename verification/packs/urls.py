from django.urls import path

from verification.packs import views

pages = [path("years/<int:year>/audit-pack/", views.PackPage.as_view(), name="audit-pack")]
api = [path("years/<int:year>/audit-pack.zip", views.PackApi.as_view(), name="api-audit-pack")]
