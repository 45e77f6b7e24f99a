import random
from dataclasses import replace

import polars as pl
import pytest

from config.sources import SOURCES
from intake import workbooks
from ledger.formulas import Term, number
from ledger.stores import STORES
from tests.reports.workbook.cases import BOILER, CAR, CASES, burned
from tests.reports.workbook.engine import (
    REPORTED,
    cached,
    column,
    opened,
    recalculated,
    total,
    workbook_of,
)

every_case = pytest.mark.parametrize("case", CASES.values(), ids=CASES)


def close(values):
    return pytest.approx(list(values), rel=1e-10, abs=1e-15)


def made(case):
    tables, context = case.prepared()
    return workbook_of(case.source, [tables], context)


def assert_columns_agree(case, sheets, lines):
    """Each column of formulas, with the method's own intermediate value before the boundary."""
    for name, heading in case.source.formulas.columns.items():
        recorded = lines.select(pl.coalesce(pl.col(f"^full_{name}$"), name)).to_series()
        estimated = lines["assumptions"].str.contains("split_estimated") & ("tt" in name)
        cells = zip(column(sheets, heading), recorded, estimated, strict=True)
        pairs = [(cell, value) for cell, value, fixed in cells if cell is not None and not fixed]
        assert [cell for cell, _ in pairs] == close(value for _, value in pairs), name


def nudged(tables, chance):
    """Every figure a little lower, each by its own amount. Years, ranks and ones are no figures."""

    def moved(series):
        figures = [v if v in (None, 1) else v * chance.uniform(0.99, 0.999) for v in series]
        return pl.Series(series.name, figures, pl.Float64)

    def is_figure(series):
        kept = series.name.endswith(("_year", "rank", "tier", "from_km", "to_km"))
        return series.dtype == pl.Float64 and not (kept and "per_year" not in series.name)

    return {
        name: table
        if name == "freight_payloads"  # Its rows are found by their figures.
        else table.with_columns(moved(series) for series in table if is_figure(series))
        for name, table in tables.items()
    }


def test_every_source_has_formulas_for_every_method():
    assert {source.name for source in SOURCES} == set(STORES)
    for source in SOURCES:
        assert source.formulas, f"{source.name} has no workbook formulas"
        cases = [case for case in CASES.values() if case.source is source]
        lines = [source.calculate(*case.prepared()).lines for case in cases]
        assert {method for own in lines for method in own["method"]} == set(source.methods)


@every_case
def test_another_engine_gets_the_runs_tonnes_and_so_do_the_cached_values(case):
    content, lines = made(case)
    assert lines.height == len(case.rows[case.source.log.name])
    again, stored = recalculated(opened(content)), cached(content)
    for sheets in (again, stored):
        assert_columns_agree(case, sheets, lines)
        assert column(sheets, REPORTED) == close(lines["co2e_t"])
        assert total(sheets) == close([lines["co2e_t"].sum()] * 2 + [0])
        gaps = [row[4] for row in sheets["Summary"] if isinstance(row[2], int | float)]
        assert gaps == close([0] * len(gaps))
    for title, rows in stored.items():
        for row, other in zip(rows, again[title], strict=True):
            figures = [pair for pair in zip(row, other, strict=True) if type(pair[0]) is float]
            assert [one for one, _ in figures] == close(two for _, two in figures), title


@every_case
def test_changing_the_inputs_and_factors_gives_what_the_method_gives_for_them(case):
    tables, context = case.prepared()
    content, before = workbook_of(case.source, [tables], context)
    chance = random.Random(1)
    context = replace(context, factors=nudged(context.factors, chance))
    other, after = workbook_of(case.source, [nudged(tables, chance)], context)
    book = opened(content)
    for sheet in opened(other):
        if sheet.title.startswith(("Inputs", "Factors")):
            for cell in (cell for row in sheet.iter_rows() for cell in row):
                book[sheet.title][cell.coordinate] = cell.value
    assert ((before["co2e_t"] != after["co2e_t"]) | (before["co2e_t"] == 0)).all()
    sheets = recalculated(book)
    assert column(sheets, REPORTED) == close(after["co2e_t"])
    assert_columns_agree(case, sheets, after)


