"""Facilities and fuel records between the database and the method's table."""

from collections.abc import Mapping

import polars as pl

from accounts.models import Site
from combustion.models import Facility, FuelLog
from combustion.sheets import COMBUSTION
from combustion.source import SOURCE
from intake import bulk
from intake.sheets import key_of
from ledger.sources import Tables
from ledger.stores import Make, Store, Stored, looked_up, with_names

_FACILITIES = pl.Schema(
    {
        "facility_id": pl.Int64,
        "name": pl.String,
        "home": pl.Int64,
        "own_department": pl.Int64,
        "own_tier": pl.String,
    }
)


def _facilities() -> pl.DataFrame:
    fields = ["id", "name", "site_id", "department_id", "tier"]
    return bulk.read_frame(Facility.objects.order_by(), fields, _FACILITIES)


def _site_sectors(key: str) -> dict:
    return dict(Site.objects.exclude(sector="").values_list(key, "sector"))


def _linked(logs: pl.DataFrame) -> pl.DataFrame:
    """A facility is known by its site and its name."""
    known = _facilities().with_columns(key=key_of(pl.col("name")), site="home")
    return logs.join(known, on=["site", "key"], how="left", nulls_equal=True, maintain_order="left")


class CombustionStore(Store):
    source = SOURCE
    log = Stored(COMBUSTION, FuelLog)
    asset, asset_name = "facility", "name"
    routes = {COMBUSTION.name: "fuel"}

    def tables(self, logs: pl.DataFrame) -> Tables:
        placed = logs.join(
            _facilities(),
            left_on="facility",
            right_on="facility_id",
            how="left",
            maintain_order="left",
        ).with_columns(
            facility="name",
            site=pl.coalesce("site", "home"),
            department=pl.coalesce("department", "own_department"),
            tier=pl.coalesce("tier", "own_tier"),
        )
        placed = placed.with_columns(pl.coalesce("sector", looked_up("site", _site_sectors("pk"))))
        return {COMBUSTION.name: with_names(placed.select(COMBUSTION.schema.names()))}

    def merged(self, tables: Mapping[str, pl.DataFrame]) -> Tables:
        sector = pl.coalesce("sector", looked_up("site", _site_sectors("name")))
        logs = tables[COMBUSTION.name].with_columns(sector, key=key_of(pl.col("facility")))
        known = with_names(_facilities().with_columns(site="home"))
        tiers = known.select("site", "own_tier", key=key_of(pl.col("name")))
        logs = logs.join(
            tiers, on=["site", "key"], how="left", nulls_equal=True, maintain_order="left"
        )
        return {COMBUSTION.name: logs.with_columns(pl.coalesce("tier", "own_tier"))}

    def linked(self, tables: Tables, make: Make) -> Tables:
        logs = tables[COMBUSTION.name].with_columns(key=key_of(pl.col("facility")))
        department, tier = pl.col("department"), pl.col("tier")
        named = logs.drop_nulls("key").group_by("site", "key", maintain_order=True)
        facilities = named.agg(
            pl.col("facility", "fuel").first(),
            pl.when(department.n_unique() == 1).then(department.first()).alias("department"),
            pl.when(tier.drop_nulls().n_unique() == 1).then(tier.max()).alias("tier"),
        )
        unknown = _linked(facilities).filter(pl.col("facility_id").is_null())
        make(
            Facility(
                name=new["facility"],
                fuel=new["fuel"],
                tier=new["tier"] or "",
                site_id=new["site"],
                department_id=new["department"],
            )
            for new in unknown.iter_rows(named=True)
        )
        linked = _linked(logs).with_columns(
            facility="facility_id",
            tier=pl.when(tier.ne_missing(pl.col("own_tier"))).then(tier),
            site=pl.when(pl.col("facility_id").is_null()).then("site"),
            department=pl.when(department.ne_missing(pl.col("own_department"))).then(department),
        )
        return {COMBUSTION.name: linked}


STORE = CombustionStore()
