"""CSV that is safe to open in a spreadsheet, and yet reads back as exactly what was written."""

import polars as pl

_TEXT = pl.col(pl.String)


def inert(table: pl.DataFrame, also: str = "") -> pl.DataFrame:
    """Text that a spreadsheet would run, or that starts with one of `also`, gets an apostrophe."""
    as_text = table.cast({pl.Categorical: pl.String, pl.Enum: pl.String})
    return as_text.with_columns(_TEXT.str.replace(rf"^([=+\-@\t\r{also}])", "'$1"))


def written(table: pl.DataFrame) -> bytes:
    return inert(table, also="'").write_csv(include_bom=True).encode()


def read(content: bytes, schema: pl.Schema) -> pl.DataFrame:
    """Its own columns, whatever they are, with the schema's types for those that it knows."""
    names = pl.read_csv(content, n_rows=0, infer_schema=False).columns
    types = {name: schema.get(name, pl.String()) for name in names}
    return pl.read_csv(content, schema=types).with_columns(_TEXT.str.strip_prefix("'"))
