"""What a report leaves out, and whether it may then say that it follows ISO 14083."""

import datetime
from dataclasses import dataclass

import polars as pl

from intake import problems
from intake.messages import N_, Message
from logistics.method.allocation import UNBORNE, UNLISTED
from logistics.reporting import totals
from logistics.reporting.selection import Selection

col = pl.col


@dataclass(frozen=True)
class Findings:
    missing: list[Message]
    """Each of these keeps the report from conforming."""
    omissions: list[Message]
    """Stated with their size, as the standard asks."""


def examine(
    lines: pl.LazyFrame,
    records: pl.LazyFrame,
    found: pl.LazyFrame,
    selection: Selection,
    *,
    year: int,
    today: datetime.date,
    justified: bool,
) -> Findings:
    """From the year's lines, records and problems. `justified`: its notes explain omissions."""
    covered = lines.filter(selection.covers())
    legs = covered.select(pl.len()).collect().item()
    lost = records.filter(selection.covers("shipment")).select(pl.len()).collect().item() - legs
    undated = lines.filter(selection.straddles()).select(pl.len()).collect().item()
    missing: list[Message] = []
    omissions: list[Message] = []
    if not legs:
        missing.append(Message(N_("No calculated leg falls within this report.")))
    if lost:
        template = N_("Legs that could not be calculated, and are left out: {count!n}.")
        missing.append(Message(template, {"count": lost}))
    if undated:
        template = N_("Legs that are dated by the year alone, and are left out: {count!n}.")
        missing.append(Message(template, {"count": undated}))
    if not selection.is_service:
        if today.year <= year:
            missing.append(Message(N_("A report covers twelve months, and the year is not over.")))
        unplaced = found.filter(col("template").is_in([UNBORNE, UNLISTED])).collect()
        omissions += map(problems.message_of, unplaced.iter_rows(named=True))
        if omissions and not justified:
            template = N_(
                "Some emissions of TOCs or HOCs are on no shipment, and the report's notes give no "
                "reason."
            )
            missing.append(Message(template))
    transfers, tonnes = totals.transfers_without_hub(covered)
    if transfers:
        template = N_(
            "Changes of mode with no hub recorded between the legs: {count!n}, with {tonnes!n} t "
            "of freight. Their handling is left out for lack of data."
        )
        omissions.append(Message(template, {"count": transfers, "tonnes": round(tonnes, 1)}))
    return Findings(missing, omissions)
