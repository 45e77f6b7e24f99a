"""People's files to clean tables. Nothing here knows of Django or of emissions."""

from intake.reading.mapping import Mapping, load_mappings
from intake.reading.tables import Survey, Table, read_file, survey

__all__ = ["Mapping", "Survey", "Table", "load_mappings", "read_file", "survey"]
