from django.urls import path

from accounts.models import Permission
from exchange.requests import forms, public, views

site_pages = [path("answer/<str:secret>/", public.AnswerPage.as_view(), name="request-answer")]

_ONE = "requests/<int:pk>/"
pages = [
    path("requests/", views.ListPage.as_view(), name="request-list"),
    path(
        "requests/carrier/",
        views.NewPage.as_view(form_class=forms.CarrierRequestForm, permission=Permission.EDIT_ALL),
        name="request-carrier",
    ),
    path(
        "requests/meter/",
        views.NewPage.as_view(form_class=forms.MeterRequestForm),
        name="request-meter",
    ),
    path(_ONE, views.RequestPage.as_view(), name="request"),
    path(f"{_ONE}link/", views.NewLink.as_view(), name="request-link"),
    path(f"{_ONE}withdraw/", views.Withdraw.as_view(), name="request-withdraw"),
    path(f"{_ONE}delete/", views.Delete.as_view(), name="request-delete"),
    path(f"{_ONE}accept/<int:answer>/", views.Accept.as_view(), name="request-accept"),
    path(f"{_ONE}send-back/<int:answer>/", views.SendBack.as_view(), name="request-send-back"),
    path(f"{_ONE}files/<int:file>/", views.AnsweredFile.as_view(), name="request-file"),
]