def test_wincls_examples_come_out_after_typing_over_an_input_and_a_factor():
    case = replace(CASES["sites"], rows={"combustion": [burned("2025", "diesel", 1.0, "kL")]})
    book = opened(made(case)[0])
    inputs = next(sheet for sheet in book if sheet.title.startswith("Inputs"))
    inputs.cell(2, [cell.value for cell in inputs[1]].index("Quantity") + 1, 5000)
    assert total(recalculated(book))[0] == pytest.approx(13_044.468, abs=5e-4)
    next(row for row in book["Factors"] if row[5].value == "carbon_t_per_tj")[3].value *= 2
    assert total(recalculated(book))[0] == pytest.approx(13_044.468 + 13_001.578, abs=1e-3)


def test_a_speed_that_is_typed_past_the_threshold_moves_to_the_other_curve():
    row = {"date": "2025", **CAR, "distance_km": 15_000.0, "speed_kmh": 50.0}
    book = opened(made(replace(CASES["vehicles"], rows={"fleet": [row]}))[0])
    assert column(recalculated(book), "CO2 (t)") == pytest.approx([2.249874], abs=1e-6)
    inputs = next(sheet for sheet in book if sheet.title.startswith("Inputs"))
    next(cell for cell in inputs[2] if cell.value == 50).value = 80
    assert column(recalculated(book), "CO2 (t)") == pytest.approx([1.885078], abs=1e-6)


@pytest.mark.parametrize("name", ["vehicles", "freight"])
def test_past_the_row_limit_every_kind_of_worksheet_goes_on_in_another(name, monkeypatch):
    monkeypatch.setattr(workbooks, "EXCEL_ROWS", 4)
    tables, context = CASES[name].prepared()
    content, lines = workbook_of(CASES[name].source, [tables, tables], context)
    book = opened(content)
    assert max(sheet.max_row for sheet in book.worksheets[1:]) == 4
    continued = {title.split()[0] for title in book.sheetnames if title.endswith("(2)")}
    assert continued == {"Lines", "Inputs", "Factors", "Workings"}
    sheets = recalculated(book)
    assert column(sheets, REPORTED) == close(lines["co2e_t"])
    assert total(sheets)[0] == pytest.approx(lines["co2e_t"].sum())


def test_a_sum_over_many_scattered_lines_is_made_in_stages():
    days = [
        burned(f"2025-{month:02}-{day:02}", fuel, 10.0, "L", basis="metered", **BOILER)
        for month in (1, 2)
        for day in range(1, 29)
        for fuel in ("diesel", "kerosene")
    ]
    rows = [*days, burned("2025", "diesel", 5000.0, "L", basis="purchased", **BOILER)]
    book = opened(made(replace(CASES["sites"], rows={"combustion": rows}))[0])
    assert [formula.count("Lines") for _, formula in book["Workings"].values][1:4] == [40, 16, 0]
    assert column(recalculated(book), "Amount counted")[-1] == pytest.approx(5000 - 2 * 28 * 10)


def test_what_people_typed_stays_text():
    names = ["=1+1", "{=1+1}", "+82", "007", "https://example.org", "<r><t>x</t></r>", "@A1"]
    rows = [burned("2025", "diesel", 1.0, "L", site=name, facility=name) for name in names]
    book = opened(made(replace(CASES["sites"], rows={"combustion": rows}))[0])
    for sheet in (each for each in book if each.title.startswith(("Lines", "Inputs"))):
        cells = next(cells for cells in sheet.columns if cells[0].value == "Site")[1:]
        assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [
            (name, "s", None) for name in names
        ]
    exported = opened(workbooks.xlsx({"Sites": pl.DataFrame({"site": names})})).active
    assert [(c.value, c.data_type) for c in exported["A"][1:]] == [(name, "s") for name in names]


def test_formulas_that_disagree_with_the_run_show_it_on_the_first_worksheet():
    case = CASES["sites"]
    wrong = replace(
        case.source.formulas,
        writer=lambda book: lambda line: line.formulas.update(co2e_t=number(1)),
    )
    content, lines = made(replace(case, source=replace(case.source, formulas=wrong)))
    assert total(cached(content))[2] == pytest.approx(lines.height - lines["co2e_t"].sum())


def test_a_formula_has_brackets_only_where_its_value_needs_them():
    a, b, c = Term(8, "A1"), Term(4, "B1"), Term(2, "C1")
    terms = [a - (b - c), a - b - c, a / (b * c), (a + b) * -2, 0 + 1 * a / 1, (a * b).to_the(c)]
    assert [(term.text, float(term)) for term in terms] == [
        ("A1-(B1-C1)", 6),
        ("A1-B1-C1", 2),
        ("A1/(B1*C1)", 1),
        ("(A1+B1)*(-2)", -24),
        ("A1", 8),
        ("(A1*B1)^C1", 1024),
    ]
