"""Numbers as people type them: with separators, signs, currencies and units.

A cell is split into its digits and its shape: `(1,200 L)` is `1,200` in the shape `(# L)`. Digits
are read a column at a time, and each of the few shapes once.
"""

import re
from collections.abc import Iterable
from typing import Final

import polars as pl

from intake.messages import N_
from intake.reading.findings import Findings, Question, Unreadable
from intake.reading.grid import TYPED
from intake.reading.units import MAGNITUDES, unit_of

POINT: Final = "."
COMMA: Final = ","

_DIGITS = r"(?:[0-9][0-9.,' ]*[0-9]|[.,]?[0-9]+)(?:[eE][+-]?[0-9]+)?"
_GROUPED = r"^(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group}' ][0-9]{{3}})+)(?:[{mark}][0-9]+)?(?:[eE].*)?$"
_VALID = {
    POINT: _GROUPED.format(group=COMMA, mark=POINT),
    COMMA: _GROUPED.format(group=POINT, mark=COMMA),
}
_SHAPE = re.compile(r"(?P<before>[^#]*?) ?# ?(?P<after>[^#]*)")
_COMPOUND = re.compile(r"(?:[0-9][0-9,]*(?:\.[0-9]+)? ?[억만천백]+ ?)+(?:[0-9][0-9,]*)?")
_NOT_A_NUMBER = N_("“{value}” is not a number.")

col = pl.col


def _spelled_out(match: re.Match[str]) -> str:
    """`1억 2천5백만` as plain digits."""
    total = group = 0.0
    for digits, words in re.findall(r"([0-9][0-9,.]*) ?([억만천백]*)", match[0]):
        if not re.match(_VALID[POINT], digits):
            return match[0]
        group += float(digits.replace(",", "")) * {"천": 1e3, "백": 1e2}.get(words[:1], 1)
        if words[-1:] in ("만", "억"):
            total, group = total + group * MAGNITUDES[words[-1]], 0.0
    return f"{total + group:.0f}"


def split(texts: pl.Series) -> pl.DataFrame:
    """Each distinct `text`, its `digits`, its `shape`, and the decimal marks that it allows."""
    distinct = texts.drop_nulls().unique(maintain_order=True).alias("text").to_frame()
    plain = col("text").str.contains(r"^[0-9]+(?:\.[0-9]+)?$")
    simple = distinct.filter(plain).with_columns(digits="text", shape=pl.lit("#"))
    other = distinct.filter(~plain)
    normal = (
        other["text"]
        .str.strip_suffix(TYPED)
        .str.replace_all(r"([0-9])[²³¹⁰-⁹]", "$1^")
        .str.normalize("NFKC")
        .str.replace_all("[−–‐]", "-")
        .str.replace_all("’", "'")
    )
    compound = normal.filter(normal.str.contains(r"[억만천백] ?[0-9]"))
    if len(compound):
        normal = normal.replace({text: _COMPOUND.sub(_spelled_out, text) for text in compound})
    other = other.with_columns(
        digits=normal.str.extract(_DIGITS, 0),
        shape=normal.str.replace_all("#", "?").str.replace(_DIGITS, "#"),
    )
    return pl.concat([simple, other]).with_columns(
        typed=col("text").str.ends_with(TYPED),
        point=col("digits").str.contains(_VALID[POINT]).fill_null(False),
        comma=col("digits").str.contains(_VALID[COMMA]).fill_null(False),
    )


def _shape(shape: str) -> tuple[float, str | None] | None:
    """The sign or multiple that a shape applies, and its unit."""
    sign = 1.0
    if re.fullmatch(r"\(.*\)", shape):
        sign, shape = -1.0, shape[1:-1].strip()
    shape = re.sub(r"^([^#\w]*|krw ?)\(#\)", r"-\1#", shape, flags=re.IGNORECASE)
    if not (parts := _SHAPE.fullmatch(shape)):
        return None
    before, after = parts["before"], re.sub(r"^\.$|[()]", "", parts["after"])
    if re.search("[-△]", before):
        sign, before = -1.0, re.sub("[-△]", "", before, count=1)
    elif after == "-" and not before:
        sign, after = -1.0, ""
    before, after = before.lstrip("+").strip(), after.strip()
    if after in MAGNITUDES:
        sign, after = sign * MAGNITUDES[after], ""
    units = [unit_of(text) for text in (before, after) if text]
    if None in units or len({unit and unit.dimension for unit in units}) > 1:
        return None
    if before and units[0] and units[0].dimension not in ("money", "unconvertible"):
        return None
    return sign, after or before or None


