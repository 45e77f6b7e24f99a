"""Calling the freight method from a test, with every sheet written as dictionaries."""

from factors import editions
from intake.messages import fill
from ledger import options
from ledger.sources import Context
from logistics import method, sheets
from logistics.source import SOURCE
from tests.calculating import dated

SHEETS = {
    "legs": sheets.SHIPMENTS,
    "places": sheets.PLACES,
    "categories": sheets.CATEGORIES,
    "energy": sheets.ENERGY,
    "leaks": sheets.REFRIGERANTS,
    "activity": sheets.ACTIVITY,
}
OTHERS = {sheet.name: sheet for source in SOURCE.reads for sheet in source.sheets}


def frame(sheet, rows):
    return sheet.frame([dated({"date": "2025"} | row) if sheet.dated else row for row in rows])


def context(year=2025, **settings):
    sources = (SOURCE, *SOURCE.reads)
    shipped = editions.defaults(editions.shipped(), year).values()
    factors = editions.tables_of(shipped, {name for one in sources for name in one.families})
    chosen = options.resolve([option for one in sources for option in one.options], settings)
    return Context(year, chosen, factors)


CONTEXT = context()


def tables(**rows):
    found = {sheet.name: frame(sheet, rows.pop(name, ())) for name, sheet in SHEETS.items()}
    return found | {name: frame(sheet, rows.get(name, ())) for name, sheet in OTHERS.items()}


def work(legs=(), under=CONTEXT, **rows):
    return method.work(SOURCE.prepare(tables(legs=legs, **rows), under), under)


def calculate(legs=(), **rows):
    """Every line that any test makes must also be able to explain itself."""
    result = work(legs, **rows).result
    for line in result.lines.iter_rows(named=True):
        for step in line["steps"].split():
            assert "–" not in fill(SOURCE.steps[step].formula, line).split(": ")[-1], step
        assert set(line["assumptions"].split()) <= set(SOURCE.assumptions)
        for cited in line["factor_rows"].split():
            table, row = cited.split(":")
            assert row in CONTEXT.factors[table]["id"]
    return result


def line(leg, **rows):
    result = calculate([leg], **rows)
    assert result.lines.height == 1, result.problems
    return result.lines.row(0, named=True)


def kilograms(legs, **rows):
    result = calculate(legs, **rows)
    assert result.lines.height == len(legs), result.problems.to_dicts()
    return [tonnes * 1000 for tonnes in result.lines["wtw_t"]]
