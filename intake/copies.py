"""A file's cells and problems as frames, so that pages need not read the file again."""

import io
from collections.abc import Iterable
from functools import partial

import polars as pl
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models.fields.files import FieldFile

from intake import received
from intake.messages import Refusal
from intake.reading.grid import TYPED, Grid


def discard(field: FieldFile) -> None:
    """Empty the field. Its file stays until the transaction commits. The model is not saved."""
    if field.name:
        transaction.on_commit(partial(field.storage.delete, field.name), robust=True)
        field.name = ""


def put(field: FieldFile, frame: pl.DataFrame) -> None:
    """Replace the field's file. The model is not saved."""
    buffer = io.BytesIO()
    frame.write_parquet(buffer, compression="lz4", statistics=False)
    discard(field)
    field.save(field.field.name, ContentFile(buffer.getvalue()), save=False)


def get(field: FieldFile) -> pl.LazyFrame:
    try:
        with field.open("rb") as file:
            frame = pl.scan_parquet(file.read())
        frame.collect_schema()
    except (FileNotFoundError, pl.exceptions.ComputeError) as error:
        raise Refusal(received.DAMAGED, name=str(field.instance)) from error
    return frame


def cells_of(grids: Iterable[Grid]) -> pl.DataFrame:
    by_name = {grid.name: grid.cells.with_columns(worksheet=pl.lit(grid.name)) for grid in grids}
    return pl.concat(by_name.values(), how="diagonal")


def rows_of(cells: FieldFile, worksheet: str, rows: pl.Expr) -> pl.DataFrame:
    """`row`, and the text under each letter."""
    chosen = get(cells).filter(pl.col("worksheet") == worksheet, rows).drop("worksheet")
    return chosen.with_columns(pl.exclude("row").str.strip_suffix(TYPED)).collect()
