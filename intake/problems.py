"""Problems with records, found a column at a time and kept as a frame."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Final

import polars as pl

from intake.messages import Message

ERROR: Final = "error"
"""The record itself is wrong. It is not calculated, and neither a form nor an import saves it."""
NO_FACTOR: Final = "no_factor"
"""The record may be right, but nothing to calculate it with is known. It is saved, and shown."""
WARNING: Final = "warning"
"""The record is calculated, but deserves a look."""

SCHEMA: Final = pl.Schema(
    {
        "sheet": pl.String,
        "record": pl.Int64,
        "severity": pl.String,
        "column": pl.String,
        "template": pl.String,
        "params": pl.String,  # a JSON object
    }
)
STOPS: Final = pl.col("severity") != WARNING
_NONE: Final = SCHEMA.to_frame()
_FEW_RECORDS: Final = 1000
"""Up to here, starting a query costs more than running it."""


@dataclass(frozen=True)
class Rule:
    """Records for which `when` is true have this problem in `column`."""

    column: str
    when: pl.Expr
    template: str
    params: Mapping[str, pl.Expr] = field(default_factory=dict)
    severity: str = ERROR
    only: pl.Expr | None = None
    """A cheap condition without which `when` is never true, to spare the work of a costly one."""


def combine(frames: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([_NONE.clone(), *frames])


def _suspects(records: pl.DataFrame, rules: Sequence[Rule]) -> Sequence[bool]:
    """False for each rule that no record breaks, where one query can tell that cheaply."""
    if records.height <= _FEW_RECORDS and rules:
        # A rule may fail on a record that an earlier one would have kept from it.
        with suppress(pl.exceptions.PolarsError):
            broken = records.select(rule.when.alias(str(n)) for n, rule in enumerate(rules))
            return [bool(column.any()) for column in broken]
    return [True] * len(rules)


def find(records: pl.DataFrame, sheet: str, rules: Iterable[Rule]) -> pl.DataFrame:
    """Apply rules in order. A record that one rule stops is spared the later ones' echoes."""
    found, given = [], records.height
    rules = list(rules) if given else []
    for rule, suspect in zip(rules, _suspects(records, rules), strict=True):
        if not suspect and records.height == given:  # A rule may compare records with each other.
            continue
        if rule.only is not None and not records.select(rule.only.any()).item():
            continue
        broken = records.select(rule.when.fill_null(False)).to_series()
        if not broken.any():
            continue
        values = [value.alias(name) for name, value in rule.params.items()]
        params = pl.struct(values).struct.json_encode() if values else pl.lit("{}")
        found.append(
            records.filter(broken).select(
                sheet=pl.lit(sheet),
                record=pl.col("record").cast(pl.Int64),
                severity=pl.lit(rule.severity),
                column=pl.lit(rule.column),
                template=pl.lit(rule.template),
                params=params,
            )
        )
        if rule.severity != WARNING:
            records = records.filter(~broken)
    return combine(found)


def without_stopped(records: pl.DataFrame, problems: pl.DataFrame) -> pl.DataFrame:
    """The records of one sheet that none of its problems keeps from being calculated."""
    stopped = problems.filter(STOPS)["record"]
    return records.filter(~pl.col("record").is_in(stopped.implode())) if len(stopped) else records


def message_of(problem: Mapping[str, Any]) -> Message:
    return Message(problem["template"], json.loads(problem["params"]))
