from verification.models.engagements import Assurance, Engagement, Opinion
from verification.models.evidence import Evidence
from verification.models.fieldwork import Finding, Reply, Sample, SampleItem
from verification.models.notifications import Notification
from verification.models.versions import KeptDocument, Submission

__all__ = [
    "Assurance",
    "Engagement",
    "Evidence",
    "Finding",
    "KeptDocument",
    "Notification",
    "Opinion",
    "Reply",
    "Sample",
    "SampleItem",
    "Submission",
]
