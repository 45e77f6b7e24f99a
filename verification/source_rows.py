"""A record's row as it stands in the file that it was imported from."""

import polars as pl

from intake import copies
from ledger.models import ActivityRecord


def of(record: ActivityRecord) -> list[tuple[str, str, str, str | None]]:
    """Each filled cell's reference, heading and text, and what it was corrected to on import."""
    batch, number = record.batch, record.row
    if batch is None or number is None:
        return []
    own = (each for each in batch.outlines if each["worksheet"] == record.worksheet)
    above = [each for each in own if each["header_row"] < number]
    if not above:
        return []
    outline = max(above, key=lambda each: each["header_row"])
    corrections = outline["mapping"].get("cells", {})
    rows = copies.rows_of(batch.cells, record.worksheet, pl.col("row") == number)
    return [
        (reference, heading["text"], text or "", corrections.get(reference))
        for row in rows.to_dicts()
        for heading in outline["headings"]
        for reference, text in [(f"{heading['letter']}{number}", row[heading["letter"]])]
        if text or reference in corrections
    ]
