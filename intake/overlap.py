"""A table held against the records that are there already, so that nothing is counted twice.

Rows are paired one to one, which keeps both of two equal purchases in one file.
"""

from dataclasses import dataclass
from typing import Final

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from intake.sheets import DAY, ESTIMATE, MONTH, YEAR, Kind, Sheet, Term, Vocabulary, key_of

CORRECT: Final = "correct"
SUPERSEDE: Final = "supersede"
KEEP_BOTH: Final = "keep_both"
ADD_ALL: Final = "add_all"
CHOICES: Final = Vocabulary(
    (
        Term(CORRECT, N_("Changed rows replace their earlier records")),
        Term(
            SUPERSEDE, N_("The same, and earlier records that this file no longer has are removed")
        ),
        Term(KEEP_BOTH, N_("Rows that differ are further records: keep both")),
        Term(ADD_ALL, N_("This is separate data: add every row, even identical ones")),
    )
)

col = pl.col
_PAIRS = pl.Schema({"record": pl.Int64, "known": pl.Int64, "came_from": pl.Int64})


@dataclass(frozen=True)
class Overlap:
    """Each frame pairs a given `record` with a `known` one and that one's `came_from`."""

    same: pl.DataFrame
    changed: pl.DataFrame
    beside: pl.DataFrame
    """Rows that are added although a known record could be an earlier version of them."""
    absent: pl.Series
    """Known records from the overlapping files, within the table's dates, that it lacks."""
    estimates: pl.Series
    """Known estimates for which the table brings real figures."""
    choice: str

    @property
    def replaced(self) -> pl.Series:
        absent = self.absent if self.choice == SUPERSEDE else self.absent.clear()
        return pl.concat([self.changed["known"], self.estimates, absent]).unique()

    @property
    def origins(self) -> list[int]:
        return pl.concat([self.same, self.changed])["came_from"].drop_nulls().unique().to_list()

    def to_add(self, given: pl.DataFrame) -> pl.DataFrame:
        if self.same.is_empty():
            return given
        return given.filter(~col("record").is_in(self.same["record"].implode()))


def _text(name: str, default: str = "") -> pl.Expr:
    return key_of(col(name).cast(pl.String)).fill_null(default)


def series_of(sheet: Sheet) -> pl.Expr:
    """Names the asset whose history a record belongs to; null where it names none."""
    names = [name for name, default in sheet.identity.items() if not default]
    if not names:
        return pl.lit(None, pl.String)
    return pl.when(col(names[0]).is_not_null()).then(
        pl.concat_str(map(_text, names), separator="\t")
    )


def is_estimate(frame: pl.DataFrame) -> pl.Expr:
    return col(ESTIMATE).is_not_null() if ESTIMATE in frame.columns else pl.lit(False)


def _keyed(frame: pl.DataFrame, sheet: Sheet, filled: list[str]) -> pl.DataFrame:
    """`identity` says what a record is about, and `figures` what it says of that."""
    summed = [each for each in sheet.columns if each.summed]
    figures = summed or [each for each in sheet.columns if each.kind is Kind.NUMBER]
    units = [each.unit_column for each in figures if each.unit_column]
    named = [
        _text(name)
        for name in filled
        if sheet.schema[name] == pl.String and name not in (*units, *sheet.identity)
    ]
    anchored = series_of(sheet).is_not_null()
    # A distance and a fuel bill for one month are two records, and not two versions of one.
    kind = pl.coalesce(
        pl.when(col(each.name).is_not_null()).then(pl.lit("" if sheet.one_kind else each.name))
        for each in figures
    )
    about = (
        col("date"),
        col("period"),
        kind,
        is_estimate(frame),
        *(_text(name, default) for name, default in sheet.identity.items()),
        pl.when(~anchored).then(pl.concat_str(pl.lit(""), *named, separator="\t")),
    )
    said = (*(col(each.name).round(6) for each in figures), *map(col, units))
    return frame.with_columns(
        anchored=anchored,
        kind=kind,
        identity=pl.concat_str((e.cast(pl.String).fill_null("") for e in about), separator="\n"),
        figures=pl.concat_str((e.cast(pl.String).fill_null("") for e in said), separator="\n"),
    )


def _paired(given: pl.DataFrame, known: pl.DataFrame, on: list[str]) -> pl.DataFrame:
    turn = pl.int_range(pl.len()).over(on).alias("turn")
    return (
        given.with_columns(turn)
        .join(known.with_columns(turn), on=[*on, "turn"], suffix="_known", maintain_order="left")
        .rename({"record_known": "known"})
    )


def _differs(sheet: Sheet, filled: list[str]) -> pl.Expr:
    """In a detail that the row gives. What it leaves empty, a register may have filled in."""

    def value(name: str, own: str) -> pl.Expr:
        return col(name).round(6) if sheet.schema[own] == pl.Float64 else _text(name)

    details = (name for name in filled if name not in ("date", *sheet.identity))
    return pl.any_horizontal(
        False,
        *(col(n).is_not_null() & value(n, n).ne_missing(value(f"{n}_known", n)) for n in details),
    )


