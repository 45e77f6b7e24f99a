"""One date as people type it: a day, a month, a quarter, a half, a year, or a range."""

import contextlib
import datetime
import re
import unicodedata
from dataclasses import dataclass
from typing import Final, NamedTuple

from intake.messages import N_
from intake.reading.findings import Unreadable
from intake.reading.grid import shown
from intake.reading.mapping import DATE_ORDERS
from intake.sheets import DAY, MONTH, YEAR

PERIODS: Final = {0: DAY, 1: MONTH, 12: YEAR}
NO_YEAR: Final = N_("“{value}” has no year, and the file states none. Give the year.")
TIME: Final = (
    r"(?i)[ T_]+(?:오[전후] ?)?\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?"
    r" ?(?:[ap]m)? ?(?:z|utc|kst|[+-]\d\d:?(?:\d\d)?)?$"
)
_NOT_A_DATE = N_("“{value}” is not a date. Write it like 2025-03-04, 2025-03 or 2025.")
_YEARS = range(1990, 2101)
_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_MONTHS = {name[:end]: n for n, name in enumerate(_NAMES, 1) for end in (3, 4, len(name))}
_WEEKDAY = re.compile(
    r"\([월화수목금토일]\)|\(?[월화수목금토일]요일\)?|(?<=[\d.일] )[월화수목금토]$"
    r"|\(?\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\)?"
)
_MARKED = {
    "year": r"(\d{4}|\d\d) ?(?:년도?|年)|'(\d\d)(?!\d)",
    "quarter": r"(?<!\d)([1-4])(?:/4)? ?(?:분기|q(?![a-z]))|q([1-4])(?!\d)",
    "half": r"([상하])반기|h([12])(?!\d)|(?<!\d)([12])h",
    "month": r"(?<!\d)(\d\d?) ?(?:월분?|月)",
    "day": r"(?<!\d)(\d\d?) ?(?:일|日|st|nd|rd|th)",
}
_RANGE = re.compile(r" ?[~∼〜] ?| (?:-|–|to) ")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class Span(NamedTuple):
    first: datetime.date
    months: int
    """0 for a single day."""

    @property
    def last(self) -> datetime.date:
        if not self.months:
            return self.first
        return months_later(self.first, self.months) - datetime.timedelta(days=1)


@dataclass(frozen=True)
class Period:
    """The time that a table is about, which dates without a year fall in or near."""

    first: datetime.date
    last: datetime.date

    @classmethod
    def of_year(cls, year: int) -> "Period":
        return cls(datetime.date(year, 1, 1), datetime.date(year, 12, 31))

    def distance(self, span: "Span | Period") -> int:
        return max((self.first - span.last).days, (span.first - self.last).days, 0)


def months_later(day: datetime.date, months: int) -> datetime.date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return datetime.date(year, month + 1, 1)


def _full_year(digits: str) -> int:
    """Two digits are a year only from 2010 to next year, which tells most of them from days."""
    if len(digits) == 4:
        return int(digits)
    if len(digits) == 2 and 2010 <= 2000 + int(digits) <= datetime.date.today().year + 1:
        return 2000 + int(digits)
    raise ValueError(digits)


def _unseparated(digits: str) -> dict[str, str]:
    if len(digits) in (8, 12, 14):
        return {"year": digits[:4], "month": digits[4:6], "day": digits[6:8]}
    if len(digits) == 6 and int(digits[:4]) in _YEARS and 1 <= int(digits[4:]) <= 12:
        return {"year": digits[:4], "month": digits[4:]}
    if len(digits) == 6:
        return {"year": digits[:2], "month": digits[2:4], "day": digits[4:]}
    if len(digits) == 4:
        return {"year": digits}
    raise ValueError(digits)


def _unmarked(numbers: list[str], parts: dict[str, str], text: str, order: str) -> list[str]:
    """What the numbers that no word explains stand for."""
    lengths = [len(number) for number in numbers]
    if "quarter" in parts or "half" in parts:
        return ["year"]
    if "month" in parts:
        if "year" in parts or "day" in parts:
            return ["day" if "year" in parts else "year"]
        if len(numbers) == 2:
            return ["year", "day"] if lengths[0] == 4 else ["day", "year"]
        # Excel shows a month as Jun-25, and a day as 25-Jun.
        is_year = lengths == [4] or re.fullmatch(r"[a-z]+[-/.]\d\d|\d\d[-/. ]+\d\d?월", text)
        return ["year" if is_year else "day"]
    if "day" in parts:
        return ["year", "month"][-len(numbers) :]
    if len(numbers) == 3:
        by_order = {"y": "year", "m": "month", "d": "day"}
        return [by_order[part] for part in ("ymd" if lengths[0] == 4 else order)]
    if 4 in lengths:
        return ["year", "month"] if lengths[0] == 4 else ["month", "year"]
    if len(numbers) == 1:
        return ["month"] if "year" in parts else []
    if order == "ymd" and int(numbers[0]) > 12 and "year" not in parts:
        return ["year", "month"]
    return ["day", "month"] if order == "dmy" else ["month", "day"]


