from dataclasses import replace

import polars as pl
import pytest

from factors import columns, validation
from factors.editions import TableSpec, families, shipped

EDITIONS = {edition.slug: edition for edition in shipped()}
FUELS, ROAD, PRICES = "fuels-2022", "road-wincl-2024", "prices-2026-07"
CAR = "passenger.medium.gasoline.co2"


def edited(slug, table, row, *, as_new="", **cells):
    parent = EDITIONS[slug]
    rows = {each["id"]: each for each in parent.table(table).to_dicts()}
    rows[as_new or row] = rows[row] | {"id": as_new or row, "source": "A new table"} | cells
    frame = pl.DataFrame(list(rows.values()), schema=parent.table(table).schema)
    return replace(parent, tables=parent.tables | {table: frame.write_csv()}), parent


def found(*editions):
    return [(f.severity, f.column, f.message.text()) for f in validation.check(*editions)]


@pytest.mark.parametrize("slug", EDITIONS)
def test_a_shipped_edition_passes_its_own_checks(slug):
    assert validation.of_tables(EDITIONS[slug], EDITIONS[slug]) == []


def test_every_shipped_column_has_a_head_in_both_languages():
    specs = [spec for family in families().values() for spec in family.tables.values()]
    assert {name for spec in specs for name in spec.schema} <= set(columns.described())


def test_a_sound_revision_has_no_findings():
    assert found(*edited(FUELS, "fuels", "diesel", ncv_mj_per_unit=35.5)) == []


@pytest.mark.parametrize(
    ("where", "cells", "column", "words"),
    [
        ((FUELS, "fuels", "diesel"), {"ncv_mj_per_unit": -35.3}, "ncv_mj_per_unit", "negative"),
        ((FUELS, "fuels", "diesel"), {"ncv_mj_per_unit": 8430}, "ncv_mj_per_unit", "the unit"),
        ((FUELS, "fuels", "diesel"), {"carbon_t_per_tj": 73.7}, "carbon_t_per_tj", "the unit"),
        ((FUELS, "fuels", "diesel"), {"ncv_mj_per_unit": 38}, "ncv_mj_per_unit", "exceed"),
        ((FUELS, "fuels", "diesel"), {"ncv_mj_per_unit": None}, "ncv_mj_per_unit", "empty"),
        ((FUELS, "fuels", "diesel"), {"unit": "kL"}, "unit", "not known"),
        ((FUELS, "fuels", "diesel"), {"unit": "kg"}, "unit", "Convert"),
        ((FUELS, "fuels", "diesel"), {"state": "plasma"}, "state", "not known"),
        ((FUELS, "fuels", "diesel"), {"source": None}, "source", "publication"),
        ((FUELS, "fuels", "diesel"), {"as_new": "two words"}, "id", "letters"),
        ((FUELS, "road_fuels", "diesel"), {"burned_as": "deisel"}, "burned_as", "not known"),
        ((FUELS, "road_fuels", "diesel"), {"n2o_kg_per_tj": 3900}, "n2o_kg_per_tj", "thousandfold"),
        ((FUELS, "road_fuels", "diesel"), {"n2o_kg_per_tj": 4e-3}, "n2o_kg_per_tj", "thousandfold"),
        ((PRICES, "monthly_prices", "diesel.2025-01"), {"as_new": "again"}, "fuel", "same thing"),
        ((PRICES, "monthly_prices", "diesel.2025-01"), {"month": "2025-13"}, "month", "a month"),
        ((ROAD, "vehicle_curves", CAR), {"shape": "cubic"}, "shape", "not known"),
        ((ROAD, "vehicle_curves", CAR), {"a": 1446370}, "a", "thousandfold"),
        ((ROAD, "vehicle_curves", CAR), {"a": -1446.37}, "a", "signs"),
        ((ROAD, "vehicle_curves", CAR), {"b": 900}, "a", "no possible value"),
        ((ROAD, "vehicle_curves", CAR), {"shape": "quadratic"}, "c", "needs c"),
        ((ROAD, "vehicle_curves", CAR), {"from_kmh": 20}, "from_kmh", "begin at 5"),
    ],
)
def test_a_fault_is_one_error_in_its_own_cell(where, cells, column, words):
    ((severity, at, text),) = found(*edited(*where, **cells))
    assert (severity, at) == ("error", column)
    assert words in text


def test_a_large_change_an_old_source_and_a_removed_row_are_warnings():
    edition, parent = edited(FUELS, "road_fuels", "diesel", n2o_kg_per_tj=39)
    assert [each[:2] for each in found(edition, parent)] == [("warning", "n2o_kg_per_tj")]
    source = parent.table("fuels").filter(id="diesel")["source"].item()
    unsourced = edited(FUELS, "fuels", "diesel", ncv_mj_per_unit=35, source=source)
    assert [each[:2] for each in found(*unsourced)] == [("warning", "source")]
    longer, shorter = edited(FUELS, "fuels", "diesel", as_new="biodiesel")
    assert "removed" in found(shorter, longer)[0][2]


def test_a_new_row_is_judged_by_the_columns_other_values():
    edition = edited(FUELS, "road_fuels", "diesel", as_new="other", n2o_kg_per_tj=3900)
    assert [each[:2] for each in found(*edition)] == [("warning", "n2o_kg_per_tj")]


def test_years_that_reach_into_another_editions_are_a_warning():
    old, rival = EDITIONS["fuels-2017"], EDITIONS[FUELS]
    assert found(replace(old, last_year=2020), old, [rival]) == []
    ((severity, _, text),) = found(replace(old, last_year=2022), old, [rival])
    assert severity == "warning"
    assert FUELS in text


@pytest.mark.parametrize(
    ("second", "errors"), [("2024,", 0), ("2023,", 1), (",", 1), ("2026,2025", 1)]
)
def test_rows_with_one_key_may_not_overlap_in_time(monkeypatch, second, errors):
    span = ("first_year", "last_year")
    spec = TableSpec("gwp", {}, ("country",), span, key=("country",), span=span)
    monkeypatch.setitem(families()["gwp"].tables, "gwp", spec)
    csv = f"id,country,first_year,last_year,source\na,KR,,2023,x\nb,KR,{second},x\nc,JP,,,x\n"
    edition = replace(EDITIONS["gwp-ipcc-2021"], tables={"gwp": csv})
    assert [f.row for f in validation.of_tables(edition, edition)] == ["b"] * errors


def test_a_blends_parts_must_add_up_to_the_whole():
    edition = edited("refrigerants-2021", "refrigerant_parts", "r410a.HFC-32", mass_pct=45)
    assert found(*edition) == [("error", "mass_pct", "The parts add up to 95%, not 100%.")]
