"""What a site burns, buys and leaks: fuels, electricity and heat, and refrigerants."""

import polars as pl

from combustion.method import amounts, bought, fuels, records, refrigerants
from combustion.sheets import COMBUSTION
from factors.fuels import BOUGHT_ENERGY, REFRIGERANTS, STATIONARY_FUELS
from intake import problems
from ledger import k_ets, lines, priority
from ledger.sources import Context, Result, Tables

_KINDS = (
    (STATIONARY_FUELS, fuels.calculate),
    (BOUGHT_ENERGY, bought.calculate),
    (REFRIGERANTS, refrigerants.calculate),
)
_TEXTS = ("unit", "given_unit", "amount_unit", "sector", "tier", "instrument", "blend")
INTERMEDIATE = pl.Schema(
    (name, pl.String() if name in _TEXTS else pl.Float64())
    for name in (
        *amounts.COLUMNS,
        *priority.COLUMNS,
        *k_ets.COLUMNS,
        *fuels.COLUMNS,
        *bought.COLUMNS,
        *refrigerants.COLUMNS,
        *lines.GWP_COLUMNS,
    )
)


def calculate(tables: Tables, context: Context) -> Result:
    log, wrong = records.prepared(tables[COMBUSTION.name], context)
    schema = {**lines.SCHEMA, **INTERMEDIATE, "position": pl.UInt32()}
    parts, found = [pl.DataFrame(schema=schema)], [wrong]
    for vocabulary, method in _KINDS:
        own = log.filter(pl.col("fuel").is_in(list(vocabulary.labels)))
        if own.height:
            result = method(own, context)
            known = (name for name in schema if name in result.lines.columns)
            parts.append(result.lines.select(pl.col(name).cast(schema[name]) for name in known))
            found.append(result.problems)
    calculated = pl.concat(parts, how="diagonal")
    if len(parts) > 2:
        calculated = calculated.sort("position")
    return Result(lines.finish(calculated, INTERMEDIATE), problems.combine(found))
