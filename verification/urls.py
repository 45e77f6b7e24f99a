from django.urls import URLPattern, URLResolver, include, path

from verification import api as endpoints
from verification.packs import urls as packs
from verification.views import (
    decisions,
    engagements,
    evidence,
    findings,
    review,
    samples,
    users,
    versions,
    years,
)

_LINE = "<slug:source>/<int:record>/"
_of_version = [
    path("", versions.VersionPage.as_view(), name="version"),
    path("lines/", versions.LinesPage.as_view(), name="version-lines"),
    path(f"lines/{_LINE}", versions.LinePage.as_view(), name="version-line"),
    path("changes/", versions.ChangesPage.as_view(), name="version-changes"),
    path("documents/<slug:kind>/", versions.DocumentPage.as_view(), name="version-document"),
    path("review/", review.ReviewPage.as_view(), name="review"),
    path("review/start/", decisions.StartReview.as_view(), name="review-start"),
    path("request-changes/", decisions.RequestChanges.as_view(), name="changes-request"),
    path("opinion/", decisions.OpinionPage.as_view(), name="opinion"),
    path("sample/", samples.SamplePage.as_view(), name="sample"),
    path("sample/draw/", samples.DrawSample.as_view(), name="sample-draw"),
    path("sample/<int:position>/", samples.ItemPage.as_view(), name="sample-item"),
    path("sample/<int:position>/check/", samples.CheckItem.as_view(), name="sample-check"),
    path("findings/new/", findings.NewFindingPage.as_view(), name="finding-new"),
]
_of_year: list[URLPattern | URLResolver] = [
    path("verification/", years.OverviewPage.as_view(), name="verification"),
    path("submit/", years.SignOffPage.as_view(), name="submit"),
    path("correct/", years.CorrectionPage.as_view(), name="correction"),
    path("changes/", versions.ChangesPage.as_view(), name="year-changes"),
    path("engagements/new/", engagements.EngagePage.as_view(), name="engagement-new"),
    path("engagements/<int:pk>/", engagements.TermsPage.as_view(), name="engagement-edit"),
    path("evidence/", evidence.YearEvidencePage.as_view(), name="year-evidence"),
    path("evidence/<int:pk>/", evidence.YearEvidenceFile.as_view(), name="year-evidence-file"),
    path(f"lines/{_LINE}file/", evidence.SourceFile.as_view(), name="source-file"),
    path("findings/", findings.FindingsPage.as_view(), name="findings"),
    path("findings/<int:number>/", findings.FindingPage.as_view(), name="finding"),
    path("findings/<int:number>/reply/", findings.ReplyToFinding.as_view(), name="finding-reply"),
    path("versions/<int:number>/", include(_of_version)),
]

site_pages = [
    path("queue/", users.QueuePage.as_view(), name="queue"),
    path("notifications/", users.NotificationsPage.as_view(), name="notifications"),
]
pages = [
    path("years/<int:year>/", include(_of_year)),
    path("evidence/<int:pk>/", evidence.EvidenceFile.as_view(), name="evidence-file"),
    path("evidence/<int:pk>/remove/", evidence.RemoveEvidence.as_view(), name="evidence-remove"),
    path("evidence/<str:model>/<int:pk>/", evidence.AttachPage.as_view(), name="evidence"),
    *packs.pages,
]
api = [
    path("years/<int:year>/submit/", endpoints.SubmitApi.as_view(), name="api-submit"),
    *packs.api,
]
