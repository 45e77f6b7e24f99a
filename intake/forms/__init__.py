from intake.forms.mapping import MappingForm
from intake.forms.uploads import UploadForm

__all__ = ["MappingForm", "UploadForm"]
