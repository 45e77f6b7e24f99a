"""What must hold before an edition is published. Errors stop it, and warnings need a reason."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from factors import changes, curves
from factors.changes import Change, Row
from factors.columns import is_unit, known_codes, meaning, terms
from factors.editions import Edition, TableSpec, families
from intake.messages import N_, Message
from intake.problems import ERROR, WARNING
from intake.reading.findings import some

THOUSANDFOLD = 500
"""Half of a thousand, since a value in the wrong unit is often a revised one too."""
NOTABLE = 2
_ID = re.compile(r"[\w.+-]{1,120}")
_MONTH = re.compile(r"(19|20)\d\d-(0[1-9]|1[0-2])")


@dataclass(frozen=True)
class Finding:
    severity: str
    message: Message
    table: str = ""
    row: str = ""
    column: str = ""


@dataclass(frozen=True)
class _Table:
    spec: TableSpec
    rows: pl.DataFrame
    parent: pl.DataFrame

    def error(self, row: Row, column: str, template: str, /, **params: Any) -> Finding:
        return Finding(ERROR, Message(template, params), self.spec.name, row["id"], column)

    def warning(self, row: Row, column: str, template: str, /, **params: Any) -> Finding:
        return Finding(WARNING, Message(template, params), self.spec.name, row["id"], column)


def _empty_cells(table: _Table) -> Iterator[Finding]:
    """A cell is needed if every row of the parent fills it, or if this row did."""
    before = changes.by_id(table.parent)
    always = {c.name for c in table.parent if len(c) and not c.has_nulls()} | {"source"}
    may_open = {*table.spec.span, "c"}
    for row in table.rows.iter_rows(named=True):
        if not _ID.fullmatch(row["id"]):
            text = N_("A row's name has only letters, digits, points, hyphens and underscores.")
            yield table.error(row, "id", text)
        for name in (name for name, value in row.items() if value is None):
            if name == "source":
                yield table.error(row, name, N_("Name the publication that this row comes from."))
            elif name in always and name not in may_open:
                yield table.error(row, name, N_("This cell cannot be empty."))
            elif before.get(row["id"], {}).get(name) is not None and name != "c":
                yield table.warning(row, name, N_("This cell was emptied."))


def _codes(table: _Table, edition: Edition) -> Iterator[Finding]:
    for name in table.spec.texts:
        other = table.spec.refers.get(name)
        free = meaning(name).free
        known = set(edition.table(other)["id"]) if other else set()
        known |= set() if other or free else known_codes(table.spec, name)
        words = terms(table.spec, name)
        choices = some(words[code].label if code in words else code for code in sorted(known))
        for row in table.rows.drop_nulls(name).iter_rows(named=True):
            if name == "month" and not _MONTH.fullmatch(row[name]):
                yield table.error(row, name, N_("Give a month, such as 2025-03."))
            elif not free and row[name] not in known:
                text = N_("“{value}” is not known here. Use one of: {choices!t}.")
                yield table.error(row, name, text, value=row[name], choices=choices)


def _numbers(table: _Table) -> Iterator[Finding]:
    for name in table.spec.numbers:
        of = meaning(name)
        for row in table.rows.drop_nulls(name).iter_rows(named=True):
            value, ceiling = row[name], row.get(of.at_most)
            if value < 0 and not of.signed:
                yield table.error(row, name, N_("This value cannot be negative."))
            elif of.within and not of.within[0] <= value <= of.within[1]:
                text = N_("{value!n} is outside {low!n}–{high!n} {unit}. Check the unit.")
                low, high = of.within
                yield table.error(row, name, text, value=value, low=low, high=high, unit=of.unit)
            elif of.whole and not value.is_integer():
                yield table.error(row, name, N_("This must be a whole number."))
            elif ceiling is not None and value > ceiling:
                text = N_("{value!n} is a part of {whole!n} in this row, and cannot exceed it.")
                yield table.error(row, name, text, value=value, whole=ceiling)


def _keys(table: _Table) -> Iterator[Finding]:
    spec, alike = table.spec, defaultdict(list)
    for row in table.rows.iter_rows(named=True) if spec.key or spec.span else ():
        alike[tuple(row[name] for name in spec.key)].append(row)
    for rows in alike.values():
        if spec.span:
            yield from _overlaps(table, rows)
            continue
        for row in rows[1:]:
            text = N_("The row {other} is for the same thing. Keep one of the two.")
            yield table.error(row, spec.key[0], text, other=rows[0]["id"])


def _overlaps(table: _Table, rows: Sequence[Row]) -> Iterator[Finding]:
    first, last = table.spec.span
    for row in rows:
        if None not in (row[first], row[last]) and row[first] > row[last]:
            yield table.error(row, last, N_("The period ends before it begins."))

    def precedes(one: Row, other: Row) -> bool:
        return None not in (one[last], other[first]) and one[last] < other[first]

    for one, other in itertools.combinations(rows, 2):
        if not precedes(one, other) and not precedes(other, one):
            text = N_("Its dates overlap those of the row {other}.")
            yield table.error(other, first, text, other=one["id"])


def _shares(table: _Table) -> Iterator[Finding]:
    if name := table.spec.shares:
        wholes = table.rows.with_columns(whole=pl.col(name).sum().over(table.spec.key[0]))
        wrong = wholes.filter((pl.col("whole") - 100).abs() > 0.05)
        for row in wrong.unique(table.spec.key[0], maintain_order=True).iter_rows(named=True):
            text = N_("The parts add up to {value!n}%, not 100%.")
            yield table.error(row, name, text, value=row["whole"])


def _jump(table: _Table, row: Row, name: str, before: float, after: float) -> Iterator[Finding]:
    small, large = sorted((abs(before), abs(after)))
    values = {"before": before, "after": after}
    if small and large / small >= THOUSANDFOLD:
        text = N_("From {before!n} to {after!n} is about a thousandfold or more. Check the unit.")
        yield table.error(row, name, text, **values)
    elif large and large >= small * NOTABLE:
        text = N_("From {before!n} to {after!n} is a change of twofold or more.")
        yield table.warning(row, name, text, **values)


def _changed(table: _Table, change: Change) -> Iterator[Finding]:
    before, after, columns = change.before, change.after, change.columns
    for name in columns:
        if None in (before[name], after[name]):
            continue
        if is_unit(name):
            text = N_("This row is in {unit}, and stays so. Convert its values instead.")
            yield table.error(after, name, text, unit=before[name])
        elif name in table.spec.numbers and name not in curves.COEFFICIENTS:
            yield from _jump(table, after, name, before[name], after[name])
    revised = set(columns) & (set(table.spec.numbers) - set(table.spec.span))
    if revised and "source" not in columns:
        yield table.warning(after, "source", N_("The values changed, but their source did not."))


def _added(table: _Table, row: Row) -> Iterator[Finding]:
    """A new row has no value of its own to be compared with, so the column's others stand in."""
    for name in table.spec.numbers:
        others = [abs(value) for value in table.parent[name].drop_nulls() if value]
        if row[name] and others and name not in curves.COEFFICIENTS:
            nearest = min(max(abs(row[name]), min(others)), max(others))
            if abs(math.log10(abs(row[name]) / nearest)) >= 1:
                text = N_("{value!n} is far from the column's other values. Check the unit.")
                yield table.warning(row, name, text, value=row[name])


