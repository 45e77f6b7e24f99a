"""CSV and its kin, with any usual separator and line end."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence

import polars as pl

from intake.messages import N_, Message, Refusal
from intake.reading import limits
from intake.reading.grid import Grid, from_rows, numbered

_SEPARATORS = "\t;|,"
_SAMPLE = 64 * 1024


def _widths(sample: str, separator: str) -> list[int]:
    rows = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
    return [len(row) for row in rows]


def _separator(sample: str) -> str:
    """The one that splits most lines alike. A header without it speaks against a comma that is
    only inside numbers, and so does the order in which ties are settled."""

    def agreement(separator: str) -> tuple[int, int]:
        widths = [width for width in _widths(sample, separator) if width > 1]
        return len(widths), max(Counter(widths).values(), default=0)

    scores = {separator: agreement(separator) for separator in _SEPARATORS}
    most = max(lines for lines, _ in scores.values())
    likely = [separator for separator in _SEPARATORS if scores[separator][0] * 2 > most]
    return max(likely, key=lambda separator: scores[separator][1], default=",")


def _with_ditto_marks(data: bytes, separator: str) -> bytes:
    """A quotation mark alone in its cell says "as above", and must not swallow the next lines."""
    mark = re.escape(separator).encode()
    start, end = rb"(?<![^\n%b])" % mark, rb"(?![^\n%b])" % mark
    if not re.search(rb'"(?<![^\n%b]")%b' % (mark, end), data):
        return data
    cell = re.compile(rb'%b(?:(")%b|"[^"]*+(?:""[^"]*+)*+")' % (start, end))
    return cell.sub(lambda match: "〃".encode() if match[1] else match[0], data)


def _rows(data: bytes, separator: str, name: str, widths: list[int]) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n")
    taken: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line

    try:
        for row in csv.reader(remembered(), delimiter=separator, skipinitialspace=True):
            if len(taken) > 1:  # A cell may span lines only if its quotes are in order.
                list(csv.reader(taken, delimiter=separator, skipinitialspace=True, strict=True))
            taken.clear()
            widths.append(len(row))
            yield row
    except csv.Error as error:
        raise Refusal(
            N_(
                "Row {row!n} of {file} opens a quotation mark that is never closed, or has a cell "
                "that is far too long."
            ),
            row=len(widths) + 1,
            file=name,
        ) from error


def _regular(data: bytes, separator: str, sample: str, name: str) -> pl.DataFrame | None:
    """Polars reads a large, regular file many times faster, and fails on an irregular one."""
    widths = _widths(sample, separator)[:-1]
    width = max(widths, default=0)
    if len(data) <= _SAMPLE or not width or f'{separator} "'.encode() in data:
        return None
    if set(widths[next(i for i, each in enumerate(widths) if each * 2 > width) :]) - {0, width}:
        return None
    limits.check_shape(lines := data.count(b"\n"), width, name)
    try:
        # One column to spare shows a line with too many fields, even if the last is empty.
        cells = pl.read_csv(
            data.replace(b"\n", f"{separator}\x01\n".encode()),
            has_header=False,
            separator=separator,
            schema=dict.fromkeys(map(str, range(width + 1)), pl.String),
            missing_columns="insert",
        )
    except pl.exceptions.PolarsError:
        return None
    spanning = cells.height != lines
    if spanning or (cells[:, width] != "\x01").any():
        return None
    return numbered(cells[:, :width])


def grid(data: bytes, name: str, warnings: Sequence[Message]) -> Grid:
    if b"\r" in data:
        data = re.sub(rb"\r\r\n", b"\n", data).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\n\x00\x1a") + b"\n"
    limits.check_shape(data.count(b"\n"), 1, name)
    # Excel obeys a first line such as `sep=;`, and does not count it as a row.
    if stated := re.match(rb'"?sep=([ -~\t])"?[,;\t]*\n', data):
        data = data[stated.end() :]
    sample = data[:_SAMPLE].decode(errors="ignore")
    separator = stated[1].decode() if stated else _separator(sample)
    data = _with_ditto_marks(data, separator)
    if (cells := _regular(data, separator, sample, name)) is not None:
        return Grid("", cells, separator=separator, warnings=warnings)
    widths: list[int] = []
    cells = from_rows(_rows(data, separator, name, widths), name)
    return Grid("", cells, separator=separator, widths=pl.Series(widths), warnings=warnings)
