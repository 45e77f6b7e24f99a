import json

import pytest

from intake.messages import Refusal
from intake.reading import Mapping, load_mappings
from intake.reading.mapping import mapping_for
from tests.reading import kept, read, said, values, warned

FUELS = (
    "일자,연료,사용량(L)\n2025,중유,1\n2025,중 유,2\n2025,휘발류,3\n2025,휘발류,4\n2025,Ｂ－Ｃ 유,5"
)


def test_unknown_values_are_asked_about_with_suggestions():
    table = read(FUELS)
    asked = {each.value: (each.rows, each.suggestions) for each in table.questions}
    assert asked["중유"] == (1, ("bunker_a", "bunker_b", "bunker_c"))
    assert asked["휘발류"][0] == 2 and asked["휘발류"][1][0] == "gasoline"
    assert kept(table, "fuel") == ["bunker_c"]


def test_a_settled_value_holds_for_every_spelling_of_it():
    table = read(FUELS, values={"fuel": {"중유": "bunker_b", "휘발류": "gasoline"}})
    assert values(table, "fuel") == ["bunker_b"] * 2 + ["gasoline"] * 2 + ["bunker_c"]


def test_a_vehicle_type_may_carry_its_size_fuel_and_payload():
    table = read("차량번호,차종,연료\nA,2.5톤 트럭,경유\nB,중형 승용(휘발유),LPG\nC,승용 화물,경유")
    assert kept(table, "size", "fuel", "payload_t") == [
        (None, "diesel", 2.5),
        ("medium", "lpg", None),
    ]
    assert [row for row, _ in said(table)] == [4]


def test_unknown_headers_are_read_by_mapping_units_and_constants():
    table = read(
        "언제,얼마,메모\n2025-01,2,가",
        sheet="combustion",
        columns={"언제": "date", "얼마": "quantity"},
        units={"얼마": "kL"},
        constants={"fuel": "경유", "oxidation": "0.99"},
    )
    assert values(table, "fuel", "quantity", "unit", "oxidation") == [("diesel", 2, "kL", 0.99)]
    assert warned(table) == "These columns were not read: 메모."


def test_a_missing_column_is_one_problem_and_not_one_for_each_row():
    table = read(
        "언제,얼마\n2025,2\n2025,3",
        sheet="combustion",
        columns={"언제": "date", "얼마": "quantity"},
    )
    assert said(table) == [
        (None, "The table needs a column for: Fuel. Map one, or give a constant.")
    ]


def test_rows_are_corrected_or_left_out_on_the_record():
    table = read("date,vehicle,km\n2025,A,열\n2025,B,?\n2025,C,3", cells={"C2": "10"}, left_out=[3])
    assert values(table, "row", "distance_km") == [(2, 10), (4, 3)]
    assert table.skipped.rows() == [(3, "left out by choice")]


def test_empty_cells_repeat_the_one_above_only_on_request():
    text = "date,vehicle,km\n2025,A,1\n,B,2"
    assert said(read(text)) == [(3, "“Date” is empty.")]
    assert values(read(text, fill_down=["date"]), "date") == ["2025-01-01"] * 2


def test_a_layout_is_the_same_in_any_order_case_or_year():
    texts = ("차량,2024년 1월 km,Site", "SITE,차량,2025년 1월 km", "차량,2025년 1월 km")
    first, second, third = (read(text).outline.layout for text in texts)
    assert first == second != third


def test_a_mapping_survives_json_and_forgets_what_was_for_one_file():
    mapping = Mapping(
        layout="x", cards={"1": "A"}, table="!1", cells={"A1": "b"}, left_out=[3], year=2025
    )
    assert load_mappings(json.dumps(mapping.to_dict())) == [mapping]
    assert mapping.reusable() == Mapping(layout="x", cards={"1": "A"})


def test_the_most_specific_mapping_applies():
    general, layout, table = Mapping(year=2001), Mapping(layout="x"), Mapping(table="S!1")
    assert mapping_for([general, layout, table], "S!1", "x") is table
    assert mapping_for([general, layout, table], "T!1", "x") is layout
    assert mapping_for([general, layout, table], "T!1", "y") is general


@pytest.mark.parametrize(
    "text",
    [
        "{",
        "5",
        '{"colour": 1}',
        '{"date_order": "x"}',
        '{"cells": {"1": ""}}',
        '{"values": {"a": 1}}',
    ],
)
def test_a_wrong_mapping_is_refused(text):
    with pytest.raises(Refusal, match="mapping"):
        load_mappings(text)
