"""A worksheet as text, whatever file it came from."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Final, NamedTuple

import polars as pl

from intake.messages import Message
from intake.reading import limits

TYPED: Final = "\ue000"
"""Ends a fraction that a workbook holds as a number, whose point is therefore not in doubt."""
Row = Sequence[str | None]

_INVISIBLE = r"[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]"
_UNTIDY = r"[^!-~가-힣 \ue000]|^[ =']| $|  "
_CHUNK = 50_000


class Merge(NamedTuple):
    """Rows count from 1, as in Excel, and columns from 0. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    name: str
    cells: pl.DataFrame
    """`row`, then a text column for each of the file's, named by its letter. Empty is null."""
    merges: Sequence[Merge] = ()
    hidden: bool = False
    separator: str = ""
    widths: pl.Series | None = None
    """How many fields each line of a text file has, unless none has too many."""
    warnings: Sequence[Message] = field(default=())

    @property
    def letters(self) -> list[str]:
        return self.cells.columns[1:]

    def rows(self, first: int, last: int) -> list[Row]:
        return list(self.cells.slice(first - 1, max(0, last - first + 1)).drop("row").rows())

    def corrected(self, corrections: Mapping[str, str]) -> "Grid":
        """With other text in the cells that `corrections` names, as in `{"C12": "1200"}`."""
        cells = self.cells
        changes: dict[str, dict[int, str | None]] = {}
        for reference, text in corrections.items():
            row, index = position(reference)
            changes.setdefault(letter(index), {})[row] = text or None
        for name, texts in changes.items():
            if name in cells.columns:
                typed = pl.col("row").replace_strict(
                    texts, default=pl.col(name), return_dtype=pl.String
                )
                cells = cells.with_columns(_tidy(cells.select(typed.alias(name)).to_series()))
        return replace(self, cells=cells)


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def position(reference: str) -> tuple[int, int]:
    """`C12` is row 12, column 2."""
    letters, digits = re.split(r"(?=\d)", reference, maxsplit=1)
    index = 0
    for character in letters:
        index = index * 26 + ord(character) - ord("A") + 1
    return int(digits), index - 1


def shown(text: str | None) -> str:
    return (text or "").removesuffix(TYPED)


def _tidy(cells: pl.Series) -> pl.Series:
    untidy = cells.filter(cells.str.contains(_UNTIDY) | (cells == "")).unique()
    if untidy.is_empty():
        return cells
    tidy = (
        untidy.str.normalize("NFC")
        .str.replace_all(_INVISIBLE, "")
        .str.replace_all(r"\s+", " ")
        .str.strip_chars()
        # The two ways in which exports keep Excel from reinterpreting a cell.
        .str.replace(r'^="(.*)"$', "$1")
        .str.replace(r"^'([=+\-@\d])", "$1")
        .replace("", None)
    )
    return cells.replace(untidy, tidy)


def numbered(cells: pl.DataFrame) -> pl.DataFrame:
    """Tidy every cell's spacing and Unicode form, and give rows and columns Excel's names."""
    columns = [_tidy(column).alias(letter(index)) for index, column in enumerate(cells)]
    return pl.DataFrame([pl.int_range(1, cells.height + 1, eager=True).alias("row"), *columns])


def from_rows(rows: Iterable[Row], name: str) -> pl.DataFrame:
    chunks, height, source = [], 0, iter(rows)
    while chunk := list(itertools.islice(source, _CHUNK)):
        height += len(chunk)
        limits.check_shape(height, max(map(len, chunk)), name)
        columns = list(itertools.zip_longest(*chunk)) or [(None,) * len(chunk)]
        chunks.append(
            pl.DataFrame(pl.Series(str(i), cells, pl.String) for i, cells in enumerate(columns))
        )
    return numbered(pl.concat(chunks, how="diagonal") if chunks else pl.DataFrame())