def _parts(text: str, order: str) -> dict[str, str]:
    if serial := re.fullmatch(r"([3-6]\d{4})(?:[.,]\d+)?", text):
        day = _EXCEL_EPOCH + datetime.timedelta(days=int(serial[1]))
        return {"year": str(day.year), "month": str(day.month), "day": str(day.day)}
    if digits := re.fullmatch(r"(\d{4,})(?:\.0+)?", text):
        return _unseparated(digits[1])
    parts, rest = {}, text
    for part, pattern in _MARKED.items():
        if match := re.search(pattern, rest):
            parts[part] = next(filter(None, match.groups()))
            rest = f"{rest[: match.start()]} {rest[match.end() :]}"
    if (word := re.search("[a-z]+", rest)) and word[0] in _MONTHS and "month" not in parts:
        parts["month"], rest = str(_MONTHS[word[0]]), rest.replace(word[0], " ", 1)
    if re.search(r"[^0-9 ./,-]", rest) or rest.startswith("-"):
        raise ValueError(text)
    if numbers := re.findall(r"\d+", rest):
        meanings = _unmarked(numbers, parts, text, order)
        if set(meanings) & set(parts):
            raise ValueError(text)
        parts |= dict(zip(meanings, numbers, strict=True))
    return parts


def _span(parts: dict[str, str], year: int) -> Span:
    if year not in _YEARS or ("day" in parts and "month" not in parts):
        raise ValueError(year)
    if "month" in parts:
        first = datetime.date(year, int(parts["month"]), int(parts.get("day", 1)))
        return Span(first, 0 if "day" in parts else 1)
    if "quarter" in parts:
        return Span(datetime.date(year, int(parts["quarter"]) * 3 - 2, 1), 3)
    if "half" in parts:
        return Span(datetime.date(year, 1 if parts["half"] in "상1" else 7, 1), 6)
    return Span(datetime.date(year, 1, 1), 12)


def _single(text: str, order: str, period: Period | None) -> Span:
    if not (parts := _parts(text, order)):
        raise ValueError(text)
    if "year" in parts:
        return _span(parts, _full_year(parts["year"]))
    if period is None:
        _span(parts, 2024)
        raise Unreadable(NO_YEAR, value=text)
    if set(parts) == {"day"} and period.first.replace(day=1) == period.last.replace(day=1):
        parts["month"] = str(period.first.month)
    spans = []
    for year in range(period.first.year - 1, period.last.year + 2):
        try:
            spans.append(_span(parts, year))
        except ValueError:
            continue
    nearest = min(spans, key=period.distance)
    inside = [span for span in spans if not period.distance(span)]
    if len(inside) > 1:
        raise Unreadable(NO_YEAR, value=text)
    if len(spans) < 3 and period.distance(nearest):  # 29 February of a year that has none
        raise ValueError(text)
    # A statement may spill a few weeks over New Year, but July in one for January is that year's.
    same_year = (span for span in spans if span.first.year == period.first.year)
    return nearest if period.distance(nearest) <= 62 else next(same_year, nearest)


def _normal(text: str) -> str:
    text = unicodedata.normalize("NFKC", shown(text)).casefold().replace("’", "'")
    return re.sub(TIME, "", _WEEKDAY.sub("", text).strip(" ,")).strip()


def read_period(text: str, order: str = "ymd", period: Period | None = None) -> Period:
    """From the start of a date or range to its end."""
    try:
        start, *ends = _RANGE.split(_normal(text))
        if len(ends) > 1:
            raise ValueError(text)
        if ends and re.search(r"(?:^|년 ?)\d\d?$", start) and ends[0].endswith("월"):
            start += "월"
        first = _single(_normal(start), order, period)
        near = Period(first.first, first.last)
        last = _single(_normal(ends[0]), order, near) if ends else first
        if last.last < first.first:
            raise ValueError(text)
    except (ValueError, OverflowError) as error:
        raise Unreadable(_NOT_A_DATE, value=shown(text)) from error
    return Period(first.first, last.last)


def span_of(period: Period) -> Span | None:
    """Whole months as such, and a range within a month as its first day."""
    first, after = period.first, period.last + datetime.timedelta(days=1)
    if first.day == after.day == 1:
        return Span(first, (after.year - first.year) * 12 + after.month - first.month)
    return Span(first, 0) if first.replace(day=1) == period.last.replace(day=1) else None


def read_span(text: str, order: str = "ymd", period: Period | None = None) -> Span:
    span = span_of(read_period(text, order, period))
    if span is None or span.months > 12:
        raise Unreadable(
            N_("“{value}” is neither within one month nor up to twelve whole months."),
            value=shown(text),
        )
    return span


def read_date(text: str) -> tuple[datetime.date, str] | None:
    """For a form's field: the first day and the period, unless the text leaves any doubt."""
    spans = set()
    for order in ("ymd",) if re.match(r"\s*\d\d\.\d\d?\.\d\d?(?!\d)", text) else DATE_ORDERS:
        with contextlib.suppress(Unreadable):
            spans.add(read_span(text, order))
    if len(spans) != 1:
        return None
    first, months = spans.pop()
    period = PERIODS.get(months)
    return (first, period) if period and (months < 12 or first.month == 1) else None
