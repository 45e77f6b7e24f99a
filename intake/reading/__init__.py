"""People's files to clean tables. Nothing here knows of Django or of emissions."""

from intake.reading.mapping import Mapping, load_mappings
from intake.reading.results import Survey, Table
from intake.reading.tables import Progress, read_file, survey

__all__ = ["Mapping", "Progress", "Survey", "Table", "load_mappings", "read_file", "survey"]
