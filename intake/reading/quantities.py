"""A column's numbers in the unit that the sheet keeps them in."""

from typing import Any

import polars as pl

from intake.messages import N_
from intake.reading import choices, units
from intake.reading.fields import Field
from intake.reading.findings import Findings, Unreadable
from intake.sheets import Column

_WRONG_UNIT = N_("“{value}” cannot be converted to {unit}.")
# A tariff for gas or electricity never turns a cost into a quantity, so nothing needs it.
_TARIFFS = ("money/energy", "money/normal volume")

col = pl.col


def _scaled(by: pl.Series) -> pl.Expr:
    if (by.drop_nulls() == 1).all():
        return pl.when(by.is_not_null()).then("value")
    return (col("value") * by).round_sig_figs(15)


def in_fixed_unit(cells: pl.DataFrame, field: Field, default: str, found: Findings) -> pl.Series:
    """`cells` has `row`, `value` and the cell's own `unit`, which wins over the header's."""
    column, header = field.column, field.meaning.unit or default
    by_header = units.factor(header, column.unit) if header else 1.0
    if by_header is None and not column.unit and not column.summed:
        by_header = 1.0  # The sheet leaves this column's unit to the user.
    if column.unit == "KRW/L" and (unit := units.unit_of(header)) and unit.dimension in _TARIFFS:
        return pl.repeat(None, cells.height, dtype=pl.Float64, eager=True)
    if by_header is None and cells["value"].is_not_null().any():
        found.error(
            N_("The column “{header}” is in {value}, which cannot be converted to {unit}."),
            column=column.name,
            header=field.heading.text,
            value=header,
            unit=column.unit,
        )
    by = pl.repeat(by_header, cells.height, dtype=pl.Float64, eager=True)
    if cells["unit"].is_not_null().any():

        def read(text: str) -> dict[str, Any]:
            if (factor := units.factor(text, column.unit)) is None:
                raise Unreadable(_WRONG_UNIT, value=text, unit=column.unit or "1")
            return {"by": factor}

        own = found.read_each(
            cells.select("row", text="unit"), column.name, read, {"by": pl.Float64}
        )
        by = own["by"].zip_with(cells["unit"].is_not_null(), by)
    return cells.select(_scaled(by)).to_series()


def in_own_unit(
    cells: pl.DataFrame, field: Field, default: str, of_units: Column, found: Findings
) -> tuple[pl.Series, pl.Series]:
    """The numbers and their units. `cells` also has `stated`, the text of the unit column."""
    vocabulary, header = of_units.vocabulary, field.meaning.unit
    assert vocabulary
    multiple = units.unit_of(header)
    if multiple and not multiple.dimension:
        cells, header = cells.with_columns(col("value") * multiple.size), ""
    strange: list[str] = []

    def read(text: str) -> dict[str, Any]:
        said = dict(zip(("cell", "stated"), text.split("\t"), strict=True))
        written = [each for each in (said["cell"] or header, said["stated"]) if each] or [default]
        if len(written) == 2 and not said["cell"] and not units.choose(header, vocabulary):
            written = written[1:]  # A header such as (L/kg) only lists the unit column's values.
        chosen = [units.choose(each, vocabulary) for each in written]
        if written == [""]:
            return {"code": None, "by": 1.0}
        if None in chosen:
            strange.append(wrong := written[chosen.index(None)])
            raise choices.unknown(wrong, vocabulary)
        if len(set(chosen)) > 1:
            raise Unreadable(N_("The row gives two units: {units}. Keep one."), units=written)
        return dict(zip(("code", "by"), chosen[0] or (), strict=True))

    both = pl.concat_str(col("unit").fill_null(""), col("stated").fill_null(""), separator="\t")
    texts = cells.select("row", text=pl.when(col("value").is_not_null()).then(both))
    known = found.read_each(texts, of_units.name, read, {"code": pl.String, "by": pl.Float64})
    if strange:
        choices.ask(cells.select(text="stated"), strange, of_units, found)
    return cells.select(_scaled(known["by"])).to_series(), known["code"]