def _against_parent(table: _Table) -> Iterator[Finding]:
    for change in changes.of_table(table.spec, table.parent, table.rows):
        if not change.after:
            text = N_("This row was removed. Records that need it will not be calculated.")
            yield table.warning(change.before, "", text)
        else:
            yield from _changed(table, change) if change.before else _added(table, change.after)


def _curves(table: _Table) -> Iterator[Finding]:
    """A curve is judged by its values: its coefficients say little, and change with its shape."""
    keys, value, was = [*curves.CLASS, "gas"], pl.col("g_per_km"), pl.col("was")
    for row in table.rows.iter_rows(named=True):
        if (row["shape"] == "quadratic") != (row["c"] is not None):
            yield table.error(row, "c", N_("A quadratic curve needs c, and no other shape has it."))
    firsts = table.rows.sort("from_kmh").unique(keys, keep="first", maintain_order=True)
    for row in firsts.filter(pl.col("from_kmh") > curves.SLOWEST_KMH).iter_rows(named=True):
        text = N_("A class's first curve must begin at {speed!n} km/h.")
        yield table.error(row, "from_kmh", text, speed=curves.SLOWEST_KMH)
    lacking = firsts.filter(pl.len().over(curves.CLASS) < len(curves.GASES))
    for row in lacking.unique(curves.CLASS, maintain_order=True).iter_rows(named=True):
        yield table.error(row, "gas", N_("A class needs a curve for each of the three gases."))
    old = curves.sampled(table.parent).select(*keys, "speed_kmh", was="g_per_km")
    points = curves.sampled(table.rows).drop_nulls().join(old, [*keys, "speed_kmh"], how="left")
    impossible = ~value.is_finite() | (value > 1e6) | ((pl.col("gas") == "co2") & (value <= 0))
    wrong = points.filter(impossible).sort("speed_kmh").unique("id", keep="first")
    for row in wrong.sort("id").iter_rows(named=True):
        text = N_("At {speed!n} km/h this curve gives no possible value. Check its signs.")
        yield table.error(row, "a", text, speed=row["speed_kmh"])
    means = points.join(wrong, "id", how="anti").group_by("id").agg(value.mean(), was.mean())
    typical = old.group_by("gas").agg(was.median())
    gases = table.rows.join(typical, "gas").select("id", typical="was")
    for row in means.join(gases, "id").sort("id").iter_rows(named=True):
        before = row["typical"] if row["was"] is None else row["was"]
        yield from _jump(table, row, "a", before, row["g_per_km"])


