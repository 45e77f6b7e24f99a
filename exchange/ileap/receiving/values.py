"""Single values of a carrier's JSON. One that could be misread is refused, by its name."""

import datetime
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

from django.utils import timezone

from exchange.ileap import terms
from exchange.ileap.terms import Json
from intake.messages import N_, Refusal
from intake.sheets import DAY, MONTH, YEAR

LONGEST_TEXT = 200
_LARGEST = Decimal("1e12")
_MISSING = N_("{name} is missing.")

When = tuple[datetime.date, str]
"""A period's first day, and its kind."""


def part(data: Json, name: str) -> Json:
    return value if isinstance(value := data.get(name), dict) else {}


def items(data: Json, name: str) -> list[Any]:
    return value if isinstance(value := data.get(name), list) else []


def clean(value: Any) -> str:
    written = " ".join(str(value).split()) if isinstance(value, str | int) else ""
    return "".join(filter(str.isprintable, written))


def text(data: Json, name: str) -> str:
    return clean(data.get(name))


def identifier(data: Json, name: str) -> str:
    if not (found := text(data, name)):
        raise Refusal(_MISSING, name=name)
    if len(found) > LONGEST_TEXT:
        raise Refusal(N_("This text is longer than {most} characters."), most=LONGEST_TEXT)
    return found


def number(data: Json, name: str) -> Decimal:
    """Strings are prescribed, but JSON numbers and exponents are just as clear."""
    if (value := data.get(name)) in (None, ""):
        raise Refusal(_MISSING, name=name)
    with suppress(InvalidOperation):
        if 0 <= (found := Decimal(str(value))) < _LARGEST:
            return found
    template = N_("{name} is “{value}”. It must be a number of zero or more, such as 1234.5.")
    raise Refusal(template, name=name, value=clean(str(value))[:40])


def code(data: Json, name: str, words: dict[str, str]) -> str | None:
    written = text(data, name).casefold()
    return next((ours for ours, theirs in words.items() if theirs.casefold() == written), None)


def day(data: Json, name: str) -> datetime.date | None:
    """Midnight UTC stands for a date. Any other moment falls on the day that it is here."""
    if not (written := text(data, name)):
        return None
    with suppress(ValueError, OverflowError):
        at = datetime.datetime.fromisoformat(written)
        is_date = at.tzinfo is None or (not at.utcoffset() and at.time() == datetime.time())
        if 1 < at.year < 9999:
            return (at if is_date else timezone.localtime(at)).date()
    raise Refusal(N_("{name} is “{value}”, which is not a time."), name=name, value=written[:40])


def last_day(data: Json, name: str) -> datetime.date | None:
    """Of a period that ends before this moment, or in the last second of a day."""
    written, found = text(data, name), day(data, name)
    if found and "T23:59" in written:
        return datetime.date.fromisoformat(written[:10])
    return found and found - datetime.timedelta(days="T00:00:00" in written)


def spanned(first: datetime.date | None, last: datetime.date | None) -> When | None:
    """The shortest of a day, a month and a year that holds both."""
    if first is None or last is None or last <= first:
        return (first, DAY) if first else None
    if first.year != last.year:
        return None
    if first.month == last.month:
        return first.replace(day=1), MONTH
    return first.replace(month=1, day=1), YEAR


def departure(data: Json) -> When | None:
    """The day of departure, unless the times are exactly a month's or a year's ends."""
    first, last = day(data, "departureAt"), last_day(data, "arrivalAt")
    if first and last and (whole := spanned(first, last)) and whole[0] == first:
        following = last + datetime.timedelta(days=1)
        if following.day == 1 and (whole[1] == MONTH or following.month == 1):
            return whole
    first = first or day(data, "arrivalAt")
    return (first, DAY) if first else None


def place(data: Json, name: str) -> str | None:
    location = part(data, name)
    town = ", ".join(filter(None, (text(location, "city"), text(location, "country"))))
    return (text(location, "locode") or text(location, "iata") or town)[:LONGEST_TEXT] or None


def quality(footprint: Json) -> str | None:
    """Primary only if all of it is. None if the footprint does not say."""
    pcf = part(footprint, "pcf")
    if pcf.get("primaryDataShare") is None:
        return None
    if number(pcf, "primaryDataShare") >= 100:
        return "primary"
    is_default = terms.QUALITY_NOTE.format("default") in text(footprint, "comment")
    return "default" if is_default else "modelled"
