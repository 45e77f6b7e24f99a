"""Which legs a report covers: the whole organisation's, or one service's."""

from dataclasses import dataclass

import polars as pl

from intake.sheets import YEAR, key_of

col, lit = pl.col, pl.lit


@dataclass(frozen=True)
class Selection:
    customer: str = ""
    shipment: str = ""
    first_month: int = 1
    last_month: int = 12

    @property
    def whole_year(self) -> bool:
        return (self.first_month, self.last_month) == (1, 12)

    @property
    def is_service(self) -> bool:
        return bool(self.customer or self.shipment) or not self.whole_year

    def _named(self, shipment: str) -> pl.Expr:
        wanted = {"customer": self.customer, shipment: self.shipment}
        matches = (
            key_of(col(column)) == key_of(lit(name)) for column, name in wanted.items() if name
        )
        return pl.all_horizontal(lit(True), *matches)

    def covers(self, shipment: str = "asset") -> pl.Expr:
        """For lines; or for records, given the name of their shipment column."""
        in_months = col("date").dt.month().is_between(self.first_month, self.last_month)
        in_period = lit(True) if self.whole_year else in_months & (col("period") != YEAR)
        return self._named(shipment) & in_period

    def straddles(self) -> pl.Expr:
        """Lines that are dated by their year alone, and so may or may not be in the months."""
        return self._named("asset") & (col("period") == YEAR) & lit(not self.whole_year)
