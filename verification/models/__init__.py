from verification.models.evidence import Evidence
from verification.models.versions import Submission

__all__ = ["Evidence", "Submission"]