def _years(edition: Edition, parent: Edition, rivals: Sequence[Edition]) -> Iterator[Finding]:
    years = range(1900, 2101)
    if edition.first_year and edition.last_year and edition.first_year > edition.last_year:
        yield Finding(ERROR, Message(N_("The period ends before it begins.")))
    for rival in rivals:
        shared = [y for y in years if edition.covers(y) and rival.covers(y)]
        if shared:
            text = N_(
                "Its years overlap those of {edition}, from which it was not copied. It would take "
                "that edition's place as the default."
            )
            yield Finding(WARNING, Message(text, {"edition": rival.slug}))
    same_years = (edition.first_year, edition.last_year) == (parent.first_year, parent.last_year)
    if same_years and not changes.between(parent, edition):
        yield Finding(ERROR, Message(N_("Nothing differs from the parent edition yet.")))


def of_tables(edition: Edition, parent: Edition) -> list[Finding]:
    """One finding a cell: the first, which the others would only echo."""
    found: dict[tuple[str, str, str], Finding] = {}
    specs: Mapping[str, TableSpec] = families()[edition.family].tables
    for name, spec in specs.items():
        table = _Table(spec, edition.table(name), parent.table(name))
        checks = [_empty_cells(table), _codes(table, edition), _numbers(table), _keys(table)]
        checks += [_shares(table), *([_curves(table)] if name == curves.TABLE else [])]
        for finding in sorted(itertools.chain(*checks, _against_parent(table)), key=_errors_first):
            found.setdefault((name, finding.row, finding.column), finding)
    return list(found.values())


def _errors_first(finding: Finding) -> bool:
    return finding.severity != ERROR


def check(edition: Edition, parent: Edition, rivals: Sequence[Edition] = ()) -> list[Finding]:
    """`rivals` are the family's published editions that this one does not descend from."""
    found = [*_years(edition, parent, rivals), *of_tables(edition, parent)]
    return sorted(found, key=_errors_first)
