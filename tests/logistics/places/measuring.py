import json

import polars as pl

from intake.messages import Message
from logistics.places import OWN_PLACES_SCHEMA, Routing, measure_legs


def legs(*rows):
    schema = dict.fromkeys(("mode", "origin", "destination", "via"), pl.String)
    return pl.DataFrame([(*row, None)[:4] for row in rows], schema=schema, orient="row")


def own(*rows):
    return Routing(pl.DataFrame(rows, schema=OWN_PLACES_SCHEMA, orient="row"))


def measured(mode, origin, destination, via=None, routing=None):
    """One leg's row, with its note and its problem written out."""
    row = measure_legs(legs((mode, origin, destination, via)), routing).row(0, named=True)
    assert (row["distance_km"] is None) != (row["problem_template"] is None)
    for kind in ("note", "problem"):
        template = row[f"{kind}_template"]
        row[kind] = template and Message(template, json.loads(row[f"{kind}_params"])).text()
    return row
