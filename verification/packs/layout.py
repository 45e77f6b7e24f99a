"""What a pack holds, and where. Its writer and its checker both go by this."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final

import polars as pl

from factors.editions import families

FORMAT: Final = 1
MANIFEST: Final = "manifest.json"
README: Final = "README.txt"
SETTINGS, TOTALS, EVIDENCE, LOG = OWN_TABLES = ("settings", "totals", "evidence", "log")
"""The tables that are not files of the run."""
COPIES: Final = ("parquet", "csv")

RunManifest = Mapping[str, Any]


@dataclass(frozen=True)
class Part:
    """The names in a pack of one partition's tables."""

    source: str
    inputs: Mapping[str, str]
    lines: str
    problems: str


def parts(run: RunManifest) -> list[Part]:
    found = []
    for number, part in enumerate(run["parts"], 1):
        source, name = part["source"], f"{number:03}-{part['source']}"
        inputs = {table: f"inputs/{name}/{table}" for table in sorted(part["inputs"])}
        found.append(Part(source, inputs, f"lines/{name}", f"problems/{name}"))
    return found


def family_of(table: str) -> str | None:
    """None for a table of the organisation's own, such as its prices."""
    return next((name for name, family in families().items() if table in family.tables), None)


def factors(run: RunManifest) -> dict[str, str]:
    """The name in a pack of each factor table. Families that the run did not use are left out."""
    used = (table for table in run["factors"] if family_of(table) in (None, *run["editions"]))
    return {table: f"factors/{table}" for table in sorted(used)}


def of_run(run: RunManifest) -> dict[str, str]:
    """The hash that the run gives each of its tables, by the table's name in a pack."""
    hashes = {name: run["factors"][table] for table, name in factors(run).items()}
    for part, hashed in zip(parts(run), run["parts"], strict=True):
        hashes |= {name: hashed["inputs"][table] for table, name in part.inputs.items()}
        hashes |= {part.lines: hashed["lines"], part.problems: hashed["problems"]}
    return hashes


def edition_member(family: str, table: str) -> str:
    return f"editions/{family}/{table}.csv"


def members(manifest: Mapping[str, Any]) -> set[str]:
    """Every file that a pack with this manifest holds, apart from the manifest."""
    tables = (*OWN_TABLES, *of_run(manifest["run"]))
    published = manifest["edition_tables"]
    return {
        README,
        *(f"{table}.{copy}" for table in tables for copy in COPIES),
        *(edition_member(f, table) for f in manifest["run"]["editions"] for table in published[f]),
    }


def settings(run: RunManifest) -> pl.DataFrame:
    rows = [
        ("year", "year", str(run["year"])),
        *(("setting", name, value) for name, value in run["options"].items()),
        *(("method_version", name, str(version)) for name, version in run["methods"].items()),
        *(("edition", family, edition["slug"]) for family, edition in run["editions"].items()),
    ]
    return pl.DataFrame(sorted(rows), schema=["kind", "name", "value"], orient="row")
