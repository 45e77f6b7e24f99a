from django.urls import path

from factors.views import drafts, editions, own

site_pages = [
    path("factors/", editions.EditionsPage.as_view(), name="editions"),
    path("factors/drafts/<int:pk>/", drafts.GridPage.as_view(), name="draft"),
    path("factors/drafts/<int:pk>/upload/", drafts.UploadPage.as_view(), name="draft-upload"),
    path("factors/drafts/<int:pk>/details/", drafts.DetailsPage.as_view(), name="draft-details"),
    path("factors/drafts/<int:pk>/changes/", drafts.ChangesPage.as_view(), name="draft-changes"),
    path("factors/drafts/<int:pk>/publish/", drafts.PublishPage.as_view(), name="draft-publish"),
    path("factors/drafts/<int:pk>/delete/", drafts.DeletePage.as_view(), name="draft-delete"),
    path("factors/<str:edition>/", editions.EditionPage.as_view(), name="edition"),
    path("factors/<str:edition>/copy/", drafts.CopyEdition.as_view(), name="edition-copy"),
]
pages = [*own.OwnPrices().urls(), *own.SupplierFactors().urls()]
