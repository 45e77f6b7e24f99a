"""A table whose rows carry their sender's own ids, held against the stored records by those."""

import polars as pl
from django.db.models import QuerySet

from accounts.models import Membership
from intake import bulk, overlap, problems
from intake.messages import N_
from intake.overlap import Overlap
from intake.problems import Rule
from intake.sheets import Sheet, key_of
from ledger.stores import EXTERNAL_ID, Store, Stored

_IDS_AT_ONCE = 10_000
_IDS = pl.Schema({"record": pl.Int64, EXTERNAL_ID: pl.String, "came_from": pl.Int64})
_OUT_OF_REACH = N_("This id is that of a record outside your sites.")

col = pl.col


def _ids_of(rows: QuerySet) -> pl.DataFrame:
    return bulk.read_frame(rows.order_by(), ["id", EXTERNAL_ID, "batch_id"], _IDS)


def _stored(store: Store, log: Stored, rows: QuerySet) -> pl.DataFrame:
    """Each record as an export shows it, and whether each value is its own or a register's."""
    own = log.read(rows).select("record", pl.exclude("record").is_not_null().name.suffix("_own"))
    shown = store.shown(log, rows).select(log.sheet.schema.names())
    return shown.join(own, on="record").join(_ids_of(rows), on="record").sort("record")


def _is_same(sheet: Sheet, log: Stored) -> pl.Expr:
    links = {field.name for field in log.model._meta.fields if field.is_relation}

    def same(name: str) -> pl.Expr:
        given, known = col(name), col(f"{name}_known")
        if sheet.schema[name] == pl.Float64:
            equal = given.is_close(known, rel_tol=1e-13, abs_tol=1e-9)  # as exact as it is stored
        else:
            equal = key_of(given) == key_of(known) if name in links else given == known
        return pl.when(given.is_null()).then(~col(f"{name}_own")).otherwise(equal.fill_null(False))

    return pl.all_horizontal(same(name) for name in sheet.schema if name != "record")


def _paired(given: pl.DataFrame, stored: pl.DataFrame, log: Stored) -> pl.DataFrame:
    """The rows of one id pair up in order, and are the `same` only if all of them are."""
    turn = pl.int_range(pl.len()).over(EXTERNAL_ID).alias("turn")
    pairs = given.with_columns(turn).join(
        stored.with_columns(turn),
        on=[EXTERNAL_ID, "turn"],
        how="full",
        suffix="_known",
        coalesce=True,
    )
    same = _is_same(log.sheet, log).fill_null(False).all().over(EXTERNAL_ID)
    return pairs.select("record", known="record_known", came_from="came_from", same=same)


def compare(
    store: Store, log: Stored, given: pl.DataFrame, known: pl.DataFrame, membership: Membership
) -> tuple[Overlap, pl.DataFrame, pl.DataFrame]:
    """The overlap, its problems, and `known` with the ids' records from any other year."""
    sheet, ids = log.sheet, given[EXTERNAL_ID].unique()
    parts, hidden = [], []
    for start in range(0, len(ids), _IDS_AT_ONCE):
        named = {f"{EXTERNAL_ID}__in": ids[start : start + _IDS_AT_ONCE].to_list()}
        visible = membership.visible(log.model).filter(**named)
        parts.append(_stored(store, log, visible))
        if membership.limited:
            others = log.model.objects.filter(**named).exclude(pk__in=visible)
            hidden += _ids_of(others)[EXTERNAL_ID].to_list()
    stored = pl.concat(parts)
    pairs = _paired(given, stored, log)
    both = pairs.drop_nulls(["record", "known"]).sort("record")
    same, changed = (both.filter(same=flag).drop("same") for flag in (True, False))

    # What was typed in or imported has no id, and may be the same activity over again.
    identified = _ids_of(log.model.objects.exclude(**{EXTERNAL_ID: ""}))
    unnamed = known.join(identified, on="record", how="anti")
    added = given.join(same, on="record", how="anti", maintain_order="left")
    met = overlap.compare(added, unnamed, sheet, overlap.KEEP_BOTH)
    twins = pl.concat([met.same, met.beside])["record"].implode()
    twin = N_(
        "A record with no external id is for the same thing and date. Both are counted; if this "
        "is the same activity, remove the other."
    )
    rules = (
        Rule(EXTERNAL_ID, col(EXTERNAL_ID).is_in(hidden), _OUT_OF_REACH),
        Rule("date", col("record").is_in(twins), twin, severity=problems.WARNING),
    )
    absent = pairs.filter(col("record").is_null())["known"]
    return (
        Overlap(same, changed, same.clear(), absent, met.estimates, overlap.SUPERSEDE),
        problems.find(given, sheet.name, rules),
        pl.concat([known, stored.select(known.columns)]).unique("record", maintain_order=True),
    )
