"""Editions in the database, and the factors that an organisation's calculation gets."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

import polars as pl

from factors import editions
from factors.models import Edition, OwnPrice
from factors.prices import OWN_PRICES, OWN_SCHEMA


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


def default_pins(year: int) -> dict[str, str]:
    """The slug of each family's default edition for a year."""
    stored = (edition.content for edition in Edition.objects.all())
    return {family: edition.slug for family, edition in editions.defaults(stored, year).items()}


def pinned(pins: Mapping[str, str]) -> list[Edition]:
    return list(Edition.objects.filter(slug__in=pins.values()))


def factors_for(chosen: Iterable[Edition], families: Iterable[str]) -> dict[str, pl.DataFrame]:
    """The editions' tables, with the current organisation's own prices."""
    own = [
        (f"{p.fuel}.{p.month}", p.fuel, p.month, float(p.price_krw_per_l), p.source)
        for p in OwnPrice.objects.all()
    ]
    tables = editions.tables_of((edition.content for edition in chosen), families)
    return tables | {OWN_PRICES: pl.DataFrame(own, schema=OWN_SCHEMA, orient="row")}
