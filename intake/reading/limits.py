"""How much one file may hold."""

from typing import Final

from intake.messages import N_, Refusal

MAX_MEGABYTES: Final = 300
MAX_BYTES: Final = MAX_MEGABYTES * 1024**2
MAX_ROWS: Final = 3_000_000
MAX_COLUMNS: Final = 1_000
MAX_CELLS: Final = 100_000_000
MAX_EXPANDED_BYTES: Final = 2 * 1024**3
MAX_EXPANSION: Final = 200
"""A workbook's XML packs about tenfold; only a made-up archive packs this well."""


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise Refusal(
            N_(
                "{file} is {size!n} MB, and the limit is {limit!n} MB. Split it into smaller files."
            ),
            file=name,
            size=-(-size // 1024**2),
            limit=MAX_MEGABYTES,
        )


def check_shape(rows: int, columns: int, name: str) -> None:
    if rows > MAX_ROWS:
        raise Refusal(
            N_("{file} has more than {limit!n} rows. Split it into smaller files."),
            file=name,
            limit=MAX_ROWS,
        )
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise Refusal(
            N_(
                "{file} spans {rows!n} rows and {columns!n} columns, and the limit is {limit!n} "
                "columns or {cells!n} cells. Delete whatever lies far outside the table."
            ),
            file=name,
            rows=rows,
            columns=columns,
            limit=MAX_COLUMNS,
            cells=MAX_CELLS,
        )


def check_expansion(packed: int, expanded: int, name: str) -> None:
    if expanded > min(MAX_EXPANDED_BYTES, max(packed * MAX_EXPANSION, 50 * 1024**2)):
        raise Refusal(
            N_(
                "{file} is an archive that expands to {size!n} MB, far more than a workbook of "
                "its size does. Save the table as CSV."
            ),
            file=name,
            size=expanded // 1024**2,
        )
