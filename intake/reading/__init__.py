"""People's files to clean tables."""

from intake.reading.tables import Table, read_file

__all__ = ["Table", "read_file"]
