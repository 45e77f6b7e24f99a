"""A block's cells as the values of the sheet's columns."""

from collections.abc import Sequence

import polars as pl

from intake.messages import N_
from intake.problems import ERROR
from intake.reading import choices, numbers, quantities
from intake.reading.blocks import Block
from intake.reading.fields import Field
from intake.reading.files.xlsx import UNCALCULATED
from intake.reading.findings import Findings, Question
from intake.reading.grid import TYPED
from intake.sheets import Column, Kind, fold

DASHES = ("-", "–", "—", "―", "－", "--", "ㅡ", "₩ -", "₩-")
_NOTHING = (*DASHES, "N/A", "n/a", "NULL", "null", "해당없음", "해당 없음", "\\N")
_NO_NUMBER = (*_NOTHING, "NA", "na", "NaN", "nan", "None", "none", "없음", ".")
_EXCEL_ERROR = r"^#(?:N/A|[A-Z/0]+[!?]|##+)$"

col = pl.col


class Cells:
    def __init__(self, rows: pl.DataFrame, block: Block, found: Findings) -> None:
        assert block.lexicon
        self.rows, self.block, self.found, self.lexicon = rows, block, found, block.lexicon
        self.marks: dict[str, str] = {}
        self.parts: dict[str, pl.DataFrame] = {}
        self.amounts: dict[tuple[str, str], pl.Series] = {}
        """Each field's numbers, by its letter and column, for reconciling totals."""

    def _sound(self, cells: pl.DataFrame, column: Column) -> pl.DataFrame:
        broken = cells.filter(col("text").str.starts_with("#")).filter(
            col("text").str.contains(_EXCEL_ERROR)
        )
        if broken.is_empty():
            return cells
        formula = col("text") == UNCALCULATED
        self.found.each(
            broken.filter(formula),
            column.name,
            N_("This formula has no saved result. Open the file in Excel and save it again."),
        )
        self.found.each(
            broken.filter(~formula),
            column.name,
            N_("The cell holds Excel's error {value}."),
            value=col("text"),
        )
        return cells.with_columns(col("text").replace(broken["text"].unique(), None))

    def text(self, column: Column, field: Field | None) -> pl.DataFrame:
        """`row` and `text`, with settled values replaced, and constants for what is empty."""
        mapping = self.block.mapping
        own = (
            col(field.heading.letter) if field and field.heading.letter else pl.lit(None, pl.String)
        )
        if field and field.only:
            own = pl.when(col(field.only[0]) == field.only[1]).then(own)
        nothing = _NOTHING if column.kind in (Kind.TEXT, Kind.CHOICE) else _NO_NUMBER
        cells = self.rows.select("row", text=pl.when(~own.is_in(nothing)).then(own))
        cells = self._sound(cells, column)
        if settled := {fold(text): to for text, to in mapping.values.get(column.name, {}).items()}:
            texts = cells["text"].drop_nulls().unique()
            meant = {text: settled[fold(text)] or None for text in texts if fold(text) in settled}
            cells = cells.with_columns(col("text").replace(meant)) if meant else cells
        stated = None if field else self.block.title.facts.get(column.name)
        given = mapping.constants.get(column.name)
        # This file's title knows better than a constant that was remembered from another.
        if constant := (given or stated) if mapping.table else (stated or given):
            cells = cells.with_columns(col("text").fill_null(constant))
        return cells

    def merged_text(self, column: Column, fields: Sequence[Field]) -> pl.DataFrame:
        first, *others = [self.text(column, field) for field in fields] or [self.text(column, None)]
        for other, field in zip(others, fields[1:], strict=True):
            first = first.with_columns(text=self._one_of(first["text"], other["text"], field))
        return first

    def _one_of(self, first: pl.Series, other: pl.Series, field: Field) -> pl.Series:
        if (first != other).any():
            self.found.ask(Question("columns", field.column.name, field.heading.key))
            self.found.error(
                N_("Two columns give “{label!t}” with different values. Choose which to read."),
                column=field.column.name,
                label=field.column.label,
            )
        return first.fill_null(other)

    def empty(self, rows: pl.DataFrame, column: Column) -> None:
        """Rows that lack a required value, unless another fault explains that."""
        problems = self.found.problems.filter(column=column.name, severity=ERROR)
        rows = rows.join(problems, on="row", how="anti")
        if rows.height and not problems["row"].has_nulls():
            self.found.ask(Question("fill_down", column.name, rows=rows.height))
            self.found.each(
                rows, column.name, N_("“{label!t}” is empty."), label=pl.lit(column.label)
            )

    def named(self, column: Column, fields: Sequence[Field]) -> pl.DataFrame:
        """A text or a choice, and what the choice carries."""
        cells = self.merged_text(column, fields)
        if column.vocabulary:
            return choices.read(cells, column, self.lexicon.sheet, self.found)
        return cells.select(col("text").str.strip_suffix(TYPED).alias(column.name))

    def decide_marks(self, fields: Sequence[Field], separator: str) -> None:
        """Months across are one column of numbers, and are decided together."""
        texts: dict[str, list[pl.DataFrame]] = {}
        for field in fields:
            texts.setdefault(field.column.name, []).append(self.text(field.column, field))
        cells = {name: pl.concat(frames) for name, frames in texts.items()}
        self.parts = {name: numbers.split(each["text"]) for name, each in cells.items()}
        of_table = numbers.table_mark(self.parts.values(), separator)
        for name, parts in self.parts.items():
            money = self.lexicon.columns[name].unit == "KRW" and not any(
                self._unit(f) not in ("", "원", "KRW", "krw")
                for f in fields
                if f.column.name == name
            )
            mark = self.block.mapping.decimal_mark or numbers.column_mark(
                parts, of_table, money=money
            )
            if not mark:
                numbers.ask_mark(cells[name], parts, name, self.found)
            self.marks[name] = mark or numbers.POINT

    def for_totals(self, totals: pl.DataFrame) -> "Cells":
        """A reader of the total rows, whose faults are nobody's problem."""
        other = Cells(totals, self.block, Findings())
        other.decide_marks([f for f in self.block.fields if f.column.kind is Kind.NUMBER], "")
        other.marks |= self.marks
        return other

    def default_unit(self, column: Column) -> str:
        """The title's unit, for the figures that it can apply to."""
        applies = column.summed or (column.unit and not self.lexicon.figures)
        fitting = [unit for unit in self.block.title.units if self.lexicon.fits(unit, column)]
        return fitting[0] if applies and len(fitting) == 1 else ""

    def _unit(self, field: Field) -> str:
        return field.meaning.unit or self.default_unit(field.column)

    def number(self, field: Field) -> pl.DataFrame:
        column = field.column
        cells = self.text(column, field)
        mark, default = self.marks[column.name], self.default_unit(column)
        cells = numbers.read(cells, self.parts[column.name], mark, column.name, self.found)
        if not column.unit_column:
            values = {column.name: quantities.in_fixed_unit(cells, field, default, self.found)}
        else:
            of_units = self.lexicon.columns[column.unit_column]
            own = [f for f in self.block.fields if f.column is of_units]
            cells = cells.with_columns(stated=self.merged_text(of_units, own)["text"])
            amount, unit = quantities.in_own_unit(cells, field, default, of_units, self.found)
            values = {column.name: amount, of_units.name: unit}
        self.amounts[field.heading.letter, column.name] = values[column.name]
        return pl.DataFrame(values)

    def numbers(self, fields: Sequence[Field]) -> pl.DataFrame:
        """One column's numbers. Figures from several columns that the user chose are added."""
        name = fields[0].column.name
        first, *others = [self.number(field) for field in fields]
        for other, field in zip(others, fields[1:], strict=True):
            if field.chosen and field.column.summed and not field.column.unit_column:
                both = (first[name] + other[name]).fill_null(first[name]).fill_null(other[name])
                first = both.to_frame()
            else:
                first = pl.DataFrame(self._one_of(first[n], other[n], field) for n in first.columns)
        return first
