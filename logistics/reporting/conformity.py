"""What a report leaves out, and whether it may then say that it follows ISO 14083."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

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


def gaps(
    lines: pl.LazyFrame, records: pl.LazyFrame, found: pl.LazyFrame, selection: Selection
) -> dict[str, Any]:
    """What is left out, from the year's lines, records and problems."""
    covered = lines.filter(selection.covers())
    legs = covered.select(pl.len()).collect().item()
    entered = records.filter(selection.covers("shipment")).select(pl.len()).collect().item()
    return {
        "legs": legs,
        "lost": entered - legs,
        "undated": lines.filter(selection.straddles()).select(pl.len()).collect().item(),
        "unplaced": found.filter(col("template").is_in([UNBORNE, UNLISTED])).collect().to_dicts(),
        "transfers": totals.transfers_without_hub(covered),
    }


def examine(
    found: Mapping[str, Any],
    selection: Selection,
    *,
    year: int,
    today: datetime.date,
    justified: bool,
) -> Findings:
    """From a report's `gaps`. `justified`: its notes explain omissions."""
    legs, lost, undated = found["legs"], found["lost"], found["undated"]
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
        omissions += map(problems.message_of, found["unplaced"])
        if omissions and not justified:
            template = N_(
                "Some emissions of TOCs or HOCs are on no shipment, and the report's notes give no "
                "reason."
            )
            missing.append(Message(template))
    transfers, tonnes = found["transfers"]
    if transfers:
        template = N_(
            "Changes of mode with no hub recorded between the legs: {count!n}, with {tonnes!n} t "
            "of freight. Their handling is left out for lack of data."
        )
        omissions.append(Message(template, {"count": transfers, "tonnes": round(tonnes, 1)}))
    return Findings(missing, omissions)
