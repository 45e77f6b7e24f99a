"""The outcome as a table, as JSON or as CSV."""

import json
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from accounts import exact_csv
from config.commands.calculate.calculating import Outcome
from intake.figures import fixed
from ledger import statement, summary


def _as_json(outcome: Outcome) -> str:
    result = summary.as_json(outcome.summary) | {
        "lines": outcome.lines.to_dicts(),
        "problems": outcome.problems,
        "warnings": outcome.warnings,
    }
    result |= {"k_ets": outcome.statements} if outcome.statements else {}
    return json.dumps(result, ensure_ascii=False, indent=1, allow_nan=False) + "\n"


def _as_csv(outcome: Outcome) -> str:
    lines = outcome.lines.with_columns(pl.col(pl.List(pl.String)).list.join(" "))
    return exact_csv.inert(lines).write_csv()


def _beside_totals(
    figures: Mapping[str, Any], statements: Mapping[int, Any]
) -> Iterator[tuple[str, str, str]]:
    apart, bought = figures["reported_apart"], figures["scope_2_co2e_t"]
    also = {
        "HFCs, in the total": figures["hfcs"]["hfc_co2e_t"] or None,
        "Scope 2, market-based": bought["market_based"] if bought["location_based"] else None,
        "Biogenic CO2, apart": apart["biogenic_co2_t"] or None,
        "HCFCs, apart": apart["non_kyoto_co2e_t"] or None,
    }
    sections = {"Also": {label: tonnes for label, tonnes in also.items() if tonnes is not None}}
    for year, stated in statements.items():
        steps = stated["bridge"].items()
        sections[f"K-ETS statement, {year}"] = {statement.BRIDGE[code]: t for code, t in steps}
    for title, parts in sections.items():
        yield from [("", "", ""), (title, "", "")] if parts else ()
        yield from ((f"  {label}", fixed(tonnes, 3), "t CO2e") for label, tonnes in parts.items())


def _as_table(outcome: Outcome) -> str:
    figures = summary.as_json(outcome.summary)
    totals = figures.pop("totals")
    rows = [(f"Total ({outcome.lines.height:,} lines)", fixed(totals["co2e_t"], 3), "t CO2e")]
    rows += [
        (f"  {gas.upper()}", fixed(totals[f"{gas}_t"], 6), "t") for gas in ("co2", "ch4", "n2o")
    ]
    for name, parts in figures.items():
        if not name.startswith("co2e_t_by_"):
            continue
        rows += [("", "", ""), (f"By {name.removeprefix('co2e_t_by_').replace('_', ' ')}", "", "")]
        rows += [
            (f"  {key or '(none)'}", fixed(tonnes, 3), "t CO2e") for key, tonnes in parts.items()
        ]
    rows += _beside_totals(figures, outcome.statements)

    def width(text: str) -> int:
        return sum(
            2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text
        )

    span = max(width(label) + len(figure) for label, figure, _ in rows) + 3
    printed = [
        f"{label}{figure.rjust(span - width(label))} {unit}".rstrip()
        for label, figure, unit in rows
    ]
    if outcome.problems:
        printed += [
            "",
            f"Incomplete. Problems left out of these totals: {len(outcome.problems):,}.",
        ]
    return "\n".join(printed) + "\n"


FORMATS = {"table": _as_table, "json": _as_json, "csv": _as_csv}
