"""Editions in the database, and the factors that an organisation's calculation gets."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

import polars as pl

from factors import editions
from factors.models import Edition, OwnPrice, SupplierFactor
from factors.prices import OWN_PRICES, OWN_SCHEMA
from factors.suppliers import OWN_FUELS


def install_shipped() -> None:
    """Add the editions that this release brings. One that is there already is left alone."""
    installed = set(Edition.objects.values_list("slug", flat=True))
    Edition.objects.bulk_create(
        (
            Edition(**asdict(e), sha256=e.sha256)
            for e in editions.shipped()
            if e.slug not in installed
        ),
        ignore_conflicts=True,
    )


def default_pins_of(years: Iterable[int], *, shipped_only: bool = False) -> list[dict[str, str]]:
    """For each year, each family's default edition. Of one month's, the last that was published."""
    found = Edition.objects.filter(parent=None) if shipped_only else Edition.objects.all()
    names = ("slug", "family", "title", "notes", "released", "first_year", "last_year")
    stored = [editions.Edition(**row, tables={}) for row in found.order_by("pk").values(*names)]
    return [{name: e.slug for name, e in editions.defaults(stored, y).items()} for y in years]


def default_pins(year: int, *, shipped_only: bool = False) -> dict[str, str]:
    return default_pins_of([year], shipped_only=shipped_only)[0]


def pinned(pins: Mapping[str, str]) -> list[Edition]:
    return list(Edition.objects.filter(slug__in=pins.values()))


def _supplier_factors() -> pl.DataFrame:
    rows = [
        {name: getattr(own, name) for name in (*OWN_FUELS.texts, "source")}
        | {n: None if (v := getattr(own, n)) is None else float(v) for n in OWN_FUELS.numbers}
        | {"id": f"{own.fuel}.{own.first_month}.{own.pk}", "site": own.site and own.site.name}
        for own in SupplierFactor.objects.select_related("site").order_by("pk")
    ]
    return pl.DataFrame(rows, schema=OWN_FUELS.schema)


def factors_for(chosen: Iterable[Edition], families: Iterable[str]) -> dict[str, pl.DataFrame]:
    """The editions' tables, with the current organisation's own prices and factors."""
    own = [
        (f"{p.fuel}.{p.month}", p.fuel, p.month, float(p.price_krw_per_l), p.source)
        for p in OwnPrice.objects.all()
    ]
    tables = editions.tables_of((edition.content for edition in chosen), families)
    tables[OWN_FUELS.name] = _supplier_factors()
    return tables | {OWN_PRICES: pl.DataFrame(own, schema=OWN_SCHEMA, orient="row")}
