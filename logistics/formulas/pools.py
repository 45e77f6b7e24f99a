"""An own TOC's or HOC's intensity: its energy and losses, over its activity."""

import math
from functools import cache
from typing import Any

import polars as pl

from intake.messages import N_, Message
from intake.sheets import key_of
from ledger.formulas import Book, Line, Term
from logistics import method
from logistics.method import fuels
from logistics.method.allocation import CONDITION, POOLS
from logistics.method.emissions import DRAWN
from logistics.method.intensity import Catalogue, Row
from logistics.method.tallies import CARRIED
from logistics.sheets import ACTIVITY, CATEGORIES, REFRIGERANTS, SHIPMENTS

col = pl.col

PARTS = ("wtw", "ttw")


class Pools:
    def __init__(self, book: Book, catalogue: Catalogue, categories: pl.DataFrame) -> None:
        self.book, self.catalogue = book, catalogue
        self.sharing = method.work(book.tables, book.context).sharing
        self.categories = {row["key"]: row for row in categories.iter_rows(named=True)}
        rounds = book.tables[SHIPMENTS.name].select("record", "carried_in", key_of(col("round")))
        self.legs = (
            book.lines.filter(basis="measured_energy")
            .select("record", CONDITION, key=key_of(col("operation_category")))
            .join(rounds, on="record")
        )
        self.of_record = self.legs.rows_by_key("record", named=True, unique=True)
        self.pool = cache(self._pool)

    def _energy(self, row: Row) -> Row:
        if row["sheet"] != CATEGORIES.name:
            return self.book.record(row["sheet"], row["record"])
        return self._drawn(
            **{name: row[name] for name in ("record", "process", "fuel", "quantity")}
        )

    def _drawn(self, **same: Any) -> Row:
        position = self.book.tables[DRAWN].with_row_index().filter(**same)["index"][0]
        return self.book.input(DRAWN, position)

    def _lost(self, row: Row) -> Term:
        cited = {name.partition(":")[0]: name for name in row["factor_rows"].split()}
        if row["sheet"] == CATEGORIES.name:
            record = self._drawn(
                record=row["record"], fuel=row["process"], quantity=row["quantity"]
            )
            lost, gwp = record["quantity"], None
        else:
            record = self.book.record(REFRIGERANTS.name, row["record"])
            lost, gwp = record["lost_kg"], record["gwp"]
        if lost is None:
            lost = record["units"] * self.book.factors(cited["freight_leakage"])["loss_kg_per_year"]
        if gwp is None:
            gwp = self.book.factors(cited["freight_refrigerants"])["gwp_kg_co2e_per_kg"]
        return lost * gwp

    def _kilograms(self, row: Row) -> list[Term]:
        """A working for each of `PARTS` of one record of energy or of losses."""
        category = self.categories[row["key"]]
        if row["fuel"] == "refrigerant":
            kilograms = [self._lost(row)] * 2
        else:
            energy = self._energy(row)
            region = category["region"] or self.book.context.options["freight_region"]
            factor = fuels.factor(self.catalogue, energy, region)
            kilograms = [energy["quantity"] * each for each in (factor.wtw_kg, factor.ttw_kg)]
        template = N_("{name}, record {record} ({fuel}): {part} emissions (kg CO2e)")
        params = {"name": category["category"], "record": row["record"], "fuel": row["fuel"]}
        return [
            self.book.kept(Message(template, params | {"part": part.upper()}), each)
            for part, each in zip(PARTS, kilograms, strict=True)
        ]

    def _amount(self, row: Row) -> Term:
        """An activity record in its category's unit."""
        record = self.book.record(ACTIVITY.name, row["record"])
        if record["total_activity"] is not None:
            return record["total_activity"]
        if row["activity_unit"] in ("item", "container"):
            return record["count"]
        tonnes = record["carried_t"]
        if tonnes is None:
            passenger = self.book.factors("freight_passenger_equivalents:air_passenger")
            tonnes = record["count"] * passenger["mass_kg"] / 1000
        return tonnes * record["distance_km"] if row["activity_unit"] == "tkm" else tonnes

    def _weight(self, row: Row) -> Term:
        if not row["by_peq"]:
            return self._amount(row)
        record = self.book.record(ACTIVITY.name, row["record"])
        equivalents = self.book.factors(row["row"])["passenger_equivalents"]
        return record["count"] * equivalents * record["distance_km"]

    def _bearing(self, pool: str, **named: str) -> list[Term]:
        """The weights that `Sharing.pools` sums: stated activity, and legs where none is stated."""
        stated = self.sharing.stated.filter(key=named["key"])
        legs = self.legs.filter(**named).join(stated, on="round", how="anti", nulls_equal=True)
        counts = pl.lit(pool == "round" or not stated["round"].has_nulls()) | col("round").is_null()
        rows = stated.filter(counts, **named).iter_rows(named=True)
        return [
            *map(self._weight, rows),
            *self.book.of_lines("amount", legs.filter(counts)["record"]),
        ]

    def _weight_of(self, pool: str, name: list[str], **named: str) -> float:
        terms = self._bearing(pool, **named)
        recorded = self.sharing.pools(pool).filter(**named)["weight"].item()
        if CARRIED in self.book.tables and not math.isclose(sum(terms), recorded):
            return recorded  # Some of the legs are in other parts of the run.
        label = Message(N_("{name}: the activity that bears the emissions"), {"name": name})
        return self.book.unless_incomplete(self.book.summed(label, terms), recorded)

    def _pool(self, pool: str, **named: str) -> list[float]:
        """For each of `PARTS`: a pool's kilograms for one unit of the weight that bears them."""
        emitted = self.sharing.emitted_in(pool).filter(**named)
        kilograms = [self._kilograms(row) for row in emitted.iter_rows(named=True)]
        name = [self.categories[named["key"]]["category"], *(named[by] for by in POOLS[pool])]
        weight = self._weight_of(pool, name, **named)
        template = N_("{name}: {part} emissions (kg CO2e)")
        return [
            self.book.summed(Message(template, {"name": name, "part": part.upper()}), each) / weight
            for part, each in zip(PARTS, zip(*kilograms, strict=True), strict=True)
        ]

    def _weight_per_unit(self, leg: Row) -> Term:
        """On a ferry: passenger-equivalent kilometres for one unit of this kind of freight."""
        loaded = self.sharing.stated.filter(col("amount") > 0, key=leg["key"])
        of_kind = loaded.filter(col("traffic").eq_missing(leg["carried_in"]))
        rows = (of_kind if of_kind.height else loaded).to_dicts()
        name = {"name": self.categories[leg["key"]]["category"]}
        weight = Message(N_("{name}: its freight in passenger-equivalent kilometres"), name)
        amount = Message(N_("{name}: its freight activity"), name)
        return self.book.summed(weight, [*map(self._weight, rows)]) / self.book.summed(
            amount, [*map(self._amount, rows)]
        )

    def intensity(self, line: Line) -> tuple[float, float]:
        leg = self.of_record[line.recorded["record"]]
        pools = [
            self.pool(pool, key=leg["key"], **{name: leg[name] for name in by})
            for pool, by in POOLS.items()
            if line.took(f"{pool}_pool")
        ]
        scale = self._weight_per_unit(leg) if line.took("by_peq") else 1
        wtw, ttw = (sum(each) * scale * 1000 for each in zip(*pools, strict=True))
        return wtw, ttw
