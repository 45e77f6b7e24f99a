"""CSV that is safe to open in a spreadsheet, and yet reads back as exactly what was written."""

import polars as pl

_TEXT = pl.col(pl.String)


def written(table: pl.DataFrame) -> bytes:
    """Text that a spreadsheet would run, or that starts with an apostrophe, gets an apostrophe."""
    guarded = table.with_columns(_TEXT.str.replace(r"^([=+\-@\t\r'])", "'$1"))
    return guarded.write_csv(include_bom=True).encode()


def read(content: bytes, schema: pl.Schema) -> pl.DataFrame:
    """Its own columns, whatever they are, with the schema's types for those that it knows."""
    names = pl.read_csv(content, n_rows=0, infer_schema=False).columns
    types = {name: schema.get(name, pl.String()) for name in names}
    return pl.read_csv(content, schema=types).with_columns(_TEXT.str.strip_prefix("'"))