def _superseded(given: pl.DataFrame, known: pl.DataFrame, sheet: Sheet) -> pl.Series:
    estimates = known.filter(is_estimate(known))
    if estimates.is_empty():
        return estimates["record"]
    when = {
        "series": series_of(sheet),
        "year": col("date").dt.year(),
        "month": col("date").dt.month(),
    }
    real = given.filter(~is_estimate(given)).select("period", **when).unique()
    met = estimates.select("record", **when).join(real, on=["series", "year"], suffix="_real")
    return met.filter((col("period") == YEAR) | (col("month") == col("month_real")))[
        "record"
    ].unique()


def _without(frame: pl.DataFrame, *records: pl.Series) -> pl.DataFrame:
    return frame.filter(~col("record").is_in(pl.concat(records).implode()))


def compare(
    given: pl.DataFrame, known: pl.DataFrame, sheet: Sheet, choice: str = CORRECT
) -> Overlap:
    """`known` has the sheet's columns and `came_from`: the file that each came from, if any."""
    nothing, estimates = _PAIRS.to_frame(), _superseded(given, known, sheet)
    known = (
        known.filter(col("date").is_between(given["date"].min(), given["date"].max()))
        if given.height
        else known.clear()
    )
    if known.is_empty() or choice == ADD_ALL:
        return Overlap(nothing, nothing, nothing, estimates.clear(), estimates, choice)
    filled = [c.name for c in sheet.columns if given[c.name].null_count() < given.height]
    kept = ["record", "period", *filled, "anchored", "kind", "identity", "figures"]
    given = _keyed(given, sheet, filled).select(kept)
    known = _keyed(known, sheet, filled).select(*kept, "came_from")
    equal = _paired(given, known, ["identity", "figures"])
    retouched = _differs(sheet, filled) & (choice != KEEP_BOTH)
    others = _paired(
        _without(given, equal["record"]), _without(known, equal["known"]), ["identity"]
    )
    # An asset has one figure for a month. For a day it may have several, from several files, so
    # a row corrects one only where the two files plainly cover the same ground.
    placed = col("anchored") | (col("site").is_not_null() if "site" in filled else False)
    corrects = (
        (col("anchored") & (col("period") != DAY))
        | col("came_from").is_in(equal["came_from"].drop_nulls().implode()).fill_null(False)
        | (placed & ((equal.height + others.height) * 2 > given.height))
        | (choice == SUPERSEDE)
    ) & (choice != KEEP_BOTH)
    pairs = _PAIRS.names()
    changed = pl.concat(
        [equal.filter(retouched).select(pairs), others.filter(corrects).select(pairs)]
    )
    origins = pl.concat([equal["came_from"], changed["came_from"]]).drop_nulls().implode()
    absent = _without(known, equal["known"], others["known"]).filter(
        col("came_from").is_in(origins), col("kind").is_in(given["kind"].unique().implode())
    )
    beside = others.filter(~corrects).select(pairs)
    same = equal.filter(~retouched).select(pairs)
    return Overlap(same, changed.sort("record"), beside, absent["record"], estimates, choice)


def warnings(overlap: Overlap, sheet: Sheet) -> pl.DataFrame:
    """One for each row that is not simply new, and the first of those that are there already."""
    always = pl.lit(True)
    count = {"count": pl.lit(overlap.same.height)}
    said: tuple[tuple[pl.DataFrame, str, dict[str, pl.Expr]], ...] = (
        (
            overlap.same.head(1),
            N_("Rows that are there already and count once, starting with this one: {count!n}."),
            count,
        ),
        (overlap.changed, N_("This row replaces an earlier record with other values."), {}),
        (
            overlap.beside,
            N_(
                "An earlier record is for the same thing and date, with other figures. Both are "
                "counted; if this row corrects it, remove the earlier one."
            ),
            {},
        ),
    )
    found = [
        problems.find(
            rows,
            sheet.name,
            [Rule("date", always & col("record").is_not_null(), text, params, WARNING)],
        )
        for rows, text, params in said
    ]
    if len(overlap.absent) and overlap.choice != SUPERSEDE:
        text = N_(
            "Records of the earlier file that lie within this file's dates but are not in it: "
            "{count!n}. They are still counted."
        )
        first = pl.concat([overlap.same, overlap.changed]).sort("record").head(1)
        params = {"count": pl.lit(len(overlap.absent))}
        found.append(
            problems.find(
                first,
                sheet.name,
                [Rule("date", col("record").is_not_null(), text, params, WARNING)],
            )
        )
    return problems.combine(found)


def month_and_days(given: pl.DataFrame, known: pl.DataFrame, sheet: Sheet) -> pl.DataFrame:
    """Warn of a month's figure where its days are there already, or of days beside their month."""
    periods = {(new, old) for new in given["period"].unique() for old in known["period"].unique()}
    if periods.isdisjoint({(DAY, MONTH), (MONTH, DAY)}):
        return problems.combine([])

    def by_month(frame: pl.DataFrame) -> pl.DataFrame:
        dated = frame.filter(col("period") != YEAR).with_columns(
            col("date").dt.month_start(), daily=col("period") == DAY, period=pl.lit(MONTH)
        )
        return _keyed(dated, sheet, []).filter("anchored").select("record", "identity", "daily")

    others = by_month(known).with_columns(~col("daily"))
    met = by_month(given).join(others, on=["identity", "daily"], how="semi", maintain_order="left")
    text = N_(
        "The same kind of figure is there already for this month, one as the month's and one by "
        "day. They will be added; if one is the other's total, leave this row out."
    )
    rule = Rule("date", col("identity").is_first_distinct(), text, severity=WARNING)
    return problems.find(met, sheet.name, [rule])
