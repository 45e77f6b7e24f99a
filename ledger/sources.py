"""What a source of emissions is made of. Nothing here needs Django or a database."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from factors.editions import Factors
from intake import problems
from intake.messages import N_
from intake.problems import Rule
from intake.sheets import ESTIMATE, Column, Sheet, Vocabulary
from ledger import boundary
from ledger.formulas import Formulas
from ledger.options import BOUNDARY, Option

Tables = Mapping[str, pl.DataFrame]
"""A frame for each of a source's sheets, by sheet name. Dated sheets hold one year."""


@dataclass(frozen=True)
class Context:
    year: int
    options: Mapping[str, str]
    factors: Factors


@dataclass(frozen=True)
class Result:
    lines: pl.DataFrame
    """`ledger.lines.SCHEMA`, then the method's own intermediate values; in the records' order."""
    problems: pl.DataFrame
    """`intake.problems.SCHEMA`. A record has a line, or a problem that says why it has none."""


@dataclass(frozen=True)
class Step:
    """One step of a calculation. The formula's fields are the line's own columns."""

    title: str
    formula: str


_BOUNDARY_STEP = Step(
    N_("The organisation's share: days held, weighted by share, of the days open"),
    "{full_co2e_t!n} t × {held_days!n} ÷ {open_days!n} = {co2e_t!n} t CO2e",
)


@dataclass(frozen=True)
class Activity:
    """What a source's lines measure in their `activity` column, and its intensity KPI."""

    unit: str
    intensity_title: str
    intensity_unit: str
    intensity_scale: float
    """From tonnes per unit of activity to `intensity_unit`."""


def _with_estimates_marked(lines: pl.DataFrame, log: pl.DataFrame) -> pl.DataFrame:
    if ESTIMATE not in log.columns or not log[ESTIMATE].count():
        return lines
    estimated = pl.col("record").is_in(log.drop_nulls(ESTIMATE)["record"].implode())
    noted = (pl.col("assumptions") + " estimated_gap").str.strip_chars()
    return lines.with_columns(
        data_quality=pl.when(estimated).then(pl.lit("modelled")).otherwise("data_quality"),
        assumptions=pl.when(estimated).then(noted).otherwise("assumptions"),
    )


@dataclass(frozen=True)
class Lever:
    """A reduction measure that a scenario can try. Scenarios keep its name and its fields'."""

    name: str
    title: str
    help: str
    fields: tuple[Column, ...]
    """`price` and `new_price`, where given, replace the lines' costs before and after."""
    selects: Callable[[Mapping[str, Any], Tables], pl.Expr]
    """From the fields' values, the lines that it applies to."""
    replace: Callable[[pl.DataFrame, Tables, Context, Mapping[str, Any]], Tables]
    """From those lines, the records that stand in for them: see `ledger.levers.records_of`."""
    priced_by: pl.Expr
    """The amount in a line that its prices are for, within the organisation's boundary."""


@dataclass(frozen=True)
class Source:
    """Stored runs name steps, assumptions and methods by code, so a code is never taken away."""

    name: str
    title: str
    version: int
    """Raised whenever the same inputs and factors would give different lines."""
    sheets: tuple[Sheet, ...]
    """Registers first. The last is the log whose records become lines."""
    families: tuple[str, ...]
    options: tuple[Option, ...]
    method: Callable[[Tables, Context], Result]
    """Knows nothing of the organisational boundary, which `calculate` applies to its lines."""
    methods: Mapping[str, Step]
    """For the disclosure: each value of a line's `method`, as a title and a paragraph."""
    steps: Mapping[str, Step]
    assumptions: Mapping[str, str]
    bases: Vocabulary
    fuels: Vocabulary
    activity: Activity
    levers: tuple[Lever, ...] = ()
    modes: Vocabulary = Vocabulary(())  # noqa: RUF009 (it is frozen)
    credit: str = ""
    """A notice that the licence of its factors asks for wherever they are used."""
    implausible: tuple[Rule, ...] = ()
    """Warnings for imported rows, beyond those that `ledger.plausibility` gives every log."""
    own_bases: tuple[str, ...] = ()
    """Bases whose factor is the organisation's own or a supplier's, for a verifier to look at."""
    public_columns: tuple[str, ...] = ()
    """Intermediate values that `jangbu calculate` prints beside the common columns."""
    prepare: Callable[[Tables, Context], Tables] = lambda tables, context: tables
    """Looks up what lies outside the records and factors. A run freezes what this returns."""
    reads: tuple["Source", ...] = ()
    """Other sources whose tables and factors `prepare` is given too."""
    formulas: Formulas | None = None
    """Its lines as a spreadsheet's formulas, for the calculation workbook."""
    earlier: tuple["Source", ...] = ()
    """Each version that a release has had, kept so that its runs can still be re-performed."""

    def __post_init__(self) -> None:
        """Every source has the boundary's setting and words."""
        options = {option.name: option for option in (*self.options, BOUNDARY)}
        object.__setattr__(self, "options", tuple(options.values()))
        object.__setattr__(self, "steps", {**self.steps, boundary.STEP: _BOUNDARY_STEP})
        object.__setattr__(self, "assumptions", {**self.assumptions, **boundary.ASSUMPTIONS})

    @property
    def log(self) -> Sheet:
        return self.sheets[-1]

    def calculate(self, tables: Tables, context: Context) -> Result:
        result = self.method(tables, context)
        lines = result.lines.with_columns(
            pl.coalesce("physical_quantity", "activity"),
            pl.col("physical_unit").fill_null(self.activity.unit),
        )
        lines = _with_estimates_marked(lines, tables[self.log.name])
        holdings, approach = context.factors.get(boundary.HOLDINGS), context.options["boundary"]
        lines, noted = boundary.applied(lines, holdings, approach, self.log.name)
        return Result(lines, problems.combine([result.problems, noted]))

    def at(self, version: int) -> "Source | None":
        return next((each for each in (self, *self.earlier) if each.version == version), None)

    def run(self, tables: Tables, context: Context) -> Result:
        return self.calculate(self.prepare(tables, context), context)
