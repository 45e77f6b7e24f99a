"""Each record's date: from its own cells, from the header over its figure, or from the title."""

from collections.abc import Sequence

import polars as pl

from intake.messages import N_
from intake.reading import date_columns
from intake.reading.cells import Cells
from intake.reading.date_columns import Setting
from intake.reading.dates import PERIODS, Period, read_span, span_of
from intake.reading.findings import Findings, Question, Unreadable
from intake.reading.headers import months_in
from intake.sheets import Column, Kind

col = pl.col


def _whole_table(cells: Cells, column: Column, period: Period | None) -> pl.DataFrame:
    span = span_of(period) if period else None
    if span and span.months <= 12 and period:
        cells.found.warn(
            N_("The table has no dates, so every row was taken to cover {first} to {last}."),
            column=column.name,
            first=str(period.first),
            last=str(period.last),
        )
    else:
        span = None
        cells.found.ask(Question("constants", column.name))
        cells.found.error(
            N_("The table has no dates, and no title gives its period. Give a date for it."),
            column=column.name,
        )
    first, months = span or (None, None)
    return cells.rows.select("row", first=pl.lit(first, pl.Date), months=pl.lit(months, pl.Int8))[
        :, 1:
    ]


def across(
    whens: Sequence[str], setting: Setting, chosen_year: bool, found: Findings
) -> dict[str, Setting]:
    """The setting for each period across. A business year's months run on into the next year."""
    settings = dict.fromkeys(whens, setting)
    period = setting.period
    if period is None or period.first.year != period.last.year:
        return settings
    year, previous = period.first.year, None
    for when in whens:
        try:
            first = read_span(when, "ymd", Period.of_year(period.first.year)).first
            yearless = first != read_span(when, "ymd", Period.of_year(period.first.year + 1)).first
        except Unreadable:
            continue
        if not yearless:
            continue
        if previous and previous.month - first.month >= 9:
            year += 1
            if not chosen_year:
                found.ask(Question("year"))
                found.error(N_("The months run past December. Give the year of the first of them."))
        previous = first
        whole = (period.last - period.first).days > 360
        if whole or months_in(when):
            settings[when] = Setting(Period.of_year(year), setting.order, setting.korean)
    return settings


def dates(cells: Cells, column: Column, when: str, setting: Setting) -> pl.DataFrame:
    """`first` and `months` for each row."""
    fields = [f for f in cells.block.fields if f.column is column]
    texts = {
        part or "main": cells.merged_text(
            column, [f for f in fields if f.meaning.date_part == part]
        )["text"]
        for part in dict.fromkeys(f.meaning.date_part for f in fields)
    }
    if when:
        finer = set(texts) - {"year"}
        part = "year" if finer and months_in(when) == 12 else "month" if "day" in texts else "main"
        texts[part] = pl.repeat(when, cells.rows.height, eager=True)
    if not texts and column.name in cells.block.mapping.constants:
        texts["main"] = cells.text(column, None)["text"]
    if not texts:
        return _whole_table(cells, column, setting.period)
    finest = next(part for part in ("main", "day", "month", "year") if part in texts)
    main = col(finest)
    if finest in ("month", "day"):
        main = main.str.replace(r"^(\d\d?)$", "${1}월" if finest == "month" else "${1}일")
    year, month = (
        col(part) if part in texts and part != finest else None for part in ("year", "month")
    )
    text = pl.DataFrame(texts).select(date_columns.composed(main, year, month)).to_series()
    rows = cells.rows.select("row", text=text)
    if column.required:
        cells.empty(rows.filter(col("text").is_null()), column)
    until = cells.lexicon.sheet.until
    read = date_columns.read(rows, column.name, setting, cells.found, bills=bool(until))
    return read.rename({"last": until}) if until else read


def days(cells: Cells, column: Column, setting: Setting) -> pl.DataFrame:
    """The first or the last day of what each row's cell says."""
    texts = cells.merged_text(column, [f for f in cells.block.fields if f.column is column])
    read = date_columns.read(texts, column.name, setting, cells.found)
    after = col("first").dt.offset_by(pl.format("{}mo", "months"))
    last = pl.when(col("months") > 0).then(after.dt.offset_by("-1d")).otherwise("first")
    return read.select((last if column.kind is Kind.LAST_DAY else col("first")).alias(column.name))


def with_periods(
    records: pl.DataFrame, column: Column, figures: list[str], found: Findings
) -> pl.DataFrame:
    """A record is for a day, a month or a year, so a quarter's figures are shared among months."""
    months = col("months")
    several = months.is_between(2, 11) | ((months == 12) & (col("first").dt.month() != 1))
    if count := records.filter(several).height:
        template = (
            N_("Rows that cover several months, and were shared equally among them: {count!n}.")
            if figures
            else N_("Rows that cover several months, and were dated in the first: {count!n}.")
        )
        found.warn(template, column=column.name, count=count)
        shares = pl.when(several & bool(figures)).then(months).otherwise(1)
        records = (
            records.with_columns(
                *(col(name) / shares for name in figures),
                step=pl.int_ranges(shares),
                months=pl.when(several).then(1).otherwise(months),
            )
            .explode("step")
            .with_columns(col("first").dt.offset_by(pl.format("{}mo", "step")))
        )
    period = months.replace_strict(PERIODS, default=None, return_dtype=pl.String)
    return records.with_columns(col("first").alias(column.name), period=period)