def _evidence(parts: pl.DataFrame) -> dict[str, int]:
    written = parts.filter(~col("typed"))
    return {
        POINT: (written["point"] & ~written["comma"]).sum(),  # type: ignore[dict-item]
        COMMA: (written["comma"] & ~written["point"]).sum(),  # type: ignore[dict-item]
    }


def _doubtful(parts: pl.DataFrame) -> pl.DataFrame:
    return parts.filter("point", "comma", ~col("typed"), col("digits").str.contains("[.,]"))


def table_mark(columns: Iterable[pl.DataFrame], separator: str) -> str:
    """The decimal mark that a table's numbers show as a whole, or "" if they show none."""
    columns = list(columns)
    shown = {mark for parts in columns for mark, count in _evidence(parts).items() if count}
    if shown:
        return shown.pop() if len(shown) == 1 else ""
    grouped = any(_doubtful(parts)["digits"].str.contains(COMMA).any() for parts in columns)
    typed = any(parts["typed"].any() for parts in columns)
    # Where the comma is the decimal mark, Excel separates fields with semicolons.
    return POINT if (grouped or typed) and separator != ";" else ""


def column_mark(parts: pl.DataFrame, of_table: str, *, money: bool) -> str:
    """The column's own evidence first. "" means that the user must be asked."""
    evidence, doubtful = _evidence(parts), _doubtful(parts)["digits"]
    if all(evidence.values()):
        return "" if len(doubtful) else max(evidence, key=lambda mark: evidence[mark])
    if any(evidence.values()):
        return POINT if evidence[POINT] else COMMA
    if money and len(doubtful):  # Nobody counts thousandths of a won.
        if not doubtful.str.contains(POINT, literal=True).any():
            return POINT
        return COMMA if of_table == COMMA else ""
    return of_table if len(doubtful) else POINT


def ask_mark(cells: pl.DataFrame, parts: pl.DataFrame, column: str, found: Findings) -> None:
    text, digits = _doubtful(parts).select("text", "digits").row(0)
    found.ask(Question("decimal_mark", column, text))
    found.error(
        N_(
            "“{value}” in row {first!n} could be {small} or {large}. Choose the decimal mark, or "
            "write the numbers without thousands separators."
        ),
        column=column,
        value=text,
        first=cells.filter(col("text") == text)["row"][0],
        small=f"{float(digits.replace(COMMA, POINT)):g}",
        large=re.sub("[.,]", "", digits),
    )


def values(parts: pl.DataFrame, mark: str) -> pl.DataFrame:
    """Each `text` with its `value` and `unit`; the value is null where it is no number."""
    shapes = [(shape, *read) for shape in parts["shape"].unique() if (read := _shape(shape))]
    schema = {"shape": pl.String, "sign": pl.Float64, "unit": pl.String}
    digits = col("digits").str.replace_all("[' ]", "")
    with_point = pl.when("point").then(digits.str.replace_all(COMMA, "", literal=True))
    with_comma = pl.when("comma").then(
        digits.str.replace_all(POINT, "", literal=True).str.replace(COMMA, POINT, literal=True)
    )
    plain = with_point if mark == POINT else pl.when("typed").then(with_point).otherwise(with_comma)
    value = plain.cast(pl.Float64, strict=False) * col("sign") + 0.0
    return parts.join(pl.DataFrame(shapes, schema, orient="row"), on="shape", how="left").select(
        "text",
        "unit",
        value=pl.when(value.is_finite()).then(value),
        other_mark=col("sign").is_not_null() & (col("point") != col("comma")),
    )


def read(
    cells: pl.DataFrame, parts: pl.DataFrame, mark: str, column: str, found: Findings
) -> pl.DataFrame:
    """`cells` (`row` and `text`) with `value` and `unit`."""
    cells = cells.join(values(parts, mark), on="text", how="left", maintain_order="left")
    wrong = cells.filter(col("text").is_not_null(), col("value").is_null())
    found.each(wrong.filter(~col("other_mark")), column, _NOT_A_NUMBER, value=col("text"))
    found.each(
        wrong.filter("other_mark"),
        column,
        N_("“{value}” does not fit the rest of its column, whose decimal mark is “{mark}”."),
        value=col("text"),
        mark=pl.lit(mark),
    )
    return cells.drop("other_mark")


def read_one(text: str, mark: str = POINT) -> tuple[float, str | None]:
    """One number and its unit, for a form's field or a title."""
    _, unit, value, _ = values(split(pl.Series([text])), mark).row(0)
    if value is None:
        raise Unreadable(_NOT_A_NUMBER, value=text)
    return value, unit
