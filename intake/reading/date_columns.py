"""A column of dates. The order of day and month is decided for all of it, or asked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from intake.messages import N_
from intake.reading.dates import NO_YEAR, TIME, Period, read_period, read_span, span_of
from intake.reading.findings import Findings, Question, Unreadable
from intake.reading.grid import TYPED, shown
from intake.reading.mapping import DATE_ORDERS

_ORDER_MATTERS = re.compile(r"(?:\d{4}년 |[^\d']*)\d\d? ?[./ -] ?\d\d?(?!\d| ?[월분])")
_ANY_YEAR = Period.of_year(2024)

col = pl.col


@dataclass(frozen=True)
class Setting:
    """What the rest of the file says about its dates."""

    period: Period | None
    order: str
    korean: bool


def composed(main: pl.Expr, year: pl.Expr | None, month: pl.Expr | None) -> pl.Expr:
    """One text from a date that is split over columns."""
    if month is not None:
        month = month.str.replace(r"^(\d\d?)$", "${1}월")
        day = main.str.contains(r"^\d\d?일?$")
        main = (
            pl.when(day)
            .then(pl.format("{} {}일", month, main.str.strip_suffix("일")))
            .otherwise(pl.coalesce(main, month))
        )
    if year is not None:
        year = year.str.replace(r"^(\d+)$", "${1}년")
        yearless = ~main.str.contains(r"\d{4}|년|\d+[./-]\d+[./-]\d+") & year.is_not_null()
        main = pl.when(yearless).then(pl.format("{} {}", year, main)).otherwise(main)
    return main


def _readings(texts: Sequence[str], order: str, period: Period | None) -> dict[str, Period]:
    readings = {}
    for text in texts:
        try:
            readings[text] = read_period(text, order, period or _ANY_YEAR)
        except Unreadable:
            continue
    return readings


def _order(texts: Sequence[str], setting: Setting) -> tuple[str, bool, str]:
    """The order, whether custom rather than proof chose it, and a date that depends on it."""
    texts = [text for text in texts if _ORDER_MATTERS.match(text)]
    readings = {order: _readings(texts, order, setting.period) for order in DATE_ORDERS}
    readable = {text for each in readings.values() for text in each}
    # With no order that fits every date, all that fit any are in the running.
    fitting = [order for order in DATE_ORDERS if len(readings[order]) == len(readable)]
    running = fitting or [order for order in DATE_ORDERS if readings[order]]
    doubtful = [
        text
        for text in texts
        if len({readings[order][text] for order in running if text in readings[order]}) > 1
    ]
    if not doubtful:
        return max(running, key=lambda order: len(readings[order])), False, ""
    if period := setting.period:
        inside = [o for o in fitting if not any(map(period.distance, readings[o].values()))]
        if inside and all(readings[order] == readings[inside[0]] for order in inside):
            return inside[0], False, ""
    if setting.korean and "ymd" in fitting:
        years = {span.first.year for span in readings["ymd"].values()}
        if min(years) >= 2018 and max(years) - min(years) < 6:
            return "ymd", True, doubtful[0]
    if "dmy" in fitting and all(re.match(r"\d+\. ?\d+\. ?\d{4}", text) for text in doubtful):
        return "dmy", False, ""  # Nobody writes the month first with full stops.
    return "", False, doubtful[0]


def _october(texts: Sequence[str]) -> dict[str, str | None]:
    """Excel turns 2025.10 into 2025.1. The column's other months tell whether it did."""
    months = {match[1] for text in texts if (match := re.fullmatch(r"\d{4}\.(\d\d?)", shown(text)))}
    meanings: dict[str, str | None] = {}
    for text in texts:
        if not re.fullmatch(r"\d{4}\.1", shown(text)) or "10" in months:
            continue
        if any(month.startswith("0") for month in months):
            meanings[text] = shown(text) + "0"
        elif text.endswith(TYPED) or months & {"11", "12"}:
            meanings[text] = None
    return meanings


def _as_bill(period: Period) -> dict[str, Any]:
    """Whole months of one year are read as such, and any other range by its first and last day."""
    span = span_of(period)
    whole = span and span.last == period.last and period.first.year == period.last.year
    return (
        span._asdict()
        if span and whole
        else {"first": period.first, "months": 0, "last": period.last}
    )


def read(
    cells: pl.DataFrame, column: str, setting: Setting, found: Findings, *, bills: bool = False
) -> pl.DataFrame:
    """`first` and `months` for each of `cells` (`row` and `text`); for `bills`, also `last`."""
    if cells["text"].str.contains(":", literal=True).any():
        cells = cells.with_columns(col("text").str.replace(TIME, ""))
    texts = cells["text"].drop_nulls().unique(maintain_order=True).to_list()
    order, by_custom, example = (
        (setting.order, False, "") if setting.order else _order(texts, setting)
    )
    if example:
        found.ask(Question("date_order", column, shown(example), suggestions=(order,)))
    if by_custom:
        found.warn(
            N_("Dates such as “{value}” were read as {date}, in the Korean order."),
            column=column,
            value=shown(example),
            date=str(read_period(example, order, setting.period or _ANY_YEAR).first),
        )
    if not order:
        found.error(
            N_(
                "In “{value}” (row {first!n}) the day and the month could be either way round. "
                "Choose their order, or write dates like 2025-03-04."
            ),
            column=column,
            value=shown(example),
            first=cells.filter(col("text") == example)["row"][0],
        )
        cells = cells.with_columns(text=pl.lit(None, pl.String))
    october = _october(texts)

    def read_text(text: str) -> dict[str, Any]:
        if (meant := october.get(text, text)) is None:
            raise Unreadable(
                N_("“{value}” could be January or October. Write it like 2025-01 or 2025-10."),
                value=shown(text),
            )
        try:
            if bills:
                return {"last": None} | _as_bill(read_period(meant, order, setting.period))
            return read_span(meant, order, setting.period)._asdict()
        except Unreadable as fault:
            if fault.template == NO_YEAR:
                found.ask(Question("year", column))
            raise

    schema = {"first": pl.Date, "months": pl.Int8} | ({"last": pl.Date} if bills else {})
    return found.read_each(cells, column, read_text, schema)
