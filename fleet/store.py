"""Vehicles and driving records between the database and the method's tables."""

from collections.abc import Iterator, Mapping

import polars as pl
from django.db.models import QuerySet

from factors.curves import CLASS
from fleet.method import classes
from fleet.method.records import register_of
from fleet.models import DrivingLog, Vehicle
from fleet.sheets import ATTRIBUTES, FLEET, VEHICLES
from fleet.source import SOURCE
from intake import problems
from intake.sheets import key_of
from ledger.sources import Tables
from ledger.stores import Make, Store, Stored, looked_up, with_names

REGISTER = Stored(VEHICLES, Vehicle, renamed={"vehicle": "plate"})
_NAMES = [column.name for column in ATTRIBUTES]
_KEY = key_of(pl.col("vehicle")).alias("key")


def _stored_register() -> pl.DataFrame:
    return REGISTER.read(Vehicle.objects.all())


def _filled_from(rows: pl.DataFrame, register: pl.DataFrame) -> pl.DataFrame:
    """Where a row leaves a vehicle's detail empty, the register's."""
    known = register.select(_KEY, pl.col(_NAMES).name.prefix("known_")).unique("key", keep="first")
    return (
        rows.with_columns(_KEY)
        .join(known, on="key", how="left", maintain_order="left")
        .with_columns(pl.coalesce(name, f"known_{name}") for name in _NAMES)
        .select(rows.columns)
    )


def _once_each(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(_KEY).unique("key", keep="first", maintain_order=True)


def _unregistered(rows: pl.DataFrame) -> Iterator[Vehicle]:
    new = _once_each(rows).filter(~_KEY.is_in(_stored_register().select(_KEY)["key"].implode()))
    return (Vehicle(**REGISTER.values(row)) for row in new.iter_rows(named=True))


def _save_vehicles(rows: pl.DataFrame) -> None:
    """Add or update. An empty cell leaves what is stored, since a file may lack the column."""
    names = ["vehicle", *_NAMES]
    known = _stored_register().select(_KEY, pl.col("record", *names).name.prefix("known_"))
    differs = pl.any_horizontal(
        pl.col(name).is_not_null() & pl.col(name).ne_missing(pl.col(f"known_{name}"))
        for name in names
    )
    paired = _once_each(rows).join(
        known.unique("key", keep="last"), on="key", how="left", maintain_order="left"
    )
    for row in paired.filter(differs).iter_rows(named=True):
        vehicle = Vehicle.objects.get(pk=row["known_record"]) if row["known_record"] else Vehicle()
        for name, value in REGISTER.values(row).items():
            setattr(vehicle, name, value)
        vehicle.save()


def _registering_new_plates(logs: pl.DataFrame, make: Make) -> pl.DataFrame:
    """Register each plate that only the log describes, by what its rows agree on."""
    agreed = register_of({VEHICLES.name: _stored_register(), FLEET.name: logs})
    new = agreed.filter(pl.col("record").is_null()).with_columns(record=pl.int_range(pl.len()))
    if new.is_empty():
        return logs
    # Where they disagree on the class, each row keeps its own and the register shows the first's.
    classless = new.join(
        classes.check_register(new).filter(problems.STOPS), on="record", how="semi"
    )
    mixed = _KEY.is_in(classless["key"].implode())
    described = _filled_from(logs, classless).with_columns(size=classes.SIZE)
    logs = pl.concat([logs.filter(~mixed), described.filter(mixed)]).sort("record")
    first = logs.filter(mixed).with_columns(
        pl.lit(None, logs.schema[name]).alias(name) for name in _NAMES if name not in CLASS
    )
    make(_unregistered(_filled_from(new, first).sort("vehicle")))
    return logs


def _linked(logs: pl.DataFrame, vehicles: pl.DataFrame, make: Make) -> pl.DataFrame:
    """`vehicles` is the same file's register, which is saved after this."""
    make(_unregistered(vehicles))
    logs = _registering_new_plates(logs, make)
    given = _once_each(vehicles).select("key", *_NAMES)
    updated = _stored_register().with_columns(_KEY).update(given, on="key")
    register = updated.select("key", pl.col("record", *_NAMES).name.prefix("known_"))
    # What only repeats the register is left empty, so that mending a vehicle mends its records.
    own = [
        pl.when(pl.col(name).ne_missing(pl.col(f"known_{name}"))).then(name).alias(name)
        for name in _NAMES
    ]
    linked = logs.with_columns(_KEY).join(register, on="key", how="left", maintain_order="left")
    return linked.with_columns(*own, vehicle="known_record")


class FleetStore(Store):
    source = SOURCE
    log = Stored(FLEET, DrivingLog)
    asset, asset_name = "vehicle", "plate"
    routes = {VEHICLES.name: "vehicle", FLEET.name: "driving"}

    def tables(self, logs: pl.DataFrame) -> Tables:
        used = logs["vehicle"].drop_nulls().unique()
        span = Vehicle.objects.filter(pk__range=(used.min() or 0, used.max() or 0))
        vehicles = REGISTER.read(span).filter(pl.col("record").is_in(used.implode()))
        plates = dict(vehicles.select("record", "vehicle").iter_rows())
        logs = logs.with_columns(looked_up("vehicle", plates))
        return {VEHICLES.name: with_names(vehicles), FLEET.name: with_names(logs)}

    def merged(self, tables: Mapping[str, pl.DataFrame]) -> Tables:
        # Stored vehicles get negative numbers, which no file's row has.
        stored = with_names(_stored_register()).with_columns(-pl.col("record"))
        given = tables.get(VEHICLES.name, VEHICLES.frame()).select(VEHICLES.schema.names())
        untouched = stored.filter(~_KEY.is_in(given.select(_KEY)["key"].implode()))
        register = pl.concat([_filled_from(given, stored), untouched])
        return {VEHICLES.name: register, FLEET.name: tables.get(FLEET.name, FLEET.frame())}

    def sites(self, tables: Tables) -> pl.DataFrame:
        homes = register_of(tables).select("key", home="site")
        logs = tables[FLEET.name].select("record", "site", _KEY).join(homes, on="key", how="left")
        return super().sites({**tables, FLEET.name: logs.with_columns(pl.coalesce("site", "home"))})

    def exported(self, rows: QuerySet) -> pl.DataFrame:
        tables = self.tables(self.log.read(rows))
        return _filled_from(tables[FLEET.name], tables[VEHICLES.name])

    def linked(self, tables: Tables, make: Make) -> Tables:
        if FLEET.name not in tables:
            return {}
        vehicles = tables.get(VEHICLES.name, REGISTER.of([]))
        return {FLEET.name: _linked(tables[FLEET.name], vehicles, make)}

    def save_registers(self, tables: Tables) -> None:
        if VEHICLES.name in tables:
            _save_vehicles(tables[VEHICLES.name])


STORE = FleetStore()
